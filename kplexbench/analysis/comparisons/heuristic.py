"""Heuristics side by side, by the solutions that they reach on the instances that they share."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from kplexbench.analysis.comparisons.sharing import count_missing, shared_parts
from kplexbench.analysis.namesakes import CASE, TRIAL
from kplexbench.results.record import FAILED


@dataclass(frozen=True)
class HeuristicComparison:
    """`best` and `mean` size over the seeds: a row per instance and k, a column per solver."""

    heuristics: list[str]
    exact_solvers: list[str]  # those that ran on every shared instance
    runs: pd.DataFrame  # those that count
    best: pd.DataFrame
    mean: pd.DataFrame
    missing: "pd.Series[int]"  # by heuristic: instances that it lacks and another has
    left_out: int  # runs on instances or seeds that only some heuristics have

    @property
    def instances(self) -> set[str]:
        return set(self.best.index.unique("instance"))

    def part(self, instances: Collection[str], k: int | None = None) -> "HeuristicComparison":
        rows = self.best.index.isin(instances, level="instance")
        runs = self.runs[self.runs["instance"].isin(instances)]
        if k is not None:
            rows, runs = rows & self.best.index.isin([k], level="k"), runs[runs["k"] == k]
        return replace(self, runs=runs, best=self.best[rows], mean=self.mean[rows])

    def best_counts(self) -> "pd.Series[int]":
        """#max: the instances on which no solver finds a larger solution."""
        return self.best.eq(self.best.max(axis=1), axis=0).sum()

    def mean_counts(self) -> "pd.Series[int]":
        """#avg: the instances on which no heuristic has a larger mean size."""
        means = self.mean[self.heuristics]
        return means.eq(means.max(axis=1), axis=0).sum()

    def ranked(self) -> list[str]:
        best, mean = self.best_counts(), self.mean_counts()
        return sorted(self.heuristics, key=lambda solver: (-best[solver], -mean[solver]))

    def targets(self) -> "pd.Series[int]":
        """For each run of a heuristic, the largest size that any heuristic found there."""
        runs = self.runs[self.runs["solver"].isin(self.heuristics)]
        return runs.groupby(CASE)["size"].transform("max")

    def times_to_target(self) -> pd.DataFrame:
        """The time spent over all seeds, per seed that reached the target; infinite if none did."""
        targets = self.targets()
        runs = self.runs.loc[targets.index]
        hit = (runs["size"] == targets) & (targets > 0)
        spent = runs["time_to_best"].where(hit, runs["seconds"])
        totals = (
            runs.assign(hit=hit, spent=spent).groupby([*CASE, "solver"])[["hit", "spent"]].sum()
        )
        times = (totals["spent"] / totals["hit"]).where(totals["hit"] > 0, np.inf)
        return times.unstack("solver")[self.heuristics]


def with_time_to_best(runs: pd.DataFrame) -> pd.DataFrame:
    """Add `time_to_best`, and take away the size of a failed run."""
    times = [
        steps[-1][0] if steps else seconds
        for steps, seconds in zip(runs["improvements"], runs["seconds"].tolist(), strict=True)
    ]
    return runs.assign(time_to_best=times, size=runs["size"].mask(runs["status"].isin(FAILED), 0))


def compare_heuristics(
    runs: pd.DataFrame, heuristics: Sequence[str], exact_solvers: Sequence[str]
) -> list[HeuristicComparison]:
    """One comparison, unless some heuristics have no instance in common."""
    if not heuristics:
        return []
    runs = with_time_to_best(runs)
    present = runs.groupby([*CASE, "solver"]).size().unstack("solver").notna()
    comparisons = []
    for members, rows in shared_parts(present[list(heuristics)]):
        alongside = [solver for solver in exact_solvers if present.loc[rows, solver].all()]
        solvers = [*members, *alongside]
        offered = runs[runs["solver"].isin(solvers)]
        shared = offered[pd.MultiIndex.from_frame(offered[CASE]).isin(rows.index[rows])]
        shared = _on_shared_seeds(shared, members)
        sizes = shared.groupby([*CASE, "solver"])["size"]
        best, mean = (table.unstack("solver")[solvers] for table in (sizes.max(), sizes.mean()))
        left_out = offered["solver"].isin(members).sum() - shared["solver"].isin(members).sum()
        missing = count_missing(present[members])
        comparisons.append(
            HeuristicComparison(members, alongside, shared, best, mean, missing, int(left_out))
        )
    return comparisons


def _on_shared_seeds(runs: pd.DataFrame, heuristics: Sequence[str]) -> pd.DataFrame:
    """The best of many seeds beats the best of few, so each instance keeps the common ones.

    A solver that only ever ran with one seed takes no part in this. Nor does an instance without
    a common seed.
    """
    seeds = runs.groupby("solver")["seed"].nunique()
    seeded = runs[runs["solver"].isin([solver for solver in heuristics if seeds[solver] > 1])]
    common = seeded.groupby(TRIAL)["solver"].transform("size") == seeded["solver"].nunique()
    has_common = seeded.assign(common=common).groupby(CASE)["common"].transform("any")
    return runs.drop(seeded.index[~common & has_common])
