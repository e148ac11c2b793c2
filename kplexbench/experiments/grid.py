"""From a config to a plan. All that is cheap to check is checked before any graph is touched."""

import glob
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from kplexbench.advice import command, option
from kplexbench.catalog.instance import Instance
from kplexbench.catalog.resolve import resolve_instances
from kplexbench.errors import InputError, unknown_name, warn
from kplexbench.experiments.config import Config
from kplexbench.experiments.relabelling import describe_labels
from kplexbench.experiments.solver_configs import NamedSolver, SolverTables
from kplexbench.graphs.cache import open_cached
from kplexbench.graphs.io.file_names import named_apart
from kplexbench.graphs.io.options import DEFAULT_OPTIONS, ReadOptions
from kplexbench.problems import PROBLEMS
from kplexbench.results.plan import Block, Plan, PlannedGraph
from kplexbench.solvers.plugins.loading import load_plugins
from kplexbench.values import Settings, identifier

DEFAULT_CUTOFF = 1800.0
DEFAULT_INSTANCES = "starter"
_MOST_RUNS = 5_000_000


@dataclass
class Draft:
    """A plan whose blocks have instances, but no graphs yet."""

    config: Config
    parts: list[tuple[Block, list[Instance]]]

    def instances(self) -> list[Instance]:
        return list(dict.fromkeys(instance for _, listed in self.parts for instance in listed))

    def complete(
        self, graphs: Mapping[Instance, PlannedGraph], skipped: Mapping[Instance, str]
    ) -> Plan:
        blocks = [
            replace(block, graphs=list({graphs[i].hash: 0 for i in instances if i in graphs}))
            for block, instances in self.parts
        ]
        config, paper = self.config, self.config.own_paper()
        tables = (config.flags if "notes" in config.flags else config.top, *config.grids)
        notes = [note for table in tables for note in table.get("notes", [])]
        return Plan(
            config=config.name,
            description=config.setting("description", ""),
            exhibits=paper.name if paper else config.setting("exhibits", ""),
            paper=paper,
            style=config.setting("style", {}),
            notes=list(dict.fromkeys(notes)),
            graphs=_named_apart(_distinct(graphs.values())),
            skipped={instance.name: cause for instance, cause in skipped.items()},
            blocks=blocks,
        )


def draft_plan(config: Config, programs: Mapping[str, str]) -> Draft:
    load_plugins(config.top.get("plugins", []), config.folder)
    load_plugins(config.flags.get("plugins", []))
    tables = SolverTables(config, programs)
    grids = config.grids or [{}]
    solvers = [_solvers_of(config, grid, tables) for grid in grids]
    _check_parameters(
        config.flags.get("param", {}), [each for listed in solvers for each in listed]
    )
    parts = []
    for grid, listed in zip(grids, solvers, strict=True):
        # Flags may have left out the solvers that the config's parameters are for.
        _check_parameters(_inherited_parameters(config, grid), tables.everyone())
        blocks = [block for named in listed for block in _blocks(config, grid, named)]
        instances = resolve_instances(_instance_specs(config, grid))
        parts += [(block, instances) for block in blocks]
    count = sum(len(listed) * block.runs_per_graph for block, listed in parts)
    if count > _MOST_RUNS:
        raise InputError(f"the grid has {count:,} runs; split it into grids of {_MOST_RUNS:,}")
    return Draft(config, parts)


def describe_graph(instance: Instance, path: Path, options: ReadOptions) -> PlannedGraph:
    """Parses the file unless the cache has it. The options are for the user's own files."""
    if not path.is_file() and not path.is_dir():
        raise InputError(f"{path} can be read only once; save the graph to a file")
    options = DEFAULT_OPTIONS if instance.path is None else options
    graph = open_cached(path, options, verify=True)
    if instance.path is not None:
        for warning in graph.origin.warnings():
            warn(f"{instance.name}: {warning}")
    return PlannedGraph(
        name=instance.name,
        hash=graph.content_hash,
        vertices=graph.vertex_count,
        edges=graph.edge_count,
        sets=list(instance.sets),
        path=str(path.absolute()),
        labels=describe_labels(graph),
        reading={name: value for name, value in asdict(options).items() if value is not None},
    )


