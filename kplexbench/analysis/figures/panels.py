"""Draws each kind of panel on matplotlib axes."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from kplexbench.analysis.figures.looks import Look
from kplexbench.analysis.figures.model import Cloud, Counts, Lines, Panel, Scatter, Steps
from kplexbench.analysis.tables.numbers import power_of_ten
from kplexbench.errors import InputError
from kplexbench.values import Settings
from kplexbench.wording import printable

_MARKERS_PER_CURVE = 5
_MOST_MARKERS = 12
_LOGARITHMIC_FROM = 20  # the ratio of the ends of an axis
_MOST_VECTOR_POINTS = 500
_TICK_DIGITS = ((1, 1.5, 2, 3, 5), (1, 2, 5), (1, 3), (1,))
_GUIDE = "#8a8a8a"


def draw_panel(axes: Axes, panel: Panel, looks: Mapping[str, Look]) -> None:
    match panel:
        case Steps():
            _steps(axes, panel, looks)
        case Counts():
            _counts(axes, panel, looks)
        case Scatter():
            _scatter(axes, panel, looks[panel.solver])
        case Cloud():
            _cloud(axes, panel, looks)
        case Lines():
            _lines(axes, panel, looks)


def restyle_axes(axes: Axes, given: Settings) -> None:
    """Apply a style's labels, scales and ranges."""
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        label, scale, ends = (given.get(f"{name}_{key}") for key in ("label", "scale", "range"))
        if label:
            axis.set_label_text(printable(label))
        is_log = (scale or axis.get_scale()) == "log"
        if ends and is_log and ends[0] <= 0:
            raise InputError(f"[style]: a logarithmic axis needs a positive {name}_range")
        if scale and scale != axis.get_scale():
            axes.set(**{f"{name}scale": scale})
            axes.autoscale(axis="x" if name == "x" else "y")
        if ends:
            axes.set(**{f"{name}lim": ends})
        if is_log and (scale or ends):
            _log_ticks(axis, *axis.get_view_interval())


def _steps(axes: Axes, panel: Steps, looks: Mapping[str, Look]) -> None:
    lowest = panel.top
    # The scale starts where every curve has, or one early, poor value would flatten the rest.
    firsts = [x[0] for x, _ in panel.series.values() if len(x) and not panel.from_zero]
    all_started = max([panel.start, *firsts])
    for place, (name, (x, y)) in enumerate(panel.series.items()):
        start = panel.start if panel.from_zero or not len(x) else max(panel.start, x[0])
        # Each curve's markers sit a little further along the axis, so that none hides another.
        shares = (
            np.arange(_MARKERS_PER_CURVE) + (place + 0.5) / len(panel.series)
        ) / _MARKERS_PER_CURVE
        marks = panel.start * (panel.end / panel.start) ** shares
        points = np.unique(np.concatenate([[start, panel.end], x, marks]))
        points = points[points >= start]
        heights = np.concatenate([[0 if panel.from_zero else np.nan], y])
        heights = heights[np.searchsorted(x, points, side="right")]
        axes.plot(
            points,
            heights,
            drawstyle="steps-post",
            markevery=np.isin(points, marks).tolist(),
            zorder=3 - place / 100,
            **looks[name].line(),
        )
        lowest = np.fmin(lowest, heights[np.searchsorted(points, all_started, side="right") - 1])
    axes.set_xscale("log")
    axes.set_xlim(panel.start, panel.end)
    _log_ticks(axes.xaxis, panel.start, panel.end)
    _fit_height(axes, lowest, panel.top, 1 if panel.counts else panel.top / 20, panel.counts)


def _counts(axes: Axes, panel: Counts, looks: Mapping[str, Look]) -> None:
    for place, (name, counts) in enumerate(panel.series.items()):
        # Equal counts are common, so each curve is set off sideways a little.
        shift = (place - (len(panel.series) - 1) / 2) * min(
            0.02 * len(counts), 0.24 / len(panel.series)
        )
        axes.plot(
            np.arange(len(counts)) + shift, counts, zorder=3 - place / 100, **looks[name].line()
        )
    every = math.ceil(len(panel.ticks) / 12)
    axes.set_xticks(range(0, len(panel.ticks), every), panel.ticks[::every])
    axes.set_xlim(-0.4, len(panel.ticks) - 0.6)
    values = np.array(list(panel.series.values()))
    _fit_height(axes, values.min(), max(values.max(), 1), 4, whole=True)


