"""Every kind of figure. Each is a function that yields nothing if the results cannot support it."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from kplexbench.analysis.caveats import flag_notice
from kplexbench.analysis.exhibits import PAPER, paper_exhibits
from kplexbench.analysis.figures import exact, heuristic, sweeps
from kplexbench.analysis.figures.model import Chart
from kplexbench.analysis.figures.style import Style, assign_styles, portfolio_styles, with_curves
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.solver_index import SolverIndex

if TYPE_CHECKING:
    from kplexbench.analysis.figures.drawing import PaperFigure

KINDS: dict[str, Callable[[ProblemResults], Iterator[Chart]]] = {
    "solved-vs-time": exact.solved_vs_time,
    "solved-vs-k": exact.solved_vs_k,
    "solved-vs-time-by-k": exact.solved_vs_time_by_k,
    "portfolios": exact.portfolios,
    "profile": exact.profile,
    "scatter-time": exact.scatter_time,
    "scatter-tree": exact.scatter_tree,
    "gap": exact.gap,
    "quality-profile": heuristic.quality_profile,
    "size-vs-time": heuristic.size_vs_time,
    "sweep-time": sweeps.sweep_time,
    "sweep-tree": sweeps.sweep_tree,
    "sweep-size": sweeps.sweep_size,
}
CHOICES = (PAPER, *KINDS)


@dataclass(frozen=True)
class Figure:
    name: str  # safe as a file name
    caption: str
    chart: Chart
    styles: dict[str, Style]
    alert: str
    index: SolverIndex

    def draw(self) -> "PaperFigure":
        from kplexbench.analysis.figures.drawing import draw  # matplotlib is slow to import

        return draw(self.chart, self.styles, self.index, self.alert)

    def render(self, *formats: str) -> list[bytes]:
        drawn = self.draw()
        return [drawn.as_bytes(format) for format in formats]


def build_figures(results: ProblemResults, kinds: Sequence[str] = CHOICES) -> Iterator[Figure]:
    """The figures of these kinds that the results support."""
    views = [(f"{results.problem} {kind}", "", kind, results) for kind in kinds if kind != PAPER]
    if PAPER in kinds:
        views[:0] = [
            (
                f"{paper.name} {exhibit.label}",
                f"{paper.title}, {exhibit.label}. ",
                exhibit.kind,
                view,
            )
            for paper, exhibit, view in paper_exhibits(results, KINDS)
        ]
    portfolios = [name for *_, view in views for name in view.selection.portfolios]
    styles = assign_styles(results.index) | portfolio_styles(portfolios)
    alert = flag_notice(results)
    seen: Counter[str] = Counter()
    for stem, heading, kind, view in views:
        for chart in (page for whole in KINDS[kind](view) for page in whole.pages()):
            name = re.sub(r"[^a-z0-9]+", "-", f"{stem} {chart.part}".lower())[:100].strip("-")
            seen[name] += 1
            suffix = f"-part{seen[name]}" if seen[name] > 1 else ""
            own = with_curves(styles, (curve for panel in chart.panels for curve in panel.series))
            yield Figure(name + suffix, heading + chart.caption, chart, own, alert, results.index)
