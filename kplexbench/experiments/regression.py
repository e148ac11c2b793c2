"""Search trees that must not change unnoticed: their measurement, baseline and comparison."""

import csv
import functools
import io
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from kplexbench.catalog.generators import generate
from kplexbench.errors import InputError
from kplexbench.files import write_atomically
from kplexbench.solvers.execute import execute
from kplexbench.solvers.spec import Solver

# The solvers' speeds differ a millionfold, so each climbs a ladder of ever harder graphs until its
# tree is large enough to show any change. Counting nodes, not seconds, keeps that reproducible.
_LADDERS = (  # k for each problem, and the graphs' recipes
    ({"kplex": 2, "defective": 1}, ("random 36 70 1", "random 52 70 1", "random 70 70 1")),
    ({"kplex": 2, "defective": 1}, ("random 70 30 2", "random 140 30 2")),
    ({"kplex": 2, "defective": 1}, ("power-law 200 5000 3", "power-law 1000 40000 3")),
    ({"kplex": 3, "defective": 3}, ("random 28 70 1", "random 40 70 1", "random 52 70 1")),
    ({"kplex": 3, "defective": 3}, ("random 40 30 2", "random 66 30 2", "random 100 30 2")),
    ({"kplex": 3, "defective": 3}, ("power-law 40 400 3", "power-law 200 5000 3")),
    ({"kplex": 5, "defective": 6}, ("random 24 70 1", "random 32 70 1", "random 40 70 1")),
    ({"kplex": 5, "defective": 6}, ("random 30 30 2", "random 42 30 2", "random 56 30 2")),
    ({"kplex": 5, "defective": 6}, ("random 24 8 4",)),  # optima that need not be connected
)
_ENOUGH_NODES = 300
_STEPS = 5000  # for local search: past its first restart
_CUTOFF = 30.0  # reached only by a solver that has broken

_graph = functools.cache(generate)


class Case(NamedTuple):
    solver: str
    graph: str  # its recipe
    k: int


class Outcome(NamedTuple):
    status: str
    size: int
    upper_bound: int
    nodes: int
    solution: str  # a checksum of a heuristic's vertices, which stands in for its trajectory


@dataclass(frozen=True)
class Move:
    case: Case
    before: Outcome | None
    after: Outcome | None


def measure(solver: Solver) -> dict[Case, Outcome]:
    if solver.open_ended:
        solver = solver.configured({"steps": _STEPS})
    climbs = (_climb(solver, ladder, ks[solver.problem]) for ks, ladder in _LADDERS)
    return {case: outcome for climb in climbs for case, outcome in climb}


def find_moves(before: Mapping[Case, Outcome], after: Mapping[Case, Outcome]) -> list[Move]:
    cases = sorted({*before, *after})
    return [Move(c, before.get(c), after.get(c)) for c in cases if before.get(c) != after.get(c)]


def read_baseline(path: Path) -> dict[Case, Outcome]:
    baseline = {}
    with path.open(newline="", encoding="utf-8-sig", errors="replace") as lines:
        rows = csv.reader(lines)
        try:
            next(rows, None)
            for solver, graph, k, status, size, upper_bound, nodes, solution in filter(None, rows):
                outcome = Outcome(status, int(size), int(upper_bound), int(nodes), solution)
                baseline[Case(solver, graph, int(k))] = outcome
        except (ValueError, csv.Error):
            raise InputError(
                f"{path}, line {rows.line_num}: not a row of a baseline. "
                "Delete the file, and `kplexbench regress --update` writes a new one."
            ) from None
    return baseline


def write_baseline(path: Path, outcomes: Mapping[Case, Outcome]) -> None:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(Case._fields + Outcome._fields)
    table.writerows(case + outcome for case, outcome in sorted(outcomes.items()))
    write_atomically(path, text.getvalue().encode())


def _climb(solver: Solver, ladder: tuple[str, ...], k: int) -> Iterator[tuple[Case, Outcome]]:
    for recipe in ladder if solver.exact else ladder[-1:]:
        record = execute(_graph(recipe), solver, k, cutoff=_CUTOFF)
        checksum = f"{zlib.crc32(str(record.vertices).encode()):08x}"
        outcome = Outcome(
            record.status,
            record.size,
            record.upper_bound or 0,
            record.nodes or 0,
            checksum if solver.kind == "heuristic" else "",
        )
        yield Case(solver.name, recipe, k), outcome
        if outcome.nodes >= _ENOUGH_NODES or record.status != "optimal":
            return
