"""The selected runs of one problem: the input of every table and figure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from kplexbench.analysis.comparisons.exact import ExactComparison, compare_exact
from kplexbench.analysis.comparisons.heuristic import HeuristicComparison, compare_heuristics
from kplexbench.analysis.copies import median_copies
from kplexbench.analysis.cutoff import by_cpu_time, lower_cutoff
from kplexbench.analysis.grids import Grids
from kplexbench.analysis.namesakes import label_runs
from kplexbench.analysis.selection import Selection, admitted, match, match_ours, match_solvers
from kplexbench.analysis.sets import ALL, NO_SET, natural_sets, set_members, set_title
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.errors import InputError
from kplexbench.problems import PROBLEMS, ProblemName
from kplexbench.results.style import Style, layered


@dataclass(frozen=True)
class ProblemResults:
    problem: ProblemName
    runs: pd.DataFrame  # the shuffles and repeats of a run are one row
    copies: pd.DataFrame  # each is a row of its own
    flagged: pd.DataFrame  # on the selected instances, whichever solvers are selected
    index: SolverIndex  # before filtering, so that a filter changes no colour
    selection: Selection  # with patterns resolved to the names in `runs`
    grids: Grids
    grouping: Mapping[str, Sequence[str]] | None  # unions of sets to report by, if not the usual

    @property
    def title(self) -> str:
        return PROBLEMS[self.problem].title

    @property
    def style(self) -> Style:
        return self.index.style

    def set_title(self, name: str) -> str:
        return set_title(name, self.style)

    @cached_property
    def solvers(self) -> list[str]:
        return self.index.sorted(self.runs["solver"].unique())

    @cached_property
    def exact_solvers(self) -> list[str]:
        exact = set(self.runs.loc[self.runs["exact"], "solver"].unique())
        return [solver for solver in self.solvers if solver in exact]

    @cached_property
    def root_bounds(self) -> list[str]:
        return [s for s in self.solvers if self.index[s].kind == "bound"]

    @cached_property
    def heuristics(self) -> list[str]:
        return [s for s in self.solvers if s not in (*self.exact_solvers, *self.root_bounds)]

    @cached_property
    def exact_comparisons(self) -> list[ExactComparison]:
        return compare_exact(self.runs, self.exact_solvers, self.selection.portfolios, self.index)

    @cached_property
    def heuristic_comparisons(self) -> list[HeuristicComparison]:
        return compare_heuristics(self.runs, self.heuristics, self.exact_solvers)

    @cached_property
    def sets(self) -> Mapping[str, set[str]]:
        if self.grouping is None:
            return natural_sets(self.runs)
        members = set_members(self.runs)
        return {
            group: set().union(*(members.get(name, ()) for name in names))
            for group, names in self.grouping.items()
        }

    def sets_of(self, instances: set[str]) -> dict[str, set[str]]:
        """The instances by benchmark set, and then `ALL` of them unless one set holds them all."""
        sets = {name: both for name, members in self.sets.items() if (both := members & instances)}
        if sets and (rest := instances.difference(*sets.values())):
            sets[NO_SET] = rest
        return sets if len(sets) == 1 else {**sets, ALL: instances}


def select(
    frame: pd.DataFrame, selection: Selection | None = None, grids: Grids | None = None
) -> list[ProblemResults]:
    """The selected runs, one `ProblemResults` for each problem that has any."""
    selection = selection or Selection()
    parts = [label_runs(runs) for _, runs in frame.groupby("problem")]
    recorded = pd.concat(parts, ignore_index=True)
    cases = recorded[admitted(recorded, selection)]
    runs = cases
    if selection.solvers:
        runs = runs[runs["solver"].isin(match_solvers(selection.solvers, recorded))]
    if runs.empty:
        ks = ", ".join(map(str, sorted(recorded["k"].unique())))
        problems = " and ".join(recorded["problem"].unique())
        raise InputError(f"no run passes all the filters. The results are {problems}, k = {ks}.")
    if selection.time == "cpu":
        runs = by_cpu_time(runs)
    if selection.cutoff is not None:
        runs = lower_cutoff(runs, selection.cutoff)
    resolved, grids = _resolve(selection, runs, recorded), grids or Grids()
    style = layered(*grids.styles, selection.style)
    ours = match_ours(selection.ours, runs) if selection.ours else []
    return [
        ProblemResults(
            problem,
            median_copies(runs[runs["problem"] == problem]),
            runs[runs["problem"] == problem],
            cases[(cases["problem"] == problem) & (cases["flag"] != "")],
            replace(
                SolverIndex.of_runs(recorded[recorded["problem"] == problem]),
                style=style,
                ours=ours,
            ),
            resolved,
            grids,
            {name: [name] for name in resolved.sets} or None,
        )
        for problem in PROBLEMS
        if (runs["problem"] == problem).any()
    ]


def _resolve(selection: Selection, runs: pd.DataFrame, recorded: pd.DataFrame) -> Selection:
    baselines = match_solvers([selection.baseline] if selection.baseline else [], runs)
    if len(baselines) > 1:
        raise InputError(f"the baseline must be one solver, not {', '.join(baselines)}")
    return replace(
        selection,
        sets=match("set", selection.sets, set_members(recorded)) if selection.sets else (),
        baseline=baselines[0] if baselines else None,
        portfolios=_resolve_portfolios(selection.portfolios, runs),
    )


def _resolve_portfolios(
    portfolios: Mapping[str, Sequence[str]], runs: pd.DataFrame
) -> dict[str, list[str]]:
    resolved = {}
    for name, patterns in portfolios.items():
        resolved[name] = match_solvers(patterns, runs)
        members = runs[runs["solver"].isin(resolved[name])]
        if (runs["solver"] == name).any():
            raise InputError(f"portfolio {name!r} has the name of a solver; choose another")
        if not members["exact"].all() or members["problem"].nunique() > 1:
            raise InputError(f"portfolio {name!r} must hold exact solvers of one problem")
    return resolved
