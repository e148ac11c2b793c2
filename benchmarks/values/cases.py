"""What a results directory knows about each graph, problem and k of the values' grid."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import kplexbench
from kplexbench.results.audit import Range, known_value_for, published_range


@dataclass
class Case:
    graph: str
    problem: str
    k: int
    runs: list[kplexbench.Record]

    @property
    def finder(self) -> kplexbench.Record:
        return max(self._as_numbered(), key=lambda run: (run.size, run.exact, not run.parameters))

    @property
    def prover(self) -> kplexbench.Record:
        return min(
            self._as_numbered(), key=lambda r: (r.upper_bound, not r.exact, bool(r.parameters))
        )

    @property
    def gap(self) -> int:
        return self.prover.upper_bound - self.finder.size

    @property
    def published(self) -> Range:
        known = known_value_for(self.finder)
        return published_range(known) if known else Range()

    @property
    def is_new_optimum(self) -> bool:
        return self.gap == 0 and self.published.lower < self.published.upper

    @property
    def methods(self) -> list[str]:
        """Those that each prove the size optimal."""
        proofs = (run for run in self.runs if run.upper_bound == self.finder.size)
        return sorted(set(map(method_of, proofs)))

    @property
    def is_confirmed(self) -> bool:
        return any(run.shuffle and run.upper_bound == self.finder.size for run in self.runs)

    def _as_numbered(self) -> list[kplexbench.Record]:
        """`solve` repeats only these."""
        return [run for run in self.runs if not run.shuffle and run.solver.startswith(OURS)]


OURS = ("bitplex", "bitdefect", "root-")


def method_of(run: kplexbench.Record) -> str:
    if run.solver.startswith("root-") or run.stats.get("eigenvalue_bound") == run.upper_bound:
        return "eigenvalues"
    if not run.solver.startswith(OURS):
        return run.solver
    return "orbits" if run.stats["orbits"] < run.stats["reduced_vertices"] else "search"


def read_cases(directory: Path) -> list[Case]:
    results = kplexbench.open_results(directory)
    if faults := {*results.frame.flag_kind} - {"", "new record"}:
        raise SystemExit(f"{directory} has flagged answers: {', '.join(faults)}")
    runs = defaultdict(list)
    for run in results.records:
        if run.upper_bound is not None:
            runs[run.instance, run.problem, run.k].append(run)
    return [Case(*question, own) for question, own in runs.items()]
