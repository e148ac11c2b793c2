"""A figure as data, before it is drawn."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from kplexbench.analysis.comparisons.metrics import Curve

MOST_CURVES = 9  # a host with every bound, and as published
TIME_LABEL = "Time (s)"
_PANELS_PER_PAGE, _PANELS_WITH_LEGENDS_PER_PAGE = 12, 6

T = TypeVar("T")


@dataclass(frozen=True)
class _Labelled:
    title: str
    x_label: str
    y_label: str


@dataclass(frozen=True)
class Steps(_Labelled):
    """Rising step functions over a logarithmic axis."""

    series: Mapping[str, Curve]
    start: float
    end: float
    top: float
    counts: bool = False  # the values are whole numbers
    from_zero: bool = True  # each function is zero before its first point, not undefined


@dataclass(frozen=True)
class Counts(_Labelled):
    """A count for each solver at each of a few evenly spaced ticks."""

    ticks: Sequence[str]
    series: Mapping[str, Sequence[float]]


@dataclass(frozen=True)
class Scatter(_Labelled):
    """Two solvers against each other. An infinite value is an unsolved run, drawn on the edge."""

    solver: str
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    start: float
    end: float
    series: Sequence[str] = ()  # the axes name the solvers, so there is no legend


@dataclass(frozen=True)
class Cloud(_Labelled):
    """Groups of points, and the line y = x."""

    series: Mapping[str, Curve]


@dataclass(frozen=True)
class Lines(_Labelled):
    """Values against a quantity. A curve may have a band, between a low and a high value."""

    series: Mapping[str, Curve]
    bands: Mapping[str, Curve] = field(default_factory=dict)
    log_y: bool = False


Panel = Steps | Counts | Scatter | Cloud | Lines


@dataclass(frozen=True)
class Chart:
    caption: str
    panels: Sequence[Panel]
    part: str = ""  # tells the charts of one kind apart

    def in_cpu_time(self) -> "Chart":
        def named(label: str) -> str:
            return "CPU time (s)" if label == TIME_LABEL else label

        panels = [
            replace(p, x_label=named(p.x_label), y_label=named(p.y_label)) for p in self.panels
        ]
        return replace(self, caption=f"{self.caption} Times are CPU times.", panels=panels)

    def pages(self) -> list["Chart"]:
        """Parts of about equal size, none taller than a page."""
        curves = {name for panel in self.panels for name in panel.series}
        most = _PANELS_PER_PAGE if len(curves) <= MOST_CURVES else _PANELS_WITH_LEGENDS_PER_PAGE
        return [replace(self, panels=panels) for panels in split_evenly(self.panels, most)]


def split_evenly(items: Sequence[T], most: int) -> list[list[T]]:
    size = math.ceil(len(items) / math.ceil(len(items) / most))
    return [list(items[start : start + size]) for start in range(0, len(items), size)]
