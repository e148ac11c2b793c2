"""A grid with every name resolved. A results directory keeps each plan that ran in it."""

import hashlib
import json
import os
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from kplexbench.errors import warn
from kplexbench.files import clock_lag, make_folder, read_afresh, write_atomically
from kplexbench.problems import PROBLEMS, Limits, ProblemName
from kplexbench.results.exhibits import Exhibit, Paper
from kplexbench.results.identity import Identity, freeze
from kplexbench.results.record import FORMAT_VERSION
from kplexbench.results.shapes import conforms
from kplexbench.results.style import parse_style
from kplexbench.values import MinSize, Value

T = TypeVar("T")

_SOLVER_KEY = "entrant"  # what format 1 calls a block's solver


@dataclass(frozen=True, kw_only=True)
class PlannedGraph:
    name: str
    hash: str
    vertices: int = 0
    edges: int = 0
    sets: list[str] = field(default_factory=list)
    path: str = ""
    reading: dict[str, Any] = field(default_factory=dict)  # the ReadOptions that were given
    labels: str = ""  # a short description of them, which `hash` ignores
    shuffle: int = 0  # in a run, the renumbering that it takes


@dataclass(frozen=True, kw_only=True)
class SolverConfig:
    """A solver as a grid runs it: built in, a variant of one that is, or an external program."""

    name: str
    problem: ProblemName
    exact: bool = True
    parameters: dict[str, Value] = field(default_factory=dict)
    base: str = ""  # the built-in solver that runs
    program: dict[str, Any] = field(default_factory=dict)  # or else the fields of a Program
    floor: MinSize = 0  # the program proves nothing below it
    fingerprint: str = ""  # of its compiled modules, or of the program's file
    description: dict[str, str] = field(default_factory=dict)  # as its records will hold it
    plugin: dict[str, str] = field(default_factory=dict)  # how a worker gets `base`, if it must


@dataclass(frozen=True, kw_only=True)
class Block:
    """One solver's part of a grid: every graph with every k and seed."""

    solver: SolverConfig
    graphs: list[str]  # hashes
    ks: list[int]
    seeds: list[int]
    cutoff: float
    memory: int | None = None
    default_memory: int = 0  # the least that the executor gives, where `memory` is None
    threads: int = 1
    min_size: MinSize = 0
    grid: str = ""  # the name of the sub-grid
    shuffles: int = 0
    repeats: int = 1

    @property
    def runs_per_graph(self) -> int:
        return len(self.ks) * len(self.seeds) * (1 + self.shuffles) * self.repeats

    @property
    def limits(self) -> Limits:
        return Limits(self.cutoff, self.memory, self.threads)

    def min_size_at(self, k: int) -> int:
        floors = (self.min_size, self.solver.floor)
        return max(PROBLEMS[self.solver.problem].size_floor(k, floor) for floor in floors)


class Run(NamedTuple):
    identity: Identity
    graph: PlannedGraph
    block: Block


@dataclass(kw_only=True)
class Plan:
    config: str = ""
    description: str = ""
    exhibits: str = ""  # whose tables and figures the results are for
    paper: Paper | None = None  # those exhibits, unless a packaged config declares them
    style: dict[str, Any] = field(default_factory=dict)  # the config's [style] table
    notes: list[str] = field(default_factory=list)
    graphs: list[PlannedGraph] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)  # instances left out, with the cause
    blocks: list[Block] = field(default_factory=list)
    started: float = 0.0  # Unix time
    format_version: int = FORMAT_VERSION

    def runs(self) -> dict[Identity, Run]:
        """Each run once. One that several sub-grids hold gets the longest of their cutoffs.

        They come graph by graph, so that an unfinished grid already compares its solvers.
        """
        runs: dict[Identity, Run] = {}
        for run in self._every_run():
            if run.block.cutoff > runs.setdefault(run.identity, run).block.cutoff:
                runs[run.identity] = run
        places = {graph.hash: place for place, graph in enumerate(self.graphs)}
        order = sorted(runs, key=lambda run: (places[run.graph_hash], run.k, run.seed, *run[-2:]))
        return {identity: runs[identity] for identity in order}

    def _every_run(self) -> Iterator[Run]:
        graphs = {graph.hash: graph for graph in self.graphs}
        for block in self.blocks:
            solver = block.solver
            who = (solver.problem, solver.name, freeze(solver.parameters))
            floors = {k: block.min_size_at(k) for k in block.ks}
            for graph, shuffle in product(block.graphs, range(1 + block.shuffles)):
                planned = replace(graphs[graph], shuffle=shuffle) if shuffle else graphs[graph]
                for k, seed, repeat in product(block.ks, block.seeds, range(block.repeats)):
                    asked = (k, seed, block.threads, floors[k])
                    yield Run(Identity(graph, *who, *asked, shuffle, repeat), planned, block)


