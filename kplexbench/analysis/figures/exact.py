"""Figures of exact solvers."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from kplexbench.analysis.comparisons.exact import ExactComparison
from kplexbench.analysis.comparisons.metrics import (
    SHORTEST_SECONDS,
    cumulative_counts,
    performance_ratios,
)
from kplexbench.analysis.figures.model import (
    MOST_CURVES,
    Chart,
    Cloud,
    Counts,
    Scatter,
    Steps,
    split_evenly,
)
from kplexbench.analysis.optima import instance_facts
from kplexbench.analysis.problem_results import ALL, ProblemResults

_MOST_SCATTERS = 9
_MOST_GROUPS = 5
_FEWEST_GRAPHS = 3


def in_chunks(title: str, names: Sequence[str], most: int = MOST_CURVES) -> dict[str, list[str]]:
    """As few panels as keep each readable."""
    chunks = split_evenly(names, most)
    if len(chunks) == 1:
        return {title: chunks[0]}
    return {f"{title} ({place} of {len(chunks)})": chunk for place, chunk in enumerate(chunks, 1)}


def _panel_groups(comparison: ExactComparison) -> dict[str, list[str]]:
    """A panel per host, and one where the other solvers meet the best of each host."""
    names = list(comparison.times.columns)
    families, others = comparison.index.split_by_host(names)
    if len(families) < 2 and len(names) <= MOST_CURVES:
        return {"" if others else comparison.index.host_title(next(iter(families))): names}
    groups: dict[str, list[str]] = {}
    for host, family in families.items():
        groups |= in_chunks(comparison.index.host_title(host), family)
    if others:
        title = "Best of each host, and others" if families else "Solvers by rank"
        groups |= in_chunks(title, comparison.ranked(_leaders(comparison)))
    return groups


def _leaders(comparison: ExactComparison) -> list[str]:
    families, others = comparison.index.split_by_host(list(comparison.times.columns))
    return [*(comparison.ranked(family)[0] for family in families.values()), *others]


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
    end = frame.cutoffs.max()
    start = max(SHORTEST_SECONDS, min(frame.times.to_numpy().min(), end / 10))
    curves = {name: cumulative_counts(comparison.times[name]) for name in names}
    y_label = f"Solved (of {len(comparison.times):,})"
    end = max(end, 10 * start)
    return Steps(title, "Time (s)", y_label, curves, start, end, len(comparison.times), counts=True)


def solved_vs_time(results: ProblemResults) -> Iterator[Chart]:
    for comparison in results.exact_comparisons:
        panels = [
            _solved_over_time(comparison, *group, comparison)
            for group in _panel_groups(comparison).items()
        ]
        yield Chart("Runs solved within a given time.", panels)


def solved_vs_time_by_k(results: ProblemResults) -> Iterator[Chart]:
    for comparison in results.exact_comparisons:
        names, caption = (
            list(comparison.times.columns),
            "Runs solved within a given time, for each k.",
        )
        if len(names) > MOST_CURVES:
            best = comparison.ranked(_leaders(comparison))[:MOST_CURVES]
            names = [name for name in names if name in best]
            caption += " Only the leading solvers are shown, at most one for each host."
        sets = _sets_worth_a_figure(results, comparison)
        for name, instances in sets.items():
            part = comparison.part(instances)
            prefix = "" if name == ALL else f"{name}, "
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

    caption = "Runs solved within the cutoff, for each k."
    for comparison in results.exact_comparisons:
        groups = _panel_groups(comparison)
        sets = {
            name: comparison.part(members)
            for name, members in _sets_worth_a_figure(results, comparison).items()
        }
        if len(groups) == 1:
            (names,) = groups.values()
            titles = {name: "" if [name] == list(sets) == [ALL] else name for name in sets}
            yield Chart(caption, [panel(part, titles[name], names) for name, part in sets.items()])
            continue
        for name, part in sets.items():
            suffix = "" if name == ALL else f", {name}"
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
                for title, names in _panel_groups(comparison).items()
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
            p for p in comparison.pairs(results.selection.baseline) if set(p) <= set(values.columns)
        ]
        caption = f"{what} of each run. Below the diagonal, the solver on the left axis is better."
        if len(pairs) > _MOST_SCATTERS:
            shown = comparison.ranked(_leaders(comparison))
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