def _fit_height(axes: Axes, low: float, high: float, least: float, whole: bool) -> None:
    low = max(0, min(low, high - least))
    high = high or 1
    margin = 0.05 * (high - low)
    axes.set_ylim(low - margin, high + margin)
    axes.yaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=whole))
    axes.yaxis.set_major_formatter("{x:,g}")


def _scatter(axes: Axes, panel: Scatter, look: Look) -> None:
    step = (panel.end / panel.start) ** 0.04
    low, edge, high = panel.start / step, panel.end * step**3, panel.end * step**4
    axes.plot([low, edge], [low, edge], color=_GUIDE, linewidth=0.6)
    axes.plot([low, edge, edge], [edge, edge, low], color=_GUIDE, linewidth=0.6, linestyle=":")
    many = len(panel.x) > _MOST_VECTOR_POINTS
    axes.plot(
        np.minimum(panel.x, edge),
        np.minimum(panel.y, edge),
        **look.points(),
        markersize=1.8 if many else 3,
        alpha=0.5 if many else 0.8,
        rasterized=many,
    )
    axes.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high), box_aspect=1)
    for axis in (axes.xaxis, axes.yaxis):
        _log_ticks(axis, panel.start, panel.end, most=4)
    note: dict[str, Any] = {"color": "#555555", "fontsize": "small", "textcoords": "offset points"}
    axes.annotate("unsolved", (low, edge), (3, 2), va="bottom", **note)
    axes.annotate("unsolved", (edge, low), (3, 3), va="bottom", rotation=90, **note)


def _cloud(axes: Axes, panel: Cloud, looks: Mapping[str, Look]) -> None:
    for name, (x, y) in panel.series.items():
        axes.plot(x, y, **looks[name].points(), markersize=3.5, clip_on=False)
    axes.axline((0, 0), slope=1, color=_GUIDE, linewidth=0.6)
    if max(y.max() for _, y in panel.series.values()) > 200:
        axes.set_yscale("symlog", linthresh=10)
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)


def _lines(axes: Axes, panel: Lines, looks: Mapping[str, Look]) -> None:
    for place, (name, (x, y)) in enumerate(panel.series.items()):
        look: dict[str, Any] = looks[name].line() | {
            "markevery": math.ceil(len(x) / _MOST_MARKERS) or 1
        }
        axes.plot(x, y, zorder=3 - place / 100, **look)
        if name in panel.bands:
            axes.fill_between(x, *panel.bands[name], color=looks[name].colour, alpha=0.15, lw=0)
    xs = np.unique(np.concatenate([x for x, _ in panel.series.values()]))
    if xs[0] > 0 and xs[-1] >= _LOGARITHMIC_FROM * xs[0] and len(xs) <= _MOST_MARKERS:
        axes.set_xscale("log")
        _log_ticks(axes.xaxis, xs[0], xs[-1])
    else:
        is_whole = bool((xs == xs.round()).all())
        axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=is_whole))
    if panel.log_y:
        axes.set_yscale("log")
        low, high = axes.get_ylim()
        axes.set_ylim(low, max(high, 3 * low))
        _log_ticks(axes.yaxis, *axes.get_ylim())


def _log_ticks(axis: Axis, low: float, high: float, most: int = 6) -> None:
    """The densest round values of which at most `most` fall in the range."""
    exponents = range(math.floor(math.log10(high)), math.floor(math.log10(low)) - 1, -1)
    for digits in _TICK_DIGITS:
        values = (digit * 10.0**exponent for exponent in exponents for digit in digits)
        ticks = [value for value in values if low * 0.999 <= value <= high * 1.001]
        if len(ticks) <= most:
            break
    ticks = ticks[:: math.ceil(len(ticks) / most) or 1]
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_minor_locator(NullLocator())
    as_powers = digits == (1,) and high >= 1e5
    powers = FuncFormatter(lambda value, _: power_of_ten(value))
    axis.set_major_formatter(powers if as_powers else "{x:,.10g}")
