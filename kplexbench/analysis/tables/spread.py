"""How far vertex shuffles and repeats move each exact solver's trees and times."""

from collections.abc import Iterator

import pandas as pd

from kplexbench.analysis.comparisons import metrics
from kplexbench.analysis.namesakes import COPY, TRIAL
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.tables.model import Cell, Column, Table, label, number, text_columns
from kplexbench.analysis.tables.numbers import significant

_GROUPS = ("tree by shuffle", "time by shuffle", "time by repeat")


def spread(results: ProblemResults) -> Iterator[Table]:
    if results.exact_solvers and results.copies[COPY].to_numpy().any():
        measures = [Column(name, group) for group in _GROUPS for name in ("mean", "worst")]
        yield Table(
            "Spread",
            [*text_columns("solver"), Column("runs"), Column("in part"), *measures],
            [_row(s, results.copies[results.copies["solver"] == s]) for s in results.exact_solvers],
            "The largest over the smallest of a run's copies, in geometric mean and at worst, for "
            "the runs with every copy solved. A gain below these figures may be chance. In part "
            "counts the runs with only some copies solved.",
        )


def _row(solver: str, copies: pd.DataFrame) -> list[Cell]:
    solved = copies.groupby(TRIAL)["solved"]
    whole = copies[solved.transform("all")].assign(
        nodes=lambda own: own["nodes"].astype("float64").clip(lower=1),
        seconds=lambda own: own["seconds"].clip(lower=metrics.SHORTEST_SECONDS),
    )
    shuffles = whole.groupby([*TRIAL, "shuffle"], as_index=False)[["nodes", "seconds"]].median()
    ratios = (
        _ratios(shuffles, TRIAL, "nodes"),
        _ratios(shuffles, TRIAL, "seconds"),
        _ratios(whole, [*TRIAL, "shuffle"], "seconds"),
    )
    return [
        label(solver),
        number(solved.all().sum()),
        number((solved.any() & ~solved.all()).sum()),
        *(number(x, significant) for own in ratios for x in (metrics.geomean(own), own.max())),
    ]


def _ratios(runs: pd.DataFrame, within: list[str], measure: str) -> "pd.Series[float]":
    groups = runs.groupby(within)[measure]
    return (groups.max() / groups.min())[groups.count() > 1]
