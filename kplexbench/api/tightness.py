"""Scoring bounds on the nodes of a search."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from kplexbench import values
from kplexbench.advice import option
from kplexbench.catalog.download.fetching import make_local
from kplexbench.catalog.instance import Instance
from kplexbench.catalog.resolve import resolve_instances
from kplexbench.errors import InputError, OutcomeWarning, warn, warn_all
from kplexbench.files import write_atomically
from kplexbench.graphs.cache import open_cached
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.options import (
    DEFAULT_OPTIONS,
    ReadingArguments,
    ReadOptions,
    parse_reading,
)
from kplexbench.graphs.io.writing import write_graph
from kplexbench.problems import PROBLEMS
from kplexbench.progress import progress_bar
from kplexbench.results.record import Description
from kplexbench.solvers import registry
from kplexbench.solvers.host_search import HostSearch
from kplexbench.solvers.laboratory.counterexamples import Counterexample, bound_fault, shrunk
from kplexbench.solvers.laboratory.nodes import read_nodes, value_on, write_nodes
from kplexbench.solvers.laboratory.sampling import sample_nodes
from kplexbench.solvers.node import Node
from kplexbench.solvers.plugins.loading import Plugins, load_argument
from kplexbench.solvers.spec import Bound, Solver, share_settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame
    from typing_extensions import Unpack

    from kplexbench.analysis.solver_index import SolverIndex

_NODES_FILE = "nodes.jsonl"
_DEFAULT_HOSTS = {"kplex": "kplex", "defective": "kdclub"}


@dataclass(frozen=True, repr=False)
class Tightness:
    nodes: list[Node]
    frame: "DataFrame"  # a row for each node and bound
    counterexamples: dict[str, tuple[Counterexample, Path]]  # by bound, with the graph's file
    _bounds: Sequence[Bound]

    @cached_property
    def scores(self) -> dict[str, dict[str, Any]]:
        from kplexbench.analysis.tightness import scores

        return scores(self.frame)

    @overload
    def table(self, kind: str = ..., *, format: None = None) -> "DataFrame": ...
    @overload
    def table(self, kind: values.Names = ..., *, format: str) -> str: ...
    def table(
        self, kind: values.Names = "summary", *, format: str | None = None
    ) -> "DataFrame | str":
        """The kinds are "summary", "wins" and "depths"."""
        from kplexbench.analysis.tables.formats import FORMATS, as_frame
        from kplexbench.analysis.tightness import TABLES

        names = values.required("kind", values.names, kind)
        kinds = [values.required("kind", values.one_of(*TABLES), name) for name in names]
        format = values.optional("format", values.one_of(*FORMATS), format)
        if len(kinds) > 1 and format in (None, "csv"):
            raise InputError(f"CSV and frames hold one kind of table; give one {option('kind')}")
        tables = [TABLES[name](self.frame, self._index) for name in kinds]
        return as_frame(tables) if format is None else FORMATS[format](tables)

    def figure(self) -> "Figure":
        """The excess and the share of closed nodes, by depth."""
        from kplexbench.analysis.tightness import depth_figure

        return depth_figure(self.frame, self._index).draw()

    def __repr__(self) -> str:
        return self.table(format="text")

    @property
    def _index(self) -> "SolverIndex":
        from kplexbench.analysis.solver_index import SolverIndex

        return SolverIndex({each.name: Description(each.title, "bound") for each in self._bounds})


def tightness(
    solver: str | None = None,
    bound: values.Names | None = None,
    k: values.Numbers | None = None,
    *,
    instances: Any = "starter",
    samples: int = 200,
    seed: int = 1,
    nodes: values.PathLike | Sequence[Node] | None = None,
    plugin: Plugins | None = None,
    param: Mapping[str, object] | None = None,
    out: values.PathLike | None = None,
    **reading: "Unpack[ReadingArguments]",
) -> Tightness:
    """Score bounds against the true optima of nodes from a host's own search.

    Args:
        solver: The host whose search is sampled. The default is kplex, or kdclub.
        bound: The bounds. The default is all those of the problem.
        instances: As for `run`, or a `Graph` or a list of them.
        samples: The number of nodes, spread over the graphs, the values of k and the depths.
        nodes: An earlier sample, or the file that holds it, in place of a search.
        out: A folder for the sample, the figure and any counterexample. Without it, only a
            counterexample is saved, in the current folder.

    Returns:
        An object with `scores`, `table()`, `figure()`, `frame`, `nodes` and `counterexamples`.
    """
    import pandas as pd

    load_argument(plugin)
    name, ks = (
        values.optional("solver", values.text, solver),
        values.optional("k", values.numbers, k),
    )
    samples = values.required("samples", values.positive, samples)
    seed = values.required("seed", values.integer, seed)
    folder, options = values.optional("out", values.path, out), parse_reading(reading)
    sample = values.optional("nodes", _sample, nodes)
    host = registry.find_solver(name) if name else None
    known = sample[0] if sample else host
    names = values.optional("bound", values.names, bound) or []
    chosen = registry.choose_bounds(names, PROBLEMS[known.problem] if known else None)
    bounds = list({each.name: each for each in chosen}.values())
    host = host or registry.find_solver(_DEFAULT_HOSTS[bounds[0].problem])
    given = values.optional("param", values.parameters, param) or {}
    for_host, *settings = share_settings([host, *bounds], given)
    listed = values.required("instances", _instances, instances)
    if sample is None:
        sample = _sample_search(host.configured(for_host), listed, options, ks, samples, seed)

    rows, counterexamples = [], {}
    for each, own in zip(bounds, settings, strict=True):
        found = [
            value_on(node, each, own) for node in progress_bar(sample, desc=each.name, delay=1)
        ]
        rows += [
            (
                place,
                n.instance,
                n.k,
                n.size,
                len(n.candidates),
                n.threshold,
                n.optimum,
                each.name,
                *v,
            )
            for place, (n, v) in enumerate(zip(sample, found, strict=True))
        ]
        if below := [
            n for n, (value, _) in zip(sample, found, strict=True) if value < (n.optimum or 0)
        ]:
            counterexamples[each.name] = _save_counterexample(below, each, own, folder or Path())
    header = "node instance k depth candidates threshold optimum bound value seconds"
    scored = Tightness(sample, pd.DataFrame(rows, columns=header.split()), counterexamples, bounds)
    if folder:
        _save(scored, folder)
    return scored


def _sample(given: object) -> list[Node]:
    if isinstance(given, list | tuple):
        nodes = list(given)
    else:
        path = values.path(given)
        nodes = read_nodes(path / _NODES_FILE if path.is_dir() else path)
    if not nodes or not all(isinstance(node, Node) and node.optimum is not None for node in nodes):
        raise values.UnexpectedError("the nodes of an earlier sample")
    if len({node.problem for node in nodes}) > 1:
        raise values.UnexpectedError("nodes of one problem")
    return nodes


def _instances(given: object) -> Sequence[Instance | Graph]:
    listed: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    if listed and all(isinstance(each, Graph) for each in listed):
        return listed
    return resolve_instances(values.names_or_paths(given))


def _sample_search(
    host: Solver,
    instances: Sequence[Instance | Graph],
    options: ReadOptions,
    ks: list[int] | None,
    samples: int,
    seed: int,
) -> list[Node]:
    if not isinstance(host.search, HostSearch):
        hosts = ", ".join(dict.fromkeys(filter(None, (s.host for s in registry.builtin_solvers()))))
        raise InputError(f"{host.name} shows no nodes; the hosts are {hosts}, each with any bound")
    if ks is None:
        raise InputError(
            f"no k is given. Give {option('k', 3)}, or an earlier sample as {option('nodes')}."
        )
    PROBLEMS[host.problem].check_k(min(ks))
    graphs = _opened(instances, options)
    if nodes := sample_nodes(host, graphs, len(instances) * len(ks), ks, samples, seed):
        return nodes
    raise InputError(
        f"{host.name} needs no search on these graphs; give harder {option('instances')}"
    )


def _opened(instances: Sequence[Instance | Graph], options: ReadOptions) -> Iterator[Graph]:
    paths, failures = make_local(each for each in instances if isinstance(each, Instance))
    if failures:
        raise InputError("\n".join(failures.values()))
    for each in progress_bar(instances, desc="Searching", unit="graph", delay=1):
        if isinstance(each, Graph):
            yield each
            continue
        graph = open_cached(paths[each], options if each.path else DEFAULT_OPTIONS)
        graph.name = each.name
        warn_all(f"{each.name}: {warning}" for warning in graph.origin.warnings() if each.path)
        yield graph


def _save_counterexample(
    nodes: Sequence[Node], bound: Bound, settings: Mapping[str, values.Value], folder: Path
) -> tuple[Counterexample, Path]:
    judge = partial(bound_fault, bound=bound, settings=settings)
    node = min(nodes, key=lambda node: len(node.adjacency))
    found = shrunk(Counterexample(node, judge(node) or "it was below the optimum once"), judge)
    path = folder / f"counterexample-{bound.name}.clq"
    write_graph(found.node.graph(), path)
    warn(f"{bound.name} is unsound: {found!r}\n  graph: {path}", OutcomeWarning)
    return found, path


def _save(scored: Tightness, folder: Path) -> None:
    from kplexbench.analysis.tightness import depth_figure

    write_nodes(folder / _NODES_FILE, scored.nodes)
    figure = depth_figure(scored.frame, scored._index)
    for suffix, content in zip(("pdf", "png"), figure.render("pdf", "png"), strict=True):
        write_atomically(folder / f"{figure.name}.{suffix}", content)
