"""Exact solvers side by side on the runs that they share."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from kplexbench.analysis.comparisons.sharing import count_missing, shared_parts
from kplexbench.analysis.namesakes import TRIAL
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.solvers.registry import builtin_solvers, original_of, solver_among

VIRTUAL_BEST = "virtual best"


@dataclass(frozen=True)
class ExactComparison:
    """Every frame has a row for each shared instance, k and seed, and a column for each solver."""

    solvers: list[str]
    times: pd.DataFrame  # infinite where unsolved; the portfolios have columns too
    nodes: pd.DataFrame
    statuses: pd.DataFrame
    starved: pd.DataFrame
    cutoffs: "pd.Series[float]"  # the longest that any solver had
    missing: "pd.Series[int]"  # by solver: runs that it lacks and another has
    left_out: int  # rows that only some solvers have
    index: SolverIndex

    @property
    def portfolios(self) -> list[str]:
        return [name for name in self.times.columns if name not in self.solvers]

    @property
    def instances(self) -> set[str]:
        return set(self.times.index.unique("instance"))

    @property
    def ks(self) -> list[int]:
        return sorted(self.times.index.unique("k"))

    def part(
        self, instances: Collection[str] | None = None, k: int | None = None
    ) -> "ExactComparison":
        rows = np.ones(len(self.times), dtype=bool)
        if instances is not None:
            rows &= self.times.index.isin(instances, level="instance")
        if k is not None:
            rows &= self.times.index.isin([k], level="k")
        return replace(
            self,
            times=self.times[rows],
            nodes=self.nodes[rows],
            statuses=self.statuses[rows],
            starved=self.starved[rows],
            cutoffs=self.cutoffs[rows],
        )

    def with_portfolios(self, portfolios: Mapping[str, Sequence[str]]) -> "ExactComparison":
        """Add each portfolio whose members all take part, with the time of its fastest one."""
        times = self.times.copy()
        for name, members in portfolios.items():
            if set(members) <= set(self.solvers):
                times[name] = times[list(members)].min(axis=1)
        return replace(self, times=times)

    def solved(self) -> "pd.Series[int]":
        return (self.times < np.inf).sum()

    def costs(self, penalty: float) -> pd.DataFrame:
        """The times, with `penalty` times the cutoff for each unsolved run."""
        return self.times.clip(upper=penalty * self.cutoffs, axis=0)

    def ranked(self, solvers: Collection[str]) -> list[str]:
        """Best first: most solved, then lowest PAR2."""
        solved, par2 = self.solved(), self.costs(2).mean()
        return sorted(solvers, key=lambda solver: (-solved[solver], par2[solver]))

    def rivals(self, solver: str) -> list[str]:
        """For a bound, RelaxPUB and the host's own bound in its host; or else the best other."""
        others = [name for name in self.solvers if name not in self.index.ours]
        if self.index.has_other_bound(solver):
            host = self.index[solver].host
            natural = [name for name in natural_rivals(host) if name in others]
            if natural:
                return natural
        return self.ranked(others)[:1]

    def pairs(self, baseline: str | None) -> list[tuple[str, str]]:
        """Solvers with their baselines. Who wins never decides which of two is which."""
        if baseline is not None:
            rivals = [name for name in self.times.columns if name != baseline]
            return [(name, baseline) for name in rivals] if baseline in self.solvers else []
        if ours := [name for name in self.solvers if name in self.index.ours]:
            return [(name, rival) for name in ours for rival in self.rivals(name)]
        families, others = self.index.split_by_host(self.solvers)
        pairs = []
        for host, family in families.items():
            reference = original_of(host) if original_of(host) in family else family[-1]
            pairs += [(solver, reference) for solver in family if solver != reference]
        if families:
            leader = self.ranked([solver for family in families.values() for solver in family])[0]
            return pairs + [(solver, leader) for solver in others]
        newest = self.index.newest(others)
        return [(newest, solver) for solver in others if solver != newest]


def natural_rivals(host: str) -> list[str]:
    """Of a new bound in this host."""
    with_relaxpub = solver_among(builtin_solvers(), f"relaxpub-{host}")
    return [*([with_relaxpub.name] if with_relaxpub else []), original_of(host)]


def compare_exact(
    runs: pd.DataFrame,
    solvers: Sequence[str],
    portfolios: Mapping[str, Sequence[str]],
    index: SolverIndex,
) -> list[ExactComparison]:
    """One comparison, unless some solvers have no run in common."""
    if not solvers:
        return []
    runs = runs[runs["solver"].isin(solvers)]
    measures = runs[[*TRIAL, "solver", "status", "starved"]].assign(
        time=runs["seconds"].where(runs["solved"], np.inf),
        nodes=runs["nodes"].astype("float64"),
        cutoff=runs["cutoff"].fillna(runs["seconds"].max()),
    )
    times, nodes, statuses, starved, cutoffs = (
        measures.pivot(index=TRIAL, columns="solver", values=measure)[list(solvers)]
        for measure in ("time", "nodes", "status", "starved", "cutoff")
    )
    present = times.notna()
    return [
        ExactComparison(
            members,
            times.loc[rows, members],
            nodes.loc[rows, members],
            statuses.loc[rows, members],
            starved.loc[rows, members].astype(bool),
            cutoffs.loc[rows, members].max(axis=1),
            count_missing(present[members]),
            int(present[members].any(axis=1).sum() - rows.sum()),
            index,
        ).with_portfolios(portfolios)
        for members, rows in shared_parts(present)
    ]
