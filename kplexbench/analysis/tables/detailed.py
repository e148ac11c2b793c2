"""The papers' tables with a row for each instance."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import pandas as pd

from kplexbench.analysis.comparisons.heuristic import with_time_to_best
from kplexbench.analysis.frame import statistic
from kplexbench.analysis.namesakes import CASE
from kplexbench.analysis.optima import instance_facts
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.tables.model import BLANK, Cell, Table, label, marked, number
from kplexbench.analysis.tables.numbers import (
    in_units,
    power_of_ten,
    seconds,
    significant,
    span,
    whole,
)
from kplexbench.analysis.tables.side_by_side import Measure, Run, SideBySide, median_runs
from kplexbench.results.record import FAILED

_UNSOLVED = "–"
_LEGEND = f"Times are in seconds, {_UNSOLVED} is a timeout, and a blank is a missing run."


def _field(name: str, style: Callable[[float], str] = whole) -> Callable[[Run], Cell]:
    return lambda run: number(run[name], style)


def _statistic(key: str, style: Callable[[float], str] = whole) -> Callable[[Run], Cell]:
    def cell(run: Run) -> Cell:
        value = run["stats"].get(key)
        return number(value, style) if isinstance(value, int | float) else BLANK

    return cell


def _if_solved(cell: Callable[[Run], Cell]) -> Callable[[Run], Cell]:
    return lambda run: cell(run) if run["solved"] else Cell(None, _UNSOLVED)


def _time(run: Run) -> Cell:
    if run["solved"] or run["status"] == "feasible":
        return marked(number(run["seconds"], seconds), run["starved"])
    return marked(
        Cell(None, _UNSOLVED if run["status"] == "timeout" else run["status"]), run["starved"]
    )


def _size(run: Run) -> Cell:
    if run["status"] in FAILED:
        return Cell(None, _UNSOLVED)
    if run["status"] == "infeasible":
        return Cell(None, f"<{run['min_size']}")
    return Cell(run["size"], f"{run['size']}{'*' if run['status'] == 'optimal' else ''}")


def optimum_cell(lower: float, upper: float) -> Cell:
    if lower == upper:
        return number(lower)
    text = f"≥{lower:.0f}" if upper == float("inf") else f"[{lower:.0f}, {upper:.0f}]"
    return Cell(text, text)


_TIME = Measure("Time", _time, min)
_GRAPH = [Measure("|V|", _field("graph_vertices")), Measure("|E|", _field("graph_edges"))]


def _tree(results: ProblemResults) -> Measure:
    style = in_units(results.style.tree_unit)
    return Measure("Tree", _if_solved(_field("nodes", style)), min, within_search=True)


def _tree_note(results: ProblemResults) -> str:
    unit = results.style.tree_unit
    return "Tree counts search nodes" + (
        f", in units of {power_of_ten(unit)}." if unit > 1 else "."
    )


def _with_trees(results: ProblemResults, layout: SideBySide, solvers: list[str]) -> Table:
    table = layout.table(results, median_runs(results.runs, solvers))
    return replace(table, unit=_tree_note(results) if results.style.tree_unit > 1 else "")


def _range(name: str, low: str, high: str, style: Callable[[float], str]) -> Measure:
    def cell(run: Run) -> Cell:
        if pd.isna(run[low]):
            return BLANK
        is_open = run["solved_copies"] < run["copies"]
        return label(f"{style(run[low])} to {'unsolved' if is_open else style(run[high])}")

    return Measure(name, cell)


def counters(results: ProblemResults) -> Iterator[Table]:
    keys = dict.fromkeys(key for stats in results.runs["stats"] for key in stats)
    measures = [
        Measure(key, _statistic(key, _count)) for key in keys if not key.endswith("seconds")
    ]
    if measures:
        layout = SideBySide("Counters", "Each solver's own statistics.", measures)
        yield layout.table(results, median_runs(results.runs, results.solvers))


def _count(value: float) -> str:
    return whole(value) if float(value).is_integer() else significant(value)


def trees(results: ProblemResults) -> Iterator[Table]:
    def percent(run: Run) -> Cell:
        if not results.index.mixes_classes(run["solver"]):
            return BLANK
        return _if_solved(_statistic("percent", "{:.1f}%".format))(run)

    note = f"{_tree_note(results)} The best of each host is bold. {_LEGEND}"
    if any(map(results.index.mixes_classes, _solvers_with(results, "percent"))):
        note += " Percent is how often the bound chose a colour class over a partition class."
    if results.exact_solvers:
        measures = [_tree(results), _TIME, Measure("Percent", percent)]
        if "copies" in results.runs:
            style = in_units(results.style.tree_unit)
            measures[1:2] = [_range("Trees", "fewest_nodes", "most_nodes", style), _TIME]
            measures[3:3] = [_range("Times", "shortest", "longest", seconds)]
            note += " Tree and Time are medians over shuffles and repeats, beside their ranges."
        layout = SideBySide("Search trees and times", note, measures)
        yield _with_trees(results, layout, results.exact_solvers)


def searches(results: ProblemResults) -> Iterator[Table]:
    tree = Measure("Tree", _field("nodes", in_units(results.style.tree_unit)))
    measures = [Measure("Size", _size), _TIME, tree]
    note = f"Unfinished runs are included, and * is optimal. {_tree_note(results)} {_LEGEND}"
    if results.exact_solvers:
        layout = SideBySide("Sizes, times and trees", note, measures)
        yield _with_trees(results, layout, results.exact_solvers)


def reductions(results: ProblemResults) -> Iterator[Table]:
    measures = [
        Measure("|V′|", _statistic("reduced_vertices"), min),
        Measure("|E′|", _statistic("reduced_edges"), min),
        _tree(results),
        _TIME,
    ]
    note = f"|V′| and |E′| are what preprocessing leaves. {_tree_note(results)} {_LEGEND}"
    if solvers := _solvers_with(results, "reduced_vertices"):
        layout = SideBySide("Reduced graphs", note, measures, _GRAPH)
        yield _with_trees(results, layout, solvers)


def gaps(results: ProblemResults) -> Iterator[Table]:
    facts = [
        *_GRAPH,
        Measure("d", _field("degeneracy")),
        Measure("ω", lambda run: optimum_cell(run["lower"], run["upper"])),
        Measure("gap", _field("gap")),
    ]
    factor = Measure("γ", _if_solved(_statistic("branching_factor", "{:.2f}".format)))
    note = (
        "The gap is d + k − ω, for the degeneracy d and the optimum ω. γ is the average "
        f"branching factor. {_LEGEND}"
    )
    if results.problem == "kplex" and _solvers_with(results, "degeneracy"):
        known = instance_facts(results.runs)[["degeneracy", "lower", "upper", "gap"]]
        runs = median_runs(results.runs, results.exact_solvers).join(known, on=CASE)
        yield SideBySide("Degeneracy gaps", note, [factor, _TIME], facts).table(results, runs)


def root_bounds(results: ProblemResults) -> Iterator[Table]:
    def bound(run: Run) -> Cell:
        return Cell(None, _UNSOLVED) if _time(run).value is None else number(run["upper_bound"])

    measures = [Measure("Bound", bound, min), replace(_TIME, best=None)]
    if results.root_bounds:
        layout = SideBySide("Upper bounds on the whole graph", _LEGEND, measures)
        yield layout.table(results, median_runs(results.runs, results.root_bounds))


def sizes(results: ProblemResults) -> Iterator[Table]:
    if not results.heuristics:
        return
    runs = with_time_to_best(results.runs[results.runs["solver"].isin(results.heuristics)])
    means = runs.groupby([*CASE, "solver"], as_index=False).agg(
        best=("size", "max"),
        mean=("size", "mean"),
        time=("time_to_best", "mean"),
        total=("seconds", "mean"),
        runs=("size", "size"),
        starved=("starved", "any"),
    )
    fewest, most = means["runs"].min(), means["runs"].max()
    telling = {
        Measure("Best", _field("best"), max): True,
        Measure("Mean", _field("mean", "{:.2f}".format), max): most > 1,
        Measure("To best", lambda run: marked(number(run["time"], seconds), run["starved"])): True,
        Measure("Total", _field("total", seconds)): (runs["seconds"] < runs["cutoff"]).all(),
        Measure("Runs", _field("runs")): fewest < most,
    }
    note = (
        f"Seeds per instance: {span(fewest, most)}. To best is the mean time to a run's own best "
        "solution, in seconds. A failed run has size 0, and a blank is a missing run."
    )
    measures = [measure for measure, shown in telling.items() if shown]
    yield SideBySide("Solution sizes", note, measures).table(results, means)


def _solvers_with(results: ProblemResults, key: str) -> list[str]:
    having = set(results.runs.loc[statistic(results.runs, key).notna(), "solver"].unique())
    return [solver for solver in results.exact_solvers if solver in having]