def save_plan(directory: Path, plan: Plan) -> Path:
    """The same grid always gets the same file."""
    blocks = [replace(block, default_memory=0) for block in plan.blocks]
    digest = hashlib.sha256(_encode(replace(plan, started=0, blocks=blocks))).hexdigest()[:16]
    path = directory / "plans" / f"{digest}.plan"
    make_folder(path.parent)
    write_atomically(path, _encode(replace(plan, started=time.time() + clock_lag(path.parent))))
    return path


def read_plan(path: Path) -> Plan:
    plan = _build(Plan, json.loads(read_afresh(path)))
    graphs: list[Any] = plan.graphs
    blocks: list[Any] = plan.blocks
    paper: Any = plan.paper
    if paper is not None:
        exhibits = [_build(Exhibit, exhibit) for exhibit in paper["exhibits"]]
        plan.paper = _build(Paper, paper | {"exhibits": exhibits})
    plan.style = parse_style(plan.style, "its style")
    plan.graphs = [_build(PlannedGraph, graph) for graph in graphs]
    plan.blocks = [
        _build(Block, b | {"solver": _build(SolverConfig, b[_SOLVER_KEY])}) for b in blocks
    ]
    _check_blocks(plan)
    return plan


def load_plans(directory: str | os.PathLike[str]) -> list[Plan]:
    """The plans of a results directory, oldest first."""
    plans = []
    for path in Path(directory).glob("plans/[!.]*.plan"):
        try:
            plans.append(read_plan(path))
        except FileNotFoundError:
            continue  # its grid has just been forgotten
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            warn(f"damaged plan {path}; running its grid again mends it, or else delete it")
    return sorted(plans, key=lambda plan: plan.started)


def planned_runs(plans: Iterable[Plan]) -> dict[Identity, Run]:
    """Every run that the plans ask for, with the limits of the last plan that does."""
    return {identity: run for plan in plans for identity, run in plan.runs().items()}


def notes_of(plans: Iterable[Plan]) -> list[str]:
    return list(dict.fromkeys(note for plan in plans for note in plan.notes))


def skipped_graphs(plans: Sequence[Plan]) -> list[str]:
    """Those that a plan left out and no other has."""
    present = {graph.name for plan in plans for graph in plan.graphs}
    return sorted({name for plan in plans for name in plan.skipped} - present)


def _encode(plan: Plan) -> bytes:
    blocks = [
        {_SOLVER_KEY if name == "solver" else name: value for name, value in vars(block).items()}
        for block in plan.blocks
    ]
    return json.dumps(vars(plan) | {"blocks": blocks}, default=vars).encode() + b"\n"


def _build(kind: type[T], stored: dict[str, Any]) -> T:
    types = {field.name: field.type for field in fields(kind)}  # type: ignore[arg-type]
    known = {name: value for name, value in stored.items() if name in types}
    if not all(conforms(value, types[name]) for name, value in known.items()):
        raise TypeError(f"a field of a {kind.__name__} has the wrong type")
    return kind(**known)


def _check_blocks(plan: Plan) -> None:
    """Raise ValueError for values of the right types that name no runs."""
    hashes = {graph.hash for graph in plan.graphs}
    for block in plan.blocks:
        if not (hashes.issuperset(block.graphs) and 0 < block.cutoff * block.threads < 1e18):
            raise ValueError("a block has an unknown graph or an impossible limit")
        for k in block.ks:
            PROBLEMS[block.solver.problem].check_k(k)
            block.min_size_at(k)
