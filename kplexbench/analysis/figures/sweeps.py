"""Time, tree size and solution size against a swept parameter, the density or the graph's size."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from kplexbench.analysis.comparisons.metrics import SHORTEST_SECONDS, Curve
from kplexbench.analysis.figures.grouping import in_chunks
from kplexbench.analysis.figures.model import TIME_LABEL, Chart, Lines
from kplexbench.analysis.namesakes import CASE
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.catalog.random_families import density_of
from kplexbench.results.record import FAILED
from kplexbench.values import UnexpectedError, real

_BAND = "Each point is the median of its runs, and the band spans their quartiles."
_UNSOLVED = f"{_BAND} An unsolved run counts as the largest, and a curve ends where half are."


class _Axis(NamedTuple):
    name: str
    runs: pd.DataFrame  # with the columns `x`, `curve` and `panel`


def sweep_time(results: ProblemResults) -> Iterator[Chart]:
    runs = results.runs[results.runs["exact"]]
    times = runs["seconds"].clip(lower=SHORTEST_SECONDS).where(runs["solved"], np.inf)
    return _charts(runs.assign(y=times), TIME_LABEL, _UNSOLVED, log_y=True)


def sweep_tree(results: ProblemResults) -> Iterator[Chart]:
    runs = results.runs[results.runs["exact"]]
    runs = runs[runs["nodes"].notna() | ~runs["solved"]]
    trees = runs["nodes"].astype("float64").clip(lower=1).where(runs["solved"], np.inf)
    note = _UNSOLVED
    if runs["solver_tree"].nunique() > 1:
        note += " Each search counts nodes in its own way, and so has a figure of its own."
    for _, own in runs.assign(y=trees).groupby("solver_tree"):
        yield from _charts(own, "Tree size", note, log_y=True)


def sweep_size(results: ProblemResults) -> Iterator[Chart]:
    sound = results.runs[~results.runs["status"].isin(FAILED)]
    shares = 100 * sound["size"] / sound.groupby(CASE)["size"].transform("max").clip(lower=1)
    runs = sound.assign(y=shares)[sound["solver"].isin(results.heuristics)]
    return _charts(runs, "Size (% of the best)", _BAND, log_y=False)


def _charts(runs: pd.DataFrame, y_label: str, note: str, log_y: bool) -> Iterator[Chart]:
    for axis in (*_parameter_axes(runs), *_family_axes(runs)) if len(runs) else ():
        panels = []
        for (k, panel), own in axis.runs.groupby(["k", "panel"]):
            curves = {str(name): _quartiles(points) for name, points in own.groupby("curve")}
            drawn = [name for name, (curve, _) in curves.items() if len(curve[0])]
            title = ", ".join(filter(None, [f"k = {k}", str(panel)]))
            for heading, names in in_chunks(title, drawn).items() if drawn else ():
                series, bands = ({name: curves[name][part] for name in names} for part in (0, 1))
                panels.append(Lines(heading, axis.name, y_label, series, bands, log_y))
        if panels:
            yield Chart(f"{y_label} against {axis.name.lower()}. {note}", panels, axis.name)


def _quartiles(points: pd.DataFrame) -> tuple[Curve, Curve]:
    """Each is the value of a run, since none can lie between a time and a timeout."""
    by_x = points.groupby("x")["y"]
    low, median, high = (
        by_x.quantile(0.25, "lower"),
        *(by_x.quantile(q, "higher") for q in (0.5, 0.75)),
    )
    shown = median < np.inf
    high = high.where(high < np.inf, points["y"].where(points["y"] < np.inf).max())
    x, *ys = (np.asarray(each[shown], np.float64) for each in (median.index, median, low, high))
    return (x, ys[0]), (ys[1], ys[2])


def _parameter_axes(runs: pd.DataFrame) -> Iterator[_Axis]:
    """A solver's other settings stay in the name of its curve."""
    named = runs.drop_duplicates("solver").set_index("solver")["parameters"]
    for name in dict.fromkeys(name for own in named for name in own):
        xs = {solver: _number(own.get(name)) for solver, own in named.items()}
        curves = {solver: _without(str(solver), name) for solver in xs}
        own = runs.assign(x=runs["solver"].map(xs), curve=runs["solver"].map(curves), panel="")
        own = own[own["x"].notna()]
        if len(swept := own[own.groupby("curve")["x"].transform("nunique") > 1]):
            yield _Axis(name, swept)


def _number(value: object) -> float | None:
    try:
        return None if isinstance(value, bool) else real(value)
    except UnexpectedError:
        return None


def _without(label: str, parameter: str) -> str:
    stem, _, settings = label.partition(" [")
    kept = [
        each for each in settings[:-1].split(" ") if each and not each.startswith(f"{parameter}=")
    ]
    return f"{stem} [{' '.join(kept)}]" if kept else stem


def _family_axes(runs: pd.DataFrame) -> Iterator[_Axis]:
    runs = runs.assign(density=runs["instance"].map(density_of), curve=runs["solver"])
    runs = runs[runs["density"].notna()].astype({"density": float, "graph_vertices": float})
    for name, x, other, fixed in (
        ("Density", "density", "graph_vertices", "n = {:g}"),
        ("Vertices", "graph_vertices", "density", "density {:g}"),
    ):
        own = runs.assign(x=runs[x], panel=runs[other].map(fixed.format))
        if len(swept := own[own.groupby(["k", "panel"])["x"].transform("nunique") > 1]):
            yield _Axis(name, swept)
