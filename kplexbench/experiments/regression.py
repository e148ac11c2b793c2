"""Search trees that must not change unnoticed: their measurement, baseline and comparison."""

import csv
import functools
import io
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from kplexbench.advice import option
from kplexbench.catalog.generators import generate
from kplexbench.errors import InputError, PluginError
from kplexbench.experiments.listing_trees import listing_trees
from kplexbench.files import write_atomically
from kplexbench.problems import PROBLEMS, Limits, ProblemName, Question
from kplexbench.progress import progress_bar
from kplexbench.resources import is_installed
from kplexbench.results.audit import Claim, audit, claim_of, claimed_range
from kplexbench.results.record import Record
from kplexbench.solvers.execute import execute
from kplexbench.solvers.registry import DEFAULT_SOLVERS, all_solvers, builtin_solvers, find_solver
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
_RECIPES = {recipe for _, ladder in _LADDERS for recipe in ladder}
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

    @classmethod
    def of_record(cls, record: Record) -> "Outcome":
        is_heuristic = record.description["kind"] == "heuristic"
        checksum = f"{zlib.crc32(str(record.vertices).encode()):08x}" if is_heuristic else ""
        return cls(record.status, record.size, record.upper_bound or 0, record.nodes or 0, checksum)

    def claim(self, solver: str) -> Claim:
        """On the ladders no external program runs, so every solution was verified."""
        said = claimed_range(self.status, self.size, self.upper_bound, 0)
        return Claim(solver, said, witnessed=True, proved=True)


@dataclass(frozen=True)
class Move:
    case: Case
    before: Outcome | None
    after: Outcome | None


@dataclass(frozen=True, repr=False)
class TreeCheck:
    baseline: Path
    cases: int
    moves: list[Move]
    faults: list[str]  # wrong or unfinished runs, and rows that another refutes
    updated: bool

    @property
    def passed(self) -> bool:
        return not self.faults and (self.updated or not self.moves)

    def __repr__(self) -> str:
        counts = f"cases={self.cases}, moves={len(self.moves)}, faults={self.faults}"
        return f"TreeCheck(passed={self.passed}, {counts}, updated={self.updated})"


def check_trees(solvers: Sequence[Solver], path: Path, update: bool) -> TreeCheck:
    """Of these solvers, or else of all the built-in ones."""
    check_baseline(path, update)
    after: dict[Case, Outcome] = {}
    for solver in progress_bar(solvers or builtin_solvers(), unit="solver"):
        after |= measure(solver)
    if not solvers:
        after |= {Case(*case): Outcome(*outcome) for case, outcome in listing_trees()}
    return settle(
        path, after, lambda rows: [*_failures(after), *_refuted(rows)], update, bool(solvers)
    )


def check_baseline(path: Path, update: bool) -> None:
    """Before any run."""
    if update and is_installed(path):
        raise InputError(
            "the packaged baseline is part of the installation, and stays as it is. "
            f"Give {option('baseline', 'tree-sizes.csv')} for a file of your own."
        )
    if path.is_file():
        read_baseline(path)
    elif path.exists() or not update:
        raise InputError(f"there is no baseline at {path}; {option('update', True)} writes one")


def settle(
    path: Path,
    after: Mapping[Case, Outcome],
    find_faults: Callable[[Mapping[Case, Outcome]], list[str]],
    update: bool,
    is_partial: bool,
) -> TreeCheck:
    """A partial check keeps the rows of other solvers. With a fault, no baseline is written."""
    baseline = read_baseline(path) if path.exists() else {}
    chosen = {case.solver for case in after}
    others = {
        case: old for case, old in baseline.items() if is_partial and case.solver not in chosen
    }
    before = {case: old for case, old in baseline.items() if case not in others}
    faults = find_faults(others | dict(after))
    if update and not faults:
        write_baseline(path, others | dict(after))
    return TreeCheck(path, len(after), find_moves(before, after), faults, update and not faults)


def measure(solver: Solver) -> dict[Case, Outcome]:
    if solver.open_ended and not solver.plugin:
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
                f"Delete the file, and {option('update', True)} writes a new one."
            ) from None
    return baseline


def write_baseline(path: Path, outcomes: Mapping[Case, Outcome]) -> None:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(Case._fields + Outcome._fields)
    table.writerows(case + outcome for case, outcome in sorted(outcomes.items()))
    write_atomically(path, text.getvalue().encode())


def _climb(solver: Solver, ladder: tuple[str, ...], k: int) -> Iterator[tuple[Case, Outcome]]:
    # A solver in Python is slow, and need not count the nodes that would end its climb.
    for recipe in ladder[:1] if solver.sees_run else ladder if solver.exact else ladder[-1:]:
        record = _run(solver, recipe, k)
        if record.status == "crash":
            raise PluginError(record.message)
        outcome = Outcome.of_record(record)
        yield Case(solver.name, recipe, k), outcome
        if outcome.nodes >= _ENOUGH_NODES or record.status != "optimal":
            return


def _run(solver: Solver, recipe: str, k: int) -> Record:
    return execute(_graph(recipe), solver, Question(PROBLEMS[solver.problem], k), Limits(_CUTOFF))


def _failures(outcomes: Mapping[Case, Outcome]) -> Iterator[str]:
    if failed := {case.solver for case, o in outcomes.items() if o.status in ("wrong", "timeout")}:
        yield f"wrong or unfinished runs of {', '.join(sorted(failed))}"


def _refuted(outcomes: Mapping[Case, Outcome]) -> Iterator[str]:
    """The default solver answers each question too, so that a lone solver meets another."""
    problems = {solver.name: solver.problem for solver in all_solvers()}
    questions: defaultdict[tuple[ProblemName, str, int], list[Claim]] = defaultdict(list)
    for (solver, recipe, k), outcome in sorted(outcomes.items()):
        if solver in problems and recipe in _RECIPES and k >= PROBLEMS[problems[solver]].smallest_k:
            questions[problems[solver], recipe, k].append(outcome.claim(solver))
    for (problem, recipe, k), claims in questions.items():
        default = find_solver(DEFAULT_SOLVERS[problem])
        if all(claim.author != default.name for claim in claims):
            claims.append(claim_of(_run(default, recipe, k)))
        for claim, finding in zip(claims, audit(claims), strict=True):
            if finding:
                yield f"{claim.author} on {recipe}, k = {k}: {finding.reason}"
