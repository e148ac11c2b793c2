"""Lays a chart's panels out at the width of a paper's column or page, and renders it."""

import io
import math
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import ScaledTranslation

from kplexbench.analysis.figures.model import Chart, Counts, Panel, Scatter, Steps
from kplexbench.analysis.figures.panels import Legend, draw_panel
from kplexbench.analysis.figures.style import RC, Style
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.wording import printable

# In inches.
_COLUMN_WIDTH, _PAGE_WIDTH = 3.35, 7.0
_LINE = 0.135
_LEGEND_KEY, _CHARACTER = 0.46, 0.06
_DPI, _SCREEN_DPI = 200, 130
# Without dates, the same results give the same bytes.
_METADATA: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


class PaperFigure(Figure):
    """A figure that is saved with embedded fonts and shows in a notebook, whatever the settings."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with paper_settings():
            super().savefig(*arguments, **options)

    def as_bytes(self, format: str) -> bytes:
        output = io.BytesIO()
        self.savefig(output, format=format, dpi=_DPI, metadata=_METADATA.get(format))
        return output.getvalue()

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.as_bytes("png"), {"width": round(self.get_figwidth() * _SCREEN_DPI)}


def draw(chart: Chart, styles: Mapping[str, Style], index: SolverIndex, alert: str) -> PaperFigure:
    with paper_settings():
        return _compose(chart, styles, index, alert)


@contextmanager
def paper_settings() -> Iterator[None]:
    with matplotlib.style.context(["default", RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it shows as a box
        yield


class _Grid:
    """Panels that show the same series share one legend; otherwise each has its own below it."""

    def __init__(self, chart: Chart, index: SolverIndex) -> None:
        panels = chart.panels
        count, square = len(panels), isinstance(panels[0], Scatter)
        series = [list(map(index.title, panel.series)) for panel in panels]
        self.one_legend = count > 1 and chart.has_one_legend()
        self.columns = min(count, 3 if self.one_legend and count != 4 else 2)
        self.rows = math.ceil(count / self.columns)
        self.width = _COLUMN_WIDTH if count == 1 else _PAGE_WIDTH
        self.panel_width = self.width / self.columns
        self.legend_width = self.width if self.one_legend else self.panel_width - 0.2
        lines = [math.ceil(len(s) / _legend_columns(s, self.legend_width)) for s in series]
        by_row = [max(lines[at : at + self.columns]) for at in range(0, count, self.columns)]
        panel_height = min(self.panel_width, 2.8) if square else 2.2 if self.columns < 3 else 1.9
        legends = by_row[0] if self.one_legend else sum(by_row)
        self.height = self.rows * panel_height + legends * _LINE


def _compose(
    chart: Chart, styles: Mapping[str, Style], index: SolverIndex, alert: str
) -> PaperFigure:
    grid, panels = _Grid(chart, index), chart.panels
    figure = PaperFigure(
        (grid.width, grid.height + _LINE * bool(alert)), dpi=_DPI, layout="constrained"
    )
    FigureCanvasAgg(figure)
    characters = int(grid.panel_width / _CHARACTER) - 6
    for place, panel in enumerate(panels):
        axes = figure.add_subplot(grid.rows, grid.columns, place + 1)
        legend = draw_panel(axes, panel, styles)
        axes.set_title(shortened(panel.title, characters))
        axes.set_xlabel(shortened(panel.x_label, characters + 4))
        axes.set_ylabel(shortened(panel.y_label, min(characters + 4, 30)))
        if legend and not grid.one_legend:
            _add_legend_below(axes, _entries(legend, index, grid.legend_width))
    if legend and grid.one_legend:
        figure.legend(**_entries(legend, index, grid.legend_width), loc="outside lower center")
    if alert:
        warning = shortened(f"Warning: {alert}", int(grid.width / _CHARACTER))
        figure.suptitle(warning, color="#b00020", fontsize=7)
    _align_heights(figure, panels)
    # Laid out once, not again for each format.
    ConstrainedLayoutEngine(hspace=0.05).execute(figure)
    figure.set_layout_engine(None)
    return figure


def _add_legend_below(axes: Axes, entries: dict[str, Any]) -> None:
    tick_lines = 1 + any("\n" in tick.get_text() for tick in axes.get_xticklabels())
    drop = ScaledTranslation(0, -0.23 - 0.15 * tick_lines, axes.figure.dpi_scale_trans)
    anchor = {"bbox_to_anchor": (0.46, 0), "bbox_transform": axes.transAxes + drop}
    axes.legend(**entries, **anchor, loc="upper center")


def _align_heights(figure: Figure, panels: Sequence[Panel]) -> None:
    """Panels that count the same runs get the same vertical scale."""
    alike = defaultdict(list)
    for axes, panel in zip(figure.axes, panels, strict=True):
        if isinstance(panel, Counts) or (isinstance(panel, Steps) and panel.from_zero):
            alike[panel.y_label].append(axes)
    for group in alike.values():
        lows, highs = zip(*(axes.get_ylim() for axes in group), strict=True)
        for axes in group:
            axes.set_ylim(min(lows), max(highs))


def _entries(legend: Legend, index: SolverIndex, room: float) -> dict[str, Any]:
    longest = int((min(room, _COLUMN_WIDTH) - _LEGEND_KEY) / _CHARACTER)
    titles = list(map(index.title, legend))
    labels = [shortened(title, longest) for title in titles]
    # Some versions of matplotlib drop a label that starts with an underscore.
    labels = [f"\u200b{label}" if label.startswith("_") else label for label in labels]
    columns = _legend_columns(titles, room)
    return {"handles": list(legend.values()), "labels": labels, "ncols": columns}


def _legend_columns(names: Sequence[str], room: float) -> int:
    widest = _LEGEND_KEY + _CHARACTER * max(map(len, names), default=0)
    fitting = max(1, min(len(names), int(room / widest)))
    lines = math.ceil(len(names) / fitting)
    return math.ceil(len(names) / lines) if names else 1


def shortened(text: str, limit: int) -> str:
    """Cut in the middle, since long names tend to differ at their ends."""
    text = printable(text)
    return text if len(text) <= limit else f"{text[: limit // 2]}…{text[-(limit // 2 - 1) :]}"
