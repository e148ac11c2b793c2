"""What changed between two sets of results, on the runs that both hold."""

from dataclasses import dataclass

import pandas as pd

from kplexbench.advice import option
from kplexbench.analysis.caveats import mixed_machines
from kplexbench.analysis.comparisons import metrics
from kplexbench.analysis.optima import claimed_ranges
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.problems import ProblemName
from kplexbench.results.audit import FAULTS, Range
from kplexbench.results.record import FAILED
from kplexbench.wording import counted

# Shorter runs are mostly noise, so they do not count towards a slowdown.
TIMED_SECONDS = 0.05
_KEY = ["solver", "content", "k", "seed", "floor"]
_COMPARED = ["status", "size", "solved", "nodes", "seconds", "cutoff", "flag_kind", "range"]
_COMPARED += ["starved"]


@dataclass(frozen=True)
class Changes:
    problem: ProblemName
    pairs: pd.DataFrame  # a row for each common run, with old_ and new_ columns
    warnings: list[str]
    index: SolverIndex

    @property
    def changed_optima(self) -> pd.DataFrame:
        """The runs whose old and new answers cannot both be right."""
        old, new = self.pairs["old_range"], self.pairs["new_range"]
        return self.pairs.loc[list(map(Range.excludes, old, new))]

    @property
    def new_failures(self) -> pd.DataFrame:
        old, new = (
            self.pairs[f"{side}_status"].isin(FAILED) | self.pairs[f"{side}_flag_kind"].isin(FAULTS)
            for side in ("old", "new")
        )
        return self.pairs[new & ~old]

    @property
    def lost(self) -> pd.DataFrame:
        """No longer solved, though the new cutoff allows the old time."""
        pairs = self.pairs
        had_time = ~(pairs["new_cutoff"] < pairs["old_seconds"])
        return pairs[pairs["old_solved"] & ~pairs["new_solved"] & had_time]

    @property
    def both_solved(self) -> pd.DataFrame:
        return self.pairs[self.pairs["old_solved"] & self.pairs["new_solved"]]

    @property
    def moved_trees(self) -> pd.DataFrame:
        both = self.both_solved.dropna(subset=["old_nodes", "new_nodes"])
        return both[both["exact"] & (both["old_nodes"] != both["new_nodes"])]

    @property
    def solvers(self) -> list[str]:
        return self.index.sorted(self.pairs["solver"].unique())

    def slowdowns(self, solver: str) -> "pd.Series[float]":
        """New time over old, by instance."""
        both = self.both_solved.set_index("instance")
        timed = both[["old_seconds", "new_seconds"]].max(axis=1) >= TIMED_SECONDS
        both = both[timed & (both["solver"] == solver)]
        return metrics.time_ratios(both["new_seconds"], both["old_seconds"])

    def tree_growth(self, solver: str) -> float:
        both = self.both_solved[self.both_solved["solver"] == solver]
        return metrics.geomean(metrics.tree_ratios(both["new_nodes"], both["old_nodes"]))

    def regressions(self, max_slowdown: float | None, max_tree_growth: float | None) -> list[str]:
        found = [
            f"{counted(len(runs), 'run')} {what}"
            for runs, what in (
                (self.changed_optima, "with a changed optimum"),
                (self.new_failures, "newly failed or contradicted"),
                (self.lost, "no longer solved"),
            )
            if len(runs)
        ]
        for solver in self.solvers:
            slowdown, growth = metrics.geomean(self.slowdowns(solver)), self.tree_growth(solver)
            if max_slowdown is not None and slowdown > max_slowdown:
                found.append(f"{solver} takes {slowdown:.3g} times as long")
            if max_tree_growth is not None and growth > max_tree_growth:
                found.append(f"the trees of {solver} are {growth:.4g} times as large")
        return found


def compare(old: ProblemResults, new: ProblemResults) -> Changes:
    pairs = _side(old.runs, "old").merge(
        _side(new.runs, "new").join(new.runs[["instance", "exact"]]), on=_KEY
    )
    warnings = [
        f"{counted(count, 'run')} only in {side}, and not compared"
        for side, count in (
            ("OLD", len(old.runs) - len(pairs)),
            ("NEW", len(new.runs) - len(pairs)),
        )
        if count
    ]
    if differing := int((pairs["old_cutoff"].fillna(0) != pairs["new_cutoff"].fillna(0)).sum()):
        warnings.append(f"{counted(differing, 'run')} with another cutoff; see {option('cutoff')}")
    # Comparing builds is the point here, but comparing machines is not.
    warnings += mixed_machines(pd.concat([old.runs, new.runs]))
    return Changes(new.problem, pairs, warnings, new.index)


def _side(runs: pd.DataFrame, side: str) -> pd.DataFrame:
    runs = runs.assign(
        range=pd.Series([Range(*ends) for ends in claimed_ranges(runs).to_numpy()], runs.index),
        content=runs["graph_hash"].fillna(runs["instance"]),
        floor=runs["min_size"],
        nodes=runs["nodes"].astype("float64"),
    )
    return runs[_KEY].join(runs[_COMPARED].add_prefix(f"{side}_"))
