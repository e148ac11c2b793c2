"""Heuristics in summary: the counts of the Nukplex paper's Tables 2 and 3."""

from collections.abc import Iterator

from kplexbench.analysis.comparisons import metrics
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.tables.model import (
    Cell,
    Column,
    Table,
    embolden,
    label,
    number,
    text_columns,
)
from kplexbench.analysis.tables.numbers import seconds, thousandths


def quality_counts(results: ProblemResults) -> Iterator[Table]:
    for comparison in results.heuristic_comparisons:
        rows: list[list[Cell]] = []
        for name, instances in results.sets_of(comparison.instances).items():
            part, start = comparison.part(instances), len(rows)
            best, mean, runs = part.best_counts(), part.mean_counts(), part.runs.groupby("solver")
            times, cutoffs = runs["time_to_best"].mean(), runs["cutoff"].max()
            seeds = runs["seed"].nunique()
            rows += [
                [
                    *map(label, (name, solver)),
                    *map(number, (len(part.best), best[solver], mean.get(solver))),
                    number(times[solver] if solver in comparison.heuristics else None, seconds),
                    number(seeds[solver]),
                    number(cutoffs[solver], "{:g}".format),
                ]
                for solver in part.best.columns
            ]
            for column in (3, 4):
                embolden(rows, [(row, column) for row in range(start, len(rows))], max)
        names = ["instances", "#max", "#avg", "time to best", "seeds", "cutoff"]
        yield Table(
            "Solution quality",
            [*text_columns("set", "solver"), *map(Column, names)],
            rows,
            "Wins are the instances (a graph and a k) where no solver has a larger best size, or "
            "no heuristic a larger mean size over the seeds. Time to best is the mean time to a "
            "run's own best solution, in seconds.",
            keys=2,
        )


def wins(results: ProblemResults) -> Iterator[Table]:
    for comparison in results.heuristic_comparisons:
        baseline = results.selection.baseline or comparison.heuristics[0]
        rivals = [solver for solver in comparison.best.columns if solver != baseline]
        if baseline not in comparison.best.columns or not rivals:
            continue
        rows, p_values = [], []
        for name, instances in results.sets_of(comparison.instances).items():
            part = comparison.part(instances)
            for rival in rivals:
                best, mean = (sizes[baseline] - sizes[rival] for sizes in (part.best, part.mean))
                tied = mean[best == 0]
                counts = [len(best), *(x.sum() for x in (best > 0, best < 0, tied > 0, tied < 0))]
                rows.append([*map(label, (name, baseline, rival)), *map(number, counts)])
                p_values.append(metrics.paired_p_value(mean))
        for row, *own in zip(rows, p_values, metrics.holm(p_values), strict=True):
            row += [number(p, thousandths) for p in own]
        tests = [Column("p", printed=False), Column("p holm")]
        outcomes = [Column(n, group) for group in ("best", "mean") for n in ("#better", "#worse")]
        yield Table(
            "Wins and losses",
            [*text_columns("set", "baseline", "solver"), Column("instances"), *outcomes, *tests],
            rows,
            "Instances where the baseline's best size is better or worse than the solver's, and, "
            "where the best sizes tie, its mean size. p is from Wilcoxon's signed-rank test of the "
            "mean sizes over graphs, with Holm's correction for the rows.",
            keys=3,
        )
