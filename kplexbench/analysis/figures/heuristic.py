"""Figures of heuristics."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kplexbench.analysis.comparisons.heuristic import HeuristicComparison
from kplexbench.analysis.comparisons.metrics import SHORTEST_SECONDS, Curve
from kplexbench.analysis.figures.exact import profile_panel, time_axis
from kplexbench.analysis.figures.grouping import in_chunks, styled_groups
from kplexbench.analysis.figures.model import MOST_CURVES, TIME_LABEL, Chart, Steps
from kplexbench.analysis.namesakes import CASE
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.sets import ALL

_MOST_INSTANCES = 6
_SAMPLES = 200


def _panel_groups(comparison: HeuristicComparison, title: str) -> dict[str, list[str]]:
    """Each panel repeats the first heuristic, so that all the others can be held against it."""
    first, *others = comparison.heuristics
    if len(others) < MOST_CURVES:
        return {title: comparison.heuristics}
    return {
        name: [first, *rest] for name, rest in in_chunks(title, others, MOST_CURVES - 3).items()
    }


def _by_set(
    results: ProblemResults, comparison: HeuristicComparison
) -> Iterator[tuple[str, HeuristicComparison, list[str]]]:
    sets = results.sets_of(comparison.instances)
    for name, instances in sets.items():
        if name != ALL or len(sets) == 1:
            styled, heading = (
                styled_groups(comparison.heuristics, results.index),
                results.set_title(name),
            )
            groups = {
                f"{heading}: {own}" if own.strip() else heading + own: names
                for own, names in styled.items()
            }
            for title, names in (groups or _panel_groups(comparison, heading)).items():
                yield title, comparison.part(instances), names


def quality_profile(results: ProblemResults) -> Iterator[Chart]:
    for comparison in results.heuristic_comparisons:
        if len(comparison.heuristics) > 1:
            panels = [
                profile_panel(title, part.times_to_target()[names], "Share reached within τ")
                for title, part, names in _by_set(results, comparison)
            ]
            yield Chart(
                "Performance profiles for reaching the largest size that any heuristic found. "
                "The time is that of all seeds, per seed that reached it.",
                panels,
            )


def size_vs_time(results: ProblemResults) -> Iterator[Chart]:
    for comparison in results.heuristic_comparisons:
        panels = [
            _growth(
                title, "Mean size (% of the best)", part, names, 100 / part.targets().clip(lower=1)
            )
            for title, part, names in _by_set(results, comparison)
        ]
        caption = "A curve starts once all its runs have a solution; runs without any are left out."
        yield Chart(f"Solution size against time, over all instances and seeds. {caption}", panels)
        names = [
            name for name in comparison.heuristics if name in comparison.ranked()[:MOST_CURVES]
        ]
        slowest = (
            comparison.runs.loc[comparison.targets().index].groupby(CASE)["time_to_best"].mean()
        )
        panels = [
            _growth(f"{instance}, k = {k}", "Mean size", comparison.part([instance], k), names)
            for instance, k in sorted(slowest.nlargest(_MOST_INSTANCES).index)
        ]
        yield Chart(
            f"Solution size against time where the last improvement comes latest. {caption}",
            panels,
            "hardest",
        )


def _growth(
    title: str,
    y_label: str,
    comparison: HeuristicComparison,
    names: list[str],
    scales: "pd.Series[float] | None" = None,
) -> Steps:
    runs = comparison.runs[comparison.runs["solver"].isin(names) & (comparison.runs["size"] > 0)]
    runs = runs.assign(scale=1.0 if scales is None else scales)
    _, end = time_axis(runs["time_to_best"].to_numpy(), max([0, *runs["seconds"]]))
    end = max(end, 2 * SHORTEST_SECONDS)
    times = np.geomspace(SHORTEST_SECONDS, end, _SAMPLES)
    curves = {name: _mean_size(runs[runs["solver"] == name], times) for name in names}
    start = min([end / 2, *(x[0] for x, _ in curves.values() if len(x))])
    top = max([0, *(runs["size"] * runs["scale"])])
    return Steps(title, TIME_LABEL, y_label, curves, start, end, top, from_zero=False)


def _mean_size(runs: pd.DataFrame, times: "np.typing.NDArray[np.float64]") -> Curve:
    moments, gains, ready = [], [], 0.0 if len(runs) else np.inf
    for steps, seconds, size, scale in runs[
        ["improvements", "seconds", "size", "scale"]
    ].to_numpy():
        steps, previous = steps or [(seconds, size)], 0
        ready = max(ready, steps[0][0])
        for moment, reached in steps:
            moments.append(moment)
            gains.append((reached - previous) * scale)
            previous = reached
    slots = np.searchsorted(times, moments).clip(max=len(times) - 1)
    means = np.bincount(slots, gains, len(times)).cumsum() / max(len(runs), 1)
    return times[times >= ready], means[times >= ready]
