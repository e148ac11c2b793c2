"""Figures of exact solvers."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from kplexbench.analysis.facts import instance_facts
from kplexbench.analysis.figures.model import (
    MOST_CURVES,
    Chart,
    Cloud,
    Counts,
    Duel,
    Steps,
    split_evenly,
)
from kplexbench.analysis.metrics import SHORTEST_SECONDS, cumulative_counts, performance_ratios
from kplexbench.analysis.names import ORIGINALS, title_of
from kplexbench.analysis.race import Race, split_by_host
from kplexbench.analysis.results import ALL, Results

_MOST_DUELS = 9
_MOST_GROUPS = 5
_FEWEST_GRAPHS = 3


def in_chunks(title: str, names: Sequence[str], most: int = MOST_CURVES) -> dict[str, list[str]]:
    """As few panels as keep each readable."""
    chunks = split_evenly(names, most)
    if len(chunks) == 1:
        return {title: chunks[0]}
    return {f"{title} ({place} of {len(chunks)})": chunk for place, chunk in enumerate(chunks, 1)}


def _panel_groups(race: Race) -> dict[str, list[str]]:
    """A panel per host, and one where the other solvers meet the best of each host."""
    names = list(race.times.columns)
    families, others = split_by_host(names)
    if len(families) < 2 and len(names) <= MOST_CURVES:
        return {"" if others else title_of(ORIGINALS[next(iter(families))]): names}
    groups: dict[str, list[str]] = {}
    for host, family in families.items():
        groups |= in_chunks(title_of(ORIGINALS[host]), family)
    if others:
        title = "Best of each host, and others" if families else "Solvers by rank"
        groups |= in_chunks(title, race.ranked(_leaders(race)))
    return groups


def _leaders(race: Race) -> list[str]:
    families, others = split_by_host(list(race.times.columns))
    return [*(race.ranked(family)[0] for family in families.values()), *others]


def _sets_worth_a_figure(results: Results, race: Race) -> dict[str, set[str]]:
    """A stray graph or two from another set are no reason to draw everything three times."""
    sets = results.sets_of(race.instances)
    large = [name for name in sets if name != ALL and len(sets[name]) >= _FEWEST_GRAPHS]
    return sets if len(sets) == 1 or len(large) > 1 or results.grouping else {ALL: sets[ALL]}


def _solved_over_time(race: Race, title: str, names: Sequence[str], frame: Race) -> Steps:
    """`frame` sets the time axis, so that neighbouring panels have the same."""
    end = frame.cutoffs.max()
    start = max(SHORTEST_SECONDS, min(frame.times.to_numpy().min(), end / 10))
    curves = {name: cumulative_counts(race.times[name]) for name in names}
    y_label = f"Solved (of {len(race.times):,})"
    end = max(end, 10 * start)
    return Steps(title, "Time (s)", y_label, curves, start, end, len(race.times), counts=True)


def solved_vs_time(results: Results) -> Iterator[Chart]:
    for race in results.races:
        panels = [_solved_over_time(race, *group, race) for group in _panel_groups(race).items()]
        yield Chart("Runs solved within a given time.", panels)


def solved_vs_time_by_k(results: Results) -> Iterator[Chart]:
    for race in results.races:
        names, caption = list(race.times.columns), "Runs solved within a given time, for each k."
        if len(names) > MOST_CURVES:
            best = race.ranked(_leaders(race))[:MOST_CURVES]
            names = [name for name in names if name in best]
            caption += " Only the leading solvers are shown, at most one for each host."
        sets = _sets_worth_a_figure(results, race)
        for name, instances in sets.items():
            part = race.part(instances)
            prefix = "" if name == ALL else f"{name}, "
            panels = [
                _solved_over_time(part.part(k=k), f"{prefix}k = {k}", names, race) for k in part.ks
            ]
            if len(panels) > 1 or len(sets) > 1:
                yield Chart(caption, panels, name if len(sets) > 1 else "")


def portfolios(results: Results) -> Iterator[Chart]:
    for race in results.races:
        panels = []
        for name in race.portfolios:
            families, _ = split_by_host([*race.solvers, name])
            rivals = next((f for f in families.values() if name in f), race.solvers)
            members = results.selection.portfolios[name]
            others = race.ranked([solver for solver in rivals if solver not in (name, *members)])
            title = " + ".join(map(title_of, members)) if len(members) == 2 else name
            names = [*others[:1], name, *members][:MOST_CURVES]
            panels.append(_solved_over_time(race, title, names, race))
        if panels:
            caption = "Each portfolio, its members and the best other solver."
            yield Chart(f"{caption} A portfolio takes the time of its fastest member.", panels)


def solved_vs_k(results: Results) -> Iterator[Chart]:
    def panel(race: Race, title: str, names: Sequence[str]) -> Counts:
        parts = {k: race.part(k=k) for k in race.ks}
        solved = [part.solved() for part in parts.values()]
        curves = {name: [counts[name] for counts in solved] for name in names}
        totals = [len(part.times) for part in parts.values()]
        if len(set(totals)) == 1:
            return Counts(title, "k", f"Solved (of {totals[0]:,})", list(map(str, parts)), curves)
        ticks = [f"{k}\n({total:,})" for k, total in zip(parts, totals, strict=True)]
        return Counts(title, "k (runs)", "Solved", ticks, curves)

    caption = "Runs solved within the cutoff, for each k."
    for race in results.races:
        groups = _panel_groups(race)
        sets = {
            name: race.part(members)
            for name, members in _sets_worth_a_figure(results, race).items()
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


def profile(results: Results) -> Iterator[Chart]:
    for race in results.races:
        if len(race.solvers) > 1:
            panels = [
                profile_panel(title, race.times[names], "Share solved within τ")
                for title, names in _panel_groups(race).items()
            ]
            caption = "the share of all runs solved within a factor τ of the panel's fastest solver"
            yield Chart(f"Performance profiles: {caption}.", panels)


def scatter_time(results: Results) -> Iterator[Chart]:
    return _scatter(results, lambda race: race.times, "Time", "s", SHORTEST_SECONDS)


def scatter_tree(results: Results) -> Iterator[Chart]:
    def trees(race: Race) -> pd.DataFrame:
        counted = race.nodes.dropna(axis=1, how="all")
        return counted.mask(race.times[counted.columns] == np.inf, np.inf)

    return _scatter(results, trees, "Tree size", "nodes", 1)


def _scatter(
    results: Results, measure: Callable[[Race], pd.DataFrame], what: str, unit: str, floor: float
) -> Iterator[Chart]:
    for race in results.races:
        values = measure(race).clip(lower=floor)
        pairs = [p for p in race.pairs(results.selection.baseline) if set(p) <= set(values.columns)]
        caption = f"{what} of each run. Below the diagonal, the solver on the left axis is better."
        if len(pairs) > _MOST_DUELS:
            shown = race.ranked(_leaders(race))
            pairs = [pair for name in shown for pair in pairs if pair[0] == name][:_MOST_DUELS]
            caption += " Only the leading solvers are shown."
        finite = values.to_numpy()[np.isfinite(values.to_numpy())]
        if pairs and len(finite):
            end = max(finite.max(), race.cutoffs.max() if unit == "s" else 0, 10 * finite.min())
            yield Chart(
                caption,
                [
                    Duel(
                        "",
                        f"{title_of(baseline)} ({unit})",
                        f"{title_of(solver)} ({unit})",
                        solver,
                        values[baseline].to_numpy(),
                        values[solver].to_numpy(),
                        finite.min(),
                        end,
                    )
                    for solver, baseline in pairs
                ],
            )


def gap(results: Results) -> Iterator[Chart]:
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
