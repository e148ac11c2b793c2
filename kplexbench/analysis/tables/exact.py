"""Exact solvers in summary: solved counts, mean times and speed-ups."""

from collections.abc import Iterator

import numpy as np

from kplexbench.analysis import metrics
from kplexbench.analysis.race import VIRTUAL_BEST, Race
from kplexbench.analysis.results import Results
from kplexbench.analysis.tables.model import (
    BLANK,
    Cell,
    Column,
    Table,
    embolden,
    label,
    number,
    text_columns,
)
from kplexbench.analysis.wording import seconds, significant, span
from kplexbench.quantities import counted
from kplexbench.record import FAILED

_ENDINGS: dict[str, tuple[str, ...]] = {
    "timeout": ("timeout",),
    "memout": ("memout",),
    "failed": FAILED,
}


def summary(results: Results) -> Iterator[Table]:
    for race in results.races:
        if len(race.solvers) > 1:
            race = race.with_portfolios({VIRTUAL_BEST: race.solvers})
        counts = {name: race.statuses.isin(group).sum() for name, group in _ENDINGS.items()}
        if race.left_out:
            counts["missing"] = race.missing
        solved, par2, capped = race.solved(), race.costs(2).mean(), race.costs(1)
        rows = [
            [
                label(name),
                number(len(race.times)),
                number(solved[name]),
                number(par2[name], seconds),
                number(metrics.shifted_geomean(capped[name]), seconds),
                *(number(count.get(name)) for count in counts.values()),
            ]
            for name in [*race.ranked(race.solvers), *race.portfolios]
        ]
        for column, best in ((2, max), (3, min), (4, min)):
            embolden(rows, [(row, column) for row in range(len(race.solvers))], best)
        names = ["runs", "solved", "PAR2", "geomean", *counts]
        yield Table(
            "Summary",
            [*text_columns("solver"), *map(Column, names)],
            rows,
            f"{_describe(race)} Times are in seconds. An unsolved run costs twice the cutoff in "
            f"PAR2, and the cutoff in the geometric mean (shifted by {metrics.SHIFT_SECONDS:g} s).",
        )


def solved_counts(results: Results) -> Iterator[Table]:
    for race in results.races:
        rows: list[list[Cell]] = []
        for name, instances in results.sets_of(race.instances).items():
            in_set = race.part(instances)
            parts = [*(in_set.part(k=k) for k in race.ks), in_set]
            counts = [part.solved() if len(part.times) else None for part in parts]
            start = len(rows)
            for solver in race.times.columns:
                cells = [BLANK if count is None else number(count[solver]) for count in counts]
                rows.append([label(name), label(solver), *cells, number(len(in_set.times))])
            for column in range(2, 2 + len(parts)):
                embolden(rows, [(start + row, column) for row in range(len(race.solvers))], max)
        columns = [Column(str(k), "k") for k in race.ks]
        yield Table(
            "Solved runs",
            [*text_columns("set", "solver"), *columns, Column("total"), Column("of")],
            rows,
            _describe(race),
            keys=2,
        )


def speedups(results: Results) -> Iterator[Table]:
    for race in results.races:
        pairs = race.pairs(results.selection.baseline)
        names = ["both", "gained", "lost", "speed-up", "low", "high", "tree ratio"]
        if pairs:
            yield Table(
                "Speed-ups",
                [*text_columns("solver", "baseline"), *map(Column, names)],
                [_speedup_row(race, solver, baseline) for solver, baseline in pairs],
                "Geometric means of the baseline's time and tree size over the solver's, on the "
                "runs that both solve. Low and high bound a 95% bootstrap interval over graphs. "
                "Only the solver solves the gained runs, and only the baseline the lost ones.",
                keys=2,
            )


def _speedup_row(race: Race, solver: str, baseline: str) -> list[Cell]:
    ours, theirs = race.times[solver] < np.inf, race.times[baseline] < np.inf
    ratios = metrics.time_ratios(race.times[baseline], race.times[solver])
    nodes = race.nodes[ours & theirs].reindex(columns=[baseline, solver])
    trees = metrics.tree_ratios(nodes[baseline], nodes[solver])
    means = [metrics.geomean(ratios), *metrics.bootstrap_interval(ratios), metrics.geomean(trees)]
    return [
        label(solver),
        label(baseline),
        *(number(runs.sum()) for runs in (ours & theirs, ours & ~theirs, theirs & ~ours)),
        *(number(mean, significant) for mean in means),
    ]


def _describe(race: Race) -> str:
    shared = counted(len(race.times), "shared run" if len(race.solvers) > 1 else "run")
    cutoffs = span(race.cutoffs.min(), race.cutoffs.max(), " s")
    left_out = f"; {race.left_out:,} that some solver lacks are left out" if race.left_out else ""
    return f"{shared} on {counted(len(race.instances), 'graph')}, cutoff {cutoffs}{left_out}."
