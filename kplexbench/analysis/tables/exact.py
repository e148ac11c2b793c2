"""Exact solvers in summary: solved counts, mean times and speed-ups."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kplexbench.analysis.caveats import STARVED
from kplexbench.analysis.comparisons import metrics
from kplexbench.analysis.comparisons.exact import VIRTUAL_BEST, ExactComparison
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.tables.model import (
    BLANK,
    Cell,
    Column,
    Table,
    embolden,
    label,
    marked,
    number,
    text_columns,
)
from kplexbench.analysis.tables.numbers import seconds, significant, span, thousandths
from kplexbench.results.record import FAILED
from kplexbench.wording import counted

_ENDINGS: dict[str, tuple[str, ...]] = {
    "timeout": ("timeout",),
    "memout": ("memout",),
    "failed": FAILED,
}


def summary(results: ProblemResults) -> Iterator[Table]:
    for comparison in results.exact_comparisons:
        if len(comparison.solvers) > 1:
            comparison = comparison.with_portfolios({VIRTUAL_BEST: comparison.solvers})
        counts = {name: comparison.statuses.isin(group).sum() for name, group in _ENDINGS.items()}
        if comparison.left_out:
            counts["missing"] = comparison.missing
        solved, par2, capped = comparison.solved(), comparison.costs(2).mean(), comparison.costs(1)
        starved = comparison.starved.any()
        rows = [
            [
                label(name),
                number(len(comparison.times)),
                number(solved[name]),
                marked(number(par2[name], seconds), starved.get(name)),
                marked(number(metrics.shifted_geomean(capped[name]), seconds), starved.get(name)),
                *(number(count.get(name)) for count in counts.values()),
            ]
            for name in [*comparison.ranked(comparison.solvers), *comparison.portfolios]
        ]
        for column, best in ((2, max), (3, min), (4, min)):
            embolden(rows, [(row, column) for row in range(len(comparison.solvers))], best)
        names = ["runs", "solved", "PAR2", "geomean", *counts]
        yield Table(
            "Summary",
            [*text_columns("solver"), *map(Column, names)],
            rows,
            f"{_describe(comparison)} Times are in seconds. An unsolved run costs twice the "
            "cutoff in PAR2, and the cutoff in the geometric mean "
            f"(shifted by {metrics.SHIFT_SECONDS:g} s).",
        )


def solved_counts(results: ProblemResults) -> Iterator[Table]:
    for comparison in results.exact_comparisons:
        rows: list[list[Cell]] = []
        for name, instances in results.sets_of(comparison.instances).items():
            in_set = comparison.part(instances)
            parts = [*(in_set.part(k=k) for k in comparison.ks), in_set]
            counts = [part.solved() if len(part.times) else None for part in parts]
            cut_short = [(part.starved & part.statuses.eq("timeout")).any() for part in parts]
            start = len(rows)
            for solver in comparison.times.columns:
                cells = [
                    BLANK if count is None else marked(number(count[solver]), cut.get(solver))
                    for count, cut in zip(counts, cut_short, strict=True)
                ]
                rows.append([label(name), label(solver), *cells, number(len(in_set.times))])
            for column in range(2, 2 + len(parts)):
                embolden(
                    rows, [(start + row, column) for row in range(len(comparison.solvers))], max
                )
        columns = [Column(str(k), "k") for k in comparison.ks]
        yield Table(
            "Solved runs",
            [*text_columns("set", "solver"), *columns, Column("total"), Column("of")],
            rows,
            _describe(comparison),
            keys=2,
        )


def speedups(results: ProblemResults) -> Iterator[Table]:
    for comparison in results.exact_comparisons:
        pairs = comparison.pairs(results.selection.baseline)
        if not pairs:
            continue
        rows = [_speedup_row(comparison, solver, baseline) for solver, baseline in pairs]
        for row, p in zip(rows, metrics.holm([row[-1].value for row in rows]), strict=True):
            row.append(marked(number(p, thousandths), row[-1].text.endswith(STARVED)))
        alike = [results.index.count_alike(*pair) for pair in pairs]
        trees = [
            Column(name, printed=any(alike)) for name in ("tree ratio", "tree low", "tree high")
        ]
        times = map(Column, ["both", "gained", "lost", "speed-up", "low", "high"])
        columns = [*times, *trees, Column("p", printed=False), Column("p holm")]
        note = (
            "Geometric means of the baseline's time and tree size over the solver's, with 95% "
            "bootstrap intervals over graphs, on the runs that both solve. Above 1, the solver is "
            "better. p is from Wilcoxon's signed-rank test of the times over graphs, with Holm's "
            "correction for the rows."
        )
        if not all(alike):
            note += " Searches that count nodes differently get no tree ratio."
        yield Table(
            "Speed-ups", [*text_columns("solver", "baseline"), *columns], rows, note, keys=2
        )


def _speedup_row(comparison: ExactComparison, solver: str, baseline: str) -> list[Cell]:
    ours, theirs = comparison.times[solver] < np.inf, comparison.times[baseline] < np.inf
    ratios = metrics.time_ratios(comparison.times[baseline], comparison.times[solver])
    comparable = ours & theirs & comparison.index.count_alike(solver, baseline)
    nodes = comparison.nodes[comparable].reindex(columns=[baseline, solver])
    trees = metrics.tree_ratios(nodes[baseline], nodes[solver])
    starved = comparison.starved[ours & theirs].filter([solver, baseline]).any(axis=None)
    return [
        label(solver),
        label(baseline),
        *(number(runs.sum()) for runs in (ours & theirs, ours & ~theirs, theirs & ~ours)),
        *(marked(cell, starved) for cell in _mean_and_interval(ratios)),
        *_mean_and_interval(trees),
        marked(number(metrics.paired_p_value(ratios.map(np.log)), thousandths), starved),
    ]


def _mean_and_interval(ratios: "pd.Series[float]") -> list[Cell]:
    values = (metrics.geomean(ratios), *metrics.bootstrap_interval(ratios))
    return [number(value, significant) for value in values]


def _describe(comparison: ExactComparison) -> str:
    shared = counted(len(comparison.times), "shared run" if len(comparison.solvers) > 1 else "run")
    cutoffs = span(comparison.cutoffs.min(), comparison.cutoffs.max(), " s")
    left_out = (
        f"; {comparison.left_out:,} that some solver lacks are left out"
        if comparison.left_out
        else ""
    )
    return f"{shared} on {counted(len(comparison.instances), 'graph')}, cutoff {cutoffs}{left_out}."