def describe_unopened(instance: Instance) -> PlannedGraph:
    """A stand-in for a catalog graph in a dry run."""
    assert instance.entry is not None
    vertices, edges = instance.entry.vertices, instance.entry.edges
    return PlannedGraph(name=instance.name, hash=instance.name, vertices=vertices, edges=edges)


def _solvers_of(config: Config, grid: Settings, tables: SolverTables) -> list[NamedSolver]:
    names = config.setting("solver", tables.defined, grid)
    if not names:
        raise InputError(
            f"no solver is named. Give {option('solver')}; {command('solvers')} lists them."
        )
    bounds = config.setting("bound", [], grid)
    solvers = tables.cross(names, bounds)
    if len(bounds) > 1 and not config.grids and len(solvers) == len(tables.cross(names, [])):
        warn("the bounds change nothing here: only maplex, mkp, kplexs, kplex and kdclub take one")
    return solvers


def _check_parameters(given: Settings, solvers: list[NamedSolver]) -> None:
    known = sorted({name for named in solvers for name in named.parameter_names()})
    for name in given:
        if identifier(name) not in map(identifier, known):
            hint = f"The solvers take {', '.join(known) or 'none'}."
            raise unknown_name("parameter", name, known, hint)


def _inherited_parameters(config: Config, grid: Settings) -> Settings:
    return {**config.top.get("param", {}), **grid.get("param", {})}


def _blocks(config: Config, grid: Settings, named: NamedSolver) -> list[Block]:
    first, *others = named.configure(
        _inherited_parameters(config, grid), config.flags.get("param", {})
    )
    ks = config.setting("k", None, grid)
    if ks is None:
        raise InputError(f"no k is given. Give {option('k', '2,3')} or {option('k', '2-7')}, say.")
    PROBLEMS[first.problem].check_k(min(ks))
    block = Block(
        solver=first,
        graphs=[],
        ks=ks,
        seeds=config.setting("seeds", [1], grid),
        cutoff=config.setting("cutoff", DEFAULT_CUTOFF, named.table, grid),
        memory=config.setting("memory", None, grid),
        threads=config.setting("threads", 1, grid),
        min_size=config.setting("min_size", 0, grid),
        grid=grid.get("name", ""),
        shuffles=config.setting("shuffles", 0, grid),
        repeats=config.setting("repeats", 1, grid),
    )
    return [block, *(replace(block, solver=solver) for solver in others)]


def _instance_specs(config: Config, grid: Settings) -> list[str]:
    specs: list[str] = config.setting("instances", [DEFAULT_INSTANCES], grid)
    if "instances" in config.flags or config.folder == Path.cwd():
        return specs
    return [_beside(config.folder, spec) for spec in specs]


def _beside(folder: Path, spec: str) -> str:
    if os.path.exists(folder / spec):  # noqa: PTH110 (Path.exists fails on long names)
        return str(folder / spec)
    pattern = str(Path(glob.escape(str(folder)), spec))
    return pattern if any(glob.iglob(pattern, recursive=True)) else spec  # noqa: PTH207


def _distinct(graphs: Iterable[PlannedGraph]) -> list[PlannedGraph]:
    by_content: dict[str, PlannedGraph] = {}
    for graph in graphs:
        first = by_content.setdefault(graph.hash, graph)
        if graph.name != first.name:
            warn(f"{graph.name} is the same graph as {first.name}, and runs under that name")
        by_content[graph.hash] = replace(first, sets=list(dict.fromkeys(first.sets + graph.sets)))
    return list(by_content.values())


def _named_apart(graphs: list[PlannedGraph]) -> list[PlannedGraph]:
    uses = Counter(graph.name for graph in graphs)
    return [
        graph if uses[graph.name] == 1 else replace(graph, name=named_apart(graph.name, graph.hash))
        for graph in graphs
    ]
