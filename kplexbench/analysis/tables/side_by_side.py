"""The layout of most papers' tables: a row per instance and k, a group of columns per solver."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from kplexbench.analysis.namesakes import CASE
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.analysis.tables.model import BLANK, Cell, Column, Table, embolden, label
from kplexbench.wording import natural_order

Run = Mapping[Hashable, Any]


@dataclass(frozen=True)
class Measure:
    name: str
    cell: Callable[[Run], Cell]
    best: Callable[..., Any] | None = None  # min or max, if rivals' cells compete for bold
    within_search: bool = False  # they do so only if their solvers count nodes alike


@dataclass(frozen=True)
class SideBySide:
    title: str
    note: str
    measures: Sequence[Measure]  # of each solver's run; a column without any cell is left out
    facts: Sequence[Measure] = ()  # of the instance

    def table(self, results: ProblemResults, runs: pd.DataFrame) -> Table:
        """`runs` has at most one row for each solver, instance and k."""
        cases: dict[tuple[str, int], dict[str, Run]] = {}
        for run in runs.to_dict("records"):
            cases.setdefault((run["instance"], run["k"]), {})[run["solver"]] = run
        order = sorted(cases, key=lambda case: (case[1], natural_order(case[0])))
        entries = [cases[case] for case in order]
        columns = {
            Column("k"): [label(k) for _, k in order],
            Column("instance", numeric=False): [label(instance) for instance, _ in order],
        }
        for fact in self.facts:
            columns[Column(fact.name)] = [fact.cell(next(iter(e.values()))) for e in entries]
        solvers = [solver for solver in results.solvers if any(solver in e for e in entries)]
        for solver in solvers:
            for measure in self.measures:
                cells = [measure.cell(e[solver]) if solver in e else BLANK for e in entries]
                if any(cell.value is not None for cell in cells) or measure.best:
                    columns[Column(measure.name, solver)] = cells
        if flagged := set(results.flagged[CASE].itertuples(index=False, name=None)):
            marks = [label("flagged") if case in flagged else BLANK for case in order]
            columns[Column("flag", numeric=False)] = marks
        rows = [list(row) for row in zip(*columns.values(), strict=True)]
        self._embolden(rows, list(columns), solvers, results.index)
        return Table(self.title, list(columns), rows, self.note, keys=2)

    def _embolden(
        self, rows: list[list[Cell]], columns: list[Column], solvers: list[str], index: SolverIndex
    ) -> None:
        """The solvers of a host compete, and so do the rest. The user's solver meets them all."""
        families, others = index.split_by_host(solvers)
        by_host = [solvers] if {*others} & {*index.ours} else [*families.values(), others]
        searches = {index[solver].tree for solver in solvers}
        by_search = [[s for s in solvers if index[s].tree == search] for search in searches]
        for measure in self.measures:
            for rivals in by_search if measure.within_search else by_host:
                if measure.best:
                    places = [columns.index(Column(measure.name, solver)) for solver in rivals]
                    for row in range(len(rows)):
                        embolden(rows, [(row, place) for place in places], measure.best)


def median_runs(runs: pd.DataFrame, solvers: Sequence[str]) -> pd.DataFrame:
    """Of several seeds, the run with the median time; of two middle ones, the slower."""
    runs = runs[runs["solver"].isin(solvers)]
    runs = runs.sort_values(["solved", "seconds"], ascending=[False, True], kind="stable")
    seeds = runs.groupby([*CASE, "solver"])["seed"]
    return runs[seeds.cumcount() == seeds.transform("size") // 2]
