"""A picture of one solution: a ring of its vertices, with an arc for each missing edge.

A large solution has too many edges to follow, so a disc stands for them.
"""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch
from numpy.typing import NDArray

from kplexbench.analysis.figures.drawing import PaperFigure, shortened
from kplexbench.analysis.figures.settings import paper_settings
from kplexbench.graphs.graph import Graph
from kplexbench.problems import PROBLEMS
from kplexbench.results.record import Record
from kplexbench.wording import counted

_MOST_WITH_EDGES, _MOST_LEVEL_LABELS, _MOST_LABELS, _LONGEST_LABEL = 20, 12, 600, 24
_EDGE, _DISC, _MISSING, _VERTEX = "#a9b7c6", "#e6ecf3", "#d1351b", "#1f3b57"
# In inches, as are the axes' own units.
_LEAST_RADIUS, _LEAST_WIDTH, _ROOM_PER_VERTEX = 1.7, 4.8, 0.135
_CHARACTER, _HEAD, _FOOT = 0.08, 0.5, 0.35

Matrix = NDArray[np.bool_]
Points = NDArray[np.float64]


def draw_solution(graph: Graph, record: Record) -> PaperFigure:
    indices = np.array(graph.indices_of(record.vertices))
    missing = np.array([~np.isin(indices, graph.neighbours_of(v)) for v in indices])
    np.fill_diagonal(missing, False)
    order, n = _order(missing), len(indices)
    missing, labels = missing[np.ix_(order, order)], graph.labels_of(indices[order].tolist())
    names = [shortened(str(label), _LONGEST_LABEL) for label in labels] * (n <= _MOST_LABELS)
    radius = max(_LEAST_RADIUS, _ROOM_PER_VERTEX * min(n, _MOST_LABELS) / (2 * np.pi))
    angles = np.pi / 2 - 2 * np.pi * np.arange(n) / n
    points = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    reach = radius + 0.25 + _CHARACTER * max(map(len, names), default=0)
    across = max(reach, _LEAST_WIDTH / 2)
    level = n <= _MOST_LEVEL_LABELS or (n <= _MOST_WITH_EDGES and max(map(len, names)) <= 4)
    up = radius + 0.35 if level else reach
    height = 2 * up + _HEAD + _FOOT
    with paper_settings():
        figure = PaperFigure((2 * across, height))
        FigureCanvasAgg(figure)
        axes = figure.add_axes((0, 0, 1, 1), xlim=(-across, across), ylim=(-up - _FOOT, up + _HEAD))
        axes.set_axis_off()
        key = [_draw_edges(axes, points, missing), _draw_missing(axes, points, missing)]
        colours = np.where(missing.any(axis=1), _MISSING, _VERTEX).tolist()
        size = 50 if n <= _MOST_WITH_EDGES else 16
        axes.scatter(points[:, 0], points[:, 1], s=size, color=colours, linewidths=0, zorder=3)
        for point, name, label in zip(points, names, labels, strict=False):
            _draw_label(axes, point, name, level, label in record.containing)
        figure.suptitle(_title(record, int(missing.sum()) // 2), y=1 - 0.12 / height, fontsize=10)
        figure.legend(handles=key, loc="lower center", ncols=2, fontsize=9)
    return figure


def _title(record: Record, missing: int) -> str:
    kind = PROBLEMS[record.problem].title.replace("k-", f"{record.k}-")
    rank = "a maximum" if record.status == "optimal" else "the best found"
    given = f" with {shortened(', '.join(map(str, record.containing)), 16)}"
    vertices = "1 vertex" if record.size == 1 else f"{record.size:,} vertices"
    return (
        f"{shortened(record.instance, 24)}: {rank} {kind}{given if record.containing else ''}\n"
        f"{vertices}, {counted(missing, 'missing edge')}"
    )


def _order(missing: Matrix) -> list[int]:
    """Depth first along the missing edges, so that their ends lie close; then those without any."""
    misses = missing.sum(axis=1)
    order: dict[int, None] = {}
    waiting = np.lexsort((misses, misses == 0))[::-1].tolist()
    while waiting:
        if (v := waiting.pop()) not in order:
            order[v] = None
            waiting += np.flatnonzero(missing[v])[::-1].tolist()
    return list(order)


def _draw_edges(axes: Axes, points: Points, missing: Matrix) -> Artist:
    if len(points) > _MOST_WITH_EDGES:
        axes.add_patch(Circle((0, 0), float(np.hypot(*points[0])), color=_DISC, zorder=0))
        return Patch(color=_DISC, label="all other pairs are edges")
    width = 1.0 if len(points) < 10 else 0.5
    segments = list(points[np.argwhere(np.triu(~missing, 1))])
    axes.add_collection(LineCollection(segments, colors=_EDGE, linewidths=width))
    return Line2D([], [], color=_EDGE, linewidth=width, label="edge")


def _draw_missing(axes: Axes, points: Points, missing: Matrix) -> Artist:
    """Arcs bend inwards, so that one between close vertices stands clear of the ring."""
    is_small, radius = len(points) <= _MOST_WITH_EDGES, np.hypot(*points[0])
    t = np.linspace(0, 1, 33)[:, None]
    arcs = []
    for first, second in points[np.argwhere(np.triu(missing, 1))]:
        depth = 0.4 + 0.3 * np.hypot(*(first - second))
        inwards = (first + second) / 2 * min(depth / radius, 1) * (len(points) > 8)
        arcs.append((1 - t) * first + t * second - 2 * t * (1 - t) * inwards)
    width, dashes = (1.8, (3, 1.5)) if is_small else (1.2, (1, 0))
    axes.add_collection(
        LineCollection(arcs, colors=_MISSING, linewidths=width, linestyles=[(0, dashes)])
    )
    return Line2D([], [], color=_MISSING, linewidth=width, dashes=dashes, label="missing edge")


def _draw_label(axes: Axes, point: Points, name: str, level: bool, bold: bool) -> None:
    x, y = point * (1 + 0.11 / np.hypot(*point))
    side, turn = "left" if x >= 0 else "right", np.degrees(np.arctan2(y, x)) + 180 * (x < 0)
    if level and abs(x) < 0.01:
        side, y = "center", y + 0.06 * np.sign(y)
    axes.text(
        x,
        y,
        name,
        ha=side,
        va="center",
        rotation=0 if level else turn,
        rotation_mode="anchor",
        fontsize=8,
        fontweight="bold" if bold else "normal",
    )
