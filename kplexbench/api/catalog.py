"""The lists of solvers and of benchmark graphs, and their downloads."""

from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal, NamedTuple, overload

from kplexbench import values
from kplexbench.catalog.download.fetching import make_local
from kplexbench.catalog.download.installing import read_receipt
from kplexbench.catalog.download.sources import public_sources
from kplexbench.catalog.entries import all_entries, all_sets
from kplexbench.catalog.instance import Instance
from kplexbench.catalog.local_copies import LocalCopies
from kplexbench.catalog.own_values import own_values
from kplexbench.catalog.published import known_values
from kplexbench.catalog.resolve import resolve_instances
from kplexbench.errors import OutcomeWarning, warn
from kplexbench.problems import find_problem
from kplexbench.solvers.plugins.loading import Plugins, load_argument, load_installed
from kplexbench.solvers.registry import all_solvers, find_solver
from kplexbench.solvers.spec import Solver


class Fetched(NamedTuple):
    paths: list[Path]  # in the order asked for
    failures: list[str]  # each names the graph, all that was tried, and the remedy


def list_solvers(
    name: str | None = None, *, problem: str | None = None, plugin: Plugins | None = None
) -> list[dict[str, Any]]:
    """Every solver, those of one problem, or the one of this name, as dictionaries."""
    load_installed()
    load_argument(plugin)
    wanted = values.optional("problem", find_problem, problem)
    if name is not None:
        return [_describe_solver(find_solver(values.parse(values.text, name, "the solver")))]
    return [_describe_solver(s) for s in all_solvers() if not wanted or s.problem == wanted.name]


def list_instances(names: values.Names | None = None) -> list[dict[str, Any]]:
    """The benchmark sets, or the graphs that the names stand for with their published values."""
    if names is not None:
        return [_describe_instance(instance) for instance in _resolve(names)]
    here = set(filter(LocalCopies().has, all_entries()))
    return [
        asdict(each) | {"graphs": len(each.entries), "here": len(here.intersection(each.entries))}
        for each in all_sets().values()
    ]


@overload
def fetch(names: values.Names, *, check: Literal[False] = False) -> Fetched: ...
@overload
def fetch(names: values.Names, *, check: Literal[True]) -> dict[str, dict[str, str | None]]: ...
def fetch(
    names: values.Names, *, check: bool = False
) -> Fetched | dict[str, dict[str, str | None]]:
    """Bring sets or graphs of the catalog onto this machine, and return `paths` and `failures`.

    With `check`, download nothing: return each graph's URLs, with the fault of each or None.
    """
    instances = _resolve(names)
    if values.required("check", values.switch, check):
        from kplexbench.catalog.download.probing import probe_sources  # requests is slow to import

        return probe_sources([i.entry for i in instances if i.entry and not i.entry.recipe])
    paths, failures = make_local(instances)
    for failure in failures.values():
        warn(failure, OutcomeWarning)
    return Fetched(list(paths.values()), list(failures.values()))


def _resolve(names: object) -> list[Instance]:
    return resolve_instances(values.parse(values.names_or_paths, names, "the list of graphs"))


def _describe_solver(solver: Solver) -> dict[str, Any]:
    spellings = {name.lower(): name for name in (*solver.aliases, solver.title)}
    return {
        "name": solver.name,
        "problem": solver.problem,
        "exact": solver.exact,
        "source": solver.source,
        "summary": solver.summary,
        "aliases": [name for key, name in spellings.items() if key != solver.name],
        "parameters": {parameter.name: parameter.default for parameter in solver.parameters},
        **solver.description._asdict(),
        "parameter_help": {
            parameter.name: {
                "help": parameter.help,
                "choices": list(parameter.choices),
                "parts": dict(parameter.parts()),
            }
            for parameter in solver.parameters
        },
    }


def _describe_instance(instance: Instance) -> dict[str, Any]:
    facts = {"name": instance.name, "here": instance.is_here}
    if (entry := instance.entry) is None:
        return facts | {"sets": instance.sets, "path": str(instance.path)}
    return facts | {
        "sets": entry.sets,
        "vertices": entry.vertices,
        "edges": entry.edges,
        "density": 2 * entry.edges / (entry.vertices * (entry.vertices - 1)),
        "known": [asdict(value) for value in known_values(entry)],
        "own": [asdict(value) for value in own_values(entry)],
        "aliases": entry.aliases,
        "note": entry.note,
        "recipe": entry.recipe,
        "urls": [source.url for source in public_sources(entry)],
        "receipt": read_receipt(entry),
    }
