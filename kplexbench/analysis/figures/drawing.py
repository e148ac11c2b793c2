"""Lays a chart's panels out at the width of a paper's column or page, and renders it."""

import io
import math
import string
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from kplexbench.analysis.figures.legends import Key, key_of
from kplexbench.analysis.figures.looks import Look
from kplexbench.analysis.figures.model import Chart, Cloud, Counts, Panel, Scatter, Steps
from kplexbench.analysis.figures.panels import draw_panel, restyle_axes
from kplexbench.analysis.figures.settings import (
    FONT_SIZE,
    check_style,
    paper_settings,
    settings_for,
    users_palette,
)
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.results.style import Style
from kplexbench.values import Settings
from kplexbench.wording import printable

# In inches, at the usual font size.
_COLUMN_WIDTH, _PAGE_WIDTH = 3.35, 7.0
_LINE = 0.16
_LEGEND_KEY, _CHARACTER = 0.5, 0.062
_DPI, _SCREEN_DPI = 200, 130
# Without dates, the same results give the same bytes.
_METADATA: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}

Entries = Sequence[tuple[str, Look]]


class PaperFigure(Figure):
    """A figure that is saved with embedded fonts and shows in a notebook, whatever the settings."""

    settings: dict[str, Any] | None = None  # those that it was drawn with

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with paper_settings(self.settings):
            super().savefig(*arguments, **options)

    def as_bytes(self, format: str) -> bytes:
        output = io.BytesIO()
        self.savefig(output, format=format, dpi=_DPI, metadata=_METADATA.get(format))
        return output.getvalue()

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.as_bytes("png"), {"width": round(self.get_figwidth() * _SCREEN_DPI)}


def draw(chart: Chart, index: SolverIndex, alert: str, axes: Settings) -> PaperFigure:
    """`axes` holds what the style says of this chart's axes."""
    check_style(index.style)
    settings, key = settings_for(index.style), key_of(chart, index, users_palette())
    with paper_settings(settings):
        grid = _Grid(chart, key, index.style, settings)
        figure = _compose(chart, key, grid, alert, axes)
    figure.settings = settings
    return figure


class _Grid:
    """The sizes of a figure and its parts, in inches."""

    def __init__(self, chart: Chart, key: Key, style: Style, settings: Settings) -> None:
        count, square = len(chart.panels), isinstance(chart.panels[0], Scatter)
        self.scale = settings["font.size"] / FONT_SIZE
        self.lettered = style.letters and count > 1
        self.one_legend = key.is_shared
        chosen = [*style.size, *settings.get("figure.figsize", ())[:1]]
        self.width = chosen[0] if chosen else _COLUMN_WIDTH if count == 1 else _PAGE_WIDTH
        fitting = max(1, int(self.width / (2.2 if self.one_legend else 3.3)))
        usual = 2 if count == 4 and fitting == 3 else fitting
        self.columns = min(count, style.columns or usual)
        self.rows = math.ceil(count / self.columns)
        self.panel_width = self.width / self.columns
        self.legend_width = self.width if self.one_legend else self.panel_width - 0.2
        texts = [list(own.values()) for own in key.labels]
        if self.one_legend:
            texts = [[label for label, _ in key.entries]]
        lines = [math.ceil(len(own) / self.legend_columns(own)) for own in texts]
        legends = sum(
            max(lines[at : at + self.columns]) for at in range(0, len(lines), self.columns)
        )
        panel_height = min(self.panel_width, 2.8) if square else 0.45 * self.panel_width + 0.6
        height = self.rows * panel_height + legends * _LINE * self.scale
        self.height = style.size[1] if len(style.size) > 1 else height

    def characters(self, inches: float) -> int:
        return max(8, int(inches / (_CHARACTER * self.scale)))

    def legend_columns(self, labels: Sequence[str]) -> int:
        widest = (_LEGEND_KEY + _CHARACTER * max(map(len, labels), default=0)) * self.scale
        fitting = max(1, min(len(labels), int(self.legend_width / widest)))
        lines = math.ceil(len(labels) / fitting)
        return math.ceil(len(labels) / lines) if labels else 1


def _compose(chart: Chart, key: Key, grid: _Grid, alert: str, given: Settings) -> PaperFigure:
    figure = PaperFigure((grid.width, grid.height), dpi=_DPI, layout="constrained")
    FigureCanvasAgg(figure)
    characters, panels = grid.characters(grid.panel_width), chart.panels
    for place, panel in enumerate(panels):
        axes = figure.add_subplot(grid.rows, grid.columns, place + 1)
        draw_panel(axes, panel, key.looks[place])
        letter = f"({string.ascii_lowercase[place]})" if grid.lettered else ""
        axes.set_title(shortened(f"{letter} {panel.title.strip()}".strip(), characters))
        axes.set_xlabel(shortened(panel.x_label, characters))
        axes.set_ylabel(shortened(panel.y_label, min(characters, 30)))
        if not grid.one_legend:
            entries = [(label, key.looks[place][n]) for n, label in key.labels[place].items()]
            _add_legend_below(axes, _legend(entries, panel, grid), grid.scale)
    if key.entries and grid.one_legend:
        figure.legend(**_legend(key.entries, panels[0], grid), loc="outside lower center")
    if alert:
        warning = shortened(f"Warning: {alert}", grid.characters(1.2 * grid.width))
        figure.suptitle(warning, color="#b00020", fontsize="small")
    _align_heights(figure, panels)
    for axes in figure.axes:
        restyle_axes(axes, given)
    # Laid out once, not again for each format.
    ConstrainedLayoutEngine(hspace=0.05).execute(figure)
    figure.set_layout_engine(None)
    _centre_last_row(figure.axes, grid.columns)
    return figure


def _centre_last_row(every: Sequence[Axes], columns: int) -> None:
    if short := len(every) % columns:
        shift = (every[columns - 1].get_position().x1 - every[short - 1].get_position().x1) / 2
        for axes in every[-short:]:
            axes.set_position(axes.get_position(original=True).translated(shift, 0))


def _add_legend_below(axes: Axes, legend: dict[str, Any], scale: float) -> None:
    tick_lines = 1 + any("\n" in tick.get_text() for tick in axes.get_xticklabels())
    drop = ScaledTranslation(0, -scale * (0.23 + 0.15 * tick_lines), axes.figure.dpi_scale_trans)
    anchor = {"bbox_to_anchor": (0.46, 0), "bbox_transform": axes.transAxes + drop}
    axes.legend(**legend, **anchor, loc="upper center")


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


def _legend(entries: Entries, panel: Panel, grid: _Grid) -> dict[str, Any]:
    longest = grid.characters(grid.legend_width - _LEGEND_KEY * grid.scale)
    labels = [shortened(label, longest) for label, _ in entries]
    looks = [look.points() if isinstance(panel, Cloud) else look.line() for _, look in entries]
    return {
        "handles": [Line2D([], [], **look) for look in looks],
        # Some versions of matplotlib drop a label that starts with an underscore.
        "labels": [f"\u200b{label}" if label.startswith("_") else label for label in labels],
        "ncols": grid.legend_columns(labels),
    }


def shortened(text: str, limit: int) -> str:
    """Cut in the middle, since long names tend to differ at their ends."""
    text = printable(text)
    return text if len(text) <= limit else f"{text[: limit // 2]}…{text[-(limit // 2 - 1) :]}"
