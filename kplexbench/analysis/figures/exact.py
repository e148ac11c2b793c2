"""Figures of exact solvers."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kplexbench.analysis.comparisons.exact import ExactComparison
from kplexbench.analysis.comparisons.metrics import (
    SHORTEST_SECONDS,
    cumulative_counts,
    performance_ratios,
)
from kplexbench.analysis.figures.grouping import exact_groups, foremost
from kplexbench.analysis.figures.model import (
    MOST_CURVES,
    TIME_LABEL,
    Chart,
    Cloud,
    Counts,
    Scatter,
    Steps,
)
from kplexbench.analysis.optima import instance_facts
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.sets import ALL
from kplexbench.analysis.tables.numbers import span

_MOST_SCATTERS = 9
_MOST_GROUPS = 5
_FEWEST_GRAPHS = 3
_SHORTEST_SHOWN = 1e-5  # seconds


def _sets_worth_a_figure(
    results: ProblemResults, comparison: ExactComparison
) -> dict[str, set[str]]:
    """A stray graph or two from another set are no reason to draw everything three times."""
    sets = results.sets_of(comparison.instances)
    large = [name for name in sets if name != ALL and len(sets[name]) >= _FEWEST_GRAPHS]
    return sets if len(sets) == 1 or len(large) > 1 or results.grouping else {ALL: sets[ALL]}


def _solved_over_time(
    comparison: ExactComparison, title: str, names: Sequence[str], frame: ExactComparison
) -> Steps:
    """`frame` sets the time axis, so that neighbouring panels have the same."""
    start, end = time_axis(frame.times.to_numpy(), frame.cutoffs.max())
    curves = {name: cumulative_counts(comparison.times[name]) for name in names}
    y_label = f"Solved (of {len(comparison.times):,})"
    return Steps(title, TIME_LABEL, y_label, curves, start, end, len(comparison.times), counts=True)


def time_axis(moments: NDArray[np.float64], cutoff: float) -> tuple[float, float]:
    """From just before the first moment at which a curve rises to just after the last."""
    moments = moments[np.isfinite(moments)].clip(min=_SHORTEST_SHOWN)
    if not len(moments):
        return max(cutoff, SHORTEST_SECONDS) / 10, max(cutoff, SHORTEST_SECONDS)
    last = moments.max()
    first = max(moments.min(), min(SHORTEST_SECONDS, last / 10))
    margin = max((last / first) ** 0.05, 1.1)
    return first / margin, max(last, min(last * margin, cutoff))


def _cutoff(comparison: ExactComparison) -> str:
    return f"The cutoff is {span(comparison.cutoffs.min(), comparison.cutoffs.max(), ' s')}."


def solved_vs_time(results: ProblemResults) -> Iterator[Chart]:
    for comparison in results.exact_comparisons:
        panels = [
            _solved_over_time(comparison, *group, comparison)
            for group in exact_groups(comparison).items()
        ]
        yield Chart(f"Runs solved within a given time. {_cutoff(comparison)}", panels)


def solved_vs_time_by_k(results: ProblemResults) -> Iterator[Chart]:
    for comparison in results.exact_comparisons:
        names, caption = (
            list(comparison.times.columns),
            f"Runs solved within a given time, for each k. {_cutoff(comparison)}",
        )
        if len(names) > MOST_CURVES:
            best = foremost(comparison, MOST_CURVES)
            names = [name for name in names if name in best]
            caption += " Only the leading solvers are shown, at most one for each host."
        sets = _sets_worth_a_figure(results, comparison)
        for name, instances in sets.items():
            part = comparison.part(instances)
            prefix = "" if name == ALL else f"{results.set_title(name)}, "
            panels = [
                _solved_over_time(part.part(k=k), f"{prefix}k = {k}", names, comparison)
                for k in part.ks
            ]
            if len(panels) > 1 or len(sets) > 1:
                yield Chart(caption, panels, name if len(sets) > 1 else "")


def portfolios(results: ProblemResults) -> Iterator[Chart]:
    for comparison in results.exact_comparisons:
        panels = []
        for name in comparison.portfolios:
            families, _ = comparison.index.split_by_host([*comparison.solvers, name])
            rivals = next((f for f in families.values() if name in f), comparison.solvers)
            members = results.selection.portfolios[name]
            others = comparison.ranked(
                [solver for solver in rivals if solver not in (name, *members)]
            )
            others.sort(key=lambda solver: solver not in results.index.ours)
            title = " + ".join(map(results.index.title, members)) if len(members) == 2 else name
            names = [*others[:1], name, *members][:MOST_CURVES]
            panels.append(_solved_over_time(comparison, title, names, comparison))
        if panels:
            caption = "Each portfolio, its members and the best other solver."
            yield Chart(f"{caption} A portfolio takes the time of its fastest member.", panels)


def solved_vs_k(results: ProblemResults) -> Iterator[Chart]:
    def panel(comparison: ExactComparison, title: str, names: Sequence[str]) -> Counts:
        parts = {k: comparison.part(k=k) for k in comparison.ks}
        solved = [part.solved() for part in parts.values()]
        curves = {name: [counts[name] for counts in solved] for name in names}
        totals = [len(part.times) for part in parts.values()]
        if len(set(totals)) == 1:
            return Counts(title, "k", f"Solved (of {totals[0]:,})", list(map(str, parts)), curves)
        ticks = [f"{k}\n({total:,})" for k, total in zip(parts, totals, strict=True)]
        return Counts(title, "k (runs)", "Solved", ticks, curves)

    for comparison in results.exact_comparisons:
        caption = f"Runs solved for each k. {_cutoff(comparison)}"
        groups = exact_groups(comparison)
        sets = {
            name: comparison.part(members)
            for name, members in _sets_worth_a_figure(results, comparison).items()
        }
        if len(groups) == 1:
            (names,) = groups.values()
            titles = {
                name: "" if [name] == list(sets) == [ALL] else results.set_title(name)
                for name in sets
            }
            yield Chart(caption, [panel(part, titles[name], names) for name, part in sets.items()])
            continue
        for name, part in sets.items():
            suffix = "" if name == ALL else f", {results.set_title(name)}"
            panels = [panel(part, title + suffix, names) for title, names in groups.items()]
            yield Chart(caption, panels, name if len(sets) > 1 else "")


def profile_panel(title: str, times: pd.DataFrame, y_label: str) -> Steps:
    ratios = performance_ratios(times)
    counts = {name: cumulative_counts(ratios[name]) for name in ratios.columns}
    curves = {name: (x, y / len(ratios)) for name, (x, y) in counts.items()}
    end = 1.5 * max([2, *(x[-1] for x, _ in curves.values() if len(x))])
    return Steps(title, "Factor τ over the fastest", y_label, curves, 1, end, 1)


def profile(results: ProblemResults) -> Iterator[Chart]:
    for comparison in results.exact_comparisons:
        if len(comparison.solvers) > 1:
            panels = [
                profile_panel(title, comparison.times[names], "Share solved within τ")
                for title, names in exact_groups(comparison).items()
            ]
            caption = "the share of all runs solved within a factor τ of the panel's fastest solver"
            yield Chart(f"Performance profiles: {caption}.", panels)


def scatter_time(results: ProblemResults) -> Iterator[Chart]:
    return _scatter(results, lambda comparison: comparison.times, "Time", "s", SHORTEST_SECONDS)


def scatter_tree(results: ProblemResults) -> Iterator[Chart]:
    def trees(comparison: ExactComparison) -> pd.DataFrame:
        counted = comparison.nodes.dropna(axis=1, how="all")
        return counted.mask(comparison.times[counted.columns] == np.inf, np.inf)

    return _scatter(results, trees, "Tree size", "nodes", 1)


def _scatter(
    results: ProblemResults,
    measure: Callable[[ExactComparison], pd.DataFrame],
    what: str,
    unit: str,
    floor: float,
) -> Iterator[Chart]:
    for comparison in results.exact_comparisons:
        values = measure(comparison).clip(lower=floor)
        pairs = [
            pair
            for pair in comparison.pairs(results.selection.baseline)
            if {*pair} <= {*values.columns} and (unit == "s" or results.index.count_alike(*pair))
        ]
        caption = f"{what} of each run. Below the diagonal, the solver on the left axis is better."
        if len(pairs) > _MOST_SCATTERS:
            shown = foremost(comparison, len(values.columns))
            pairs = [pair for name in shown for pair in pairs if pair[0] == name][:_MOST_SCATTERS]
            caption += " Only the leading solvers are shown."
        finite = values.to_numpy()[np.isfinite(values.to_numpy())]
        if pairs and len(finite):
            end = max(
                finite.max(), comparison.cutoffs.max() if unit == "s" else 0, 10 * finite.min()
            )
            yield Chart(
                caption,
                [
                    Scatter(
                        "",
                        f"{results.index.title(baseline)} ({unit})",
                        f"{results.index.title(solver)} ({unit})",
                        solver,
                        values[baseline].to_numpy(),
                        values[solver].to_numpy(),
                        finite.min(),
                        end,
                    )
                    for solver, baseline in pairs
                ],
            )


def gap(results: ProblemResults) -> Iterator[Chart]:
    facts = instance_facts(results.runs).dropna().reset_index().astype({"graph_vertices": float})
    if facts.empty:
        return
    groups = {f"k = {k}": own for k, own in facts.groupby("k")}
    if len(groups) > _MOST_GROUPS:
        groups = {"every k": facts}
    measures = {"Degeneracy d": facts["degeneracy"], "log₂ n": np.log2(facts["graph_vertices"])}
    panels = [
        Cloud(
            "",
            x_label,
            "Gap d + k − ω",
            {
                name: (x[own.index].to_numpy(), own["gap"].to_numpy())
                for name, own in groups.items()
            },
        )
        for x_label, x in measures.items()
    ]
    yield Chart("The degeneracy gap of each solved instance. The grey line is y = x.", panels)
