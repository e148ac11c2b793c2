"""Every kind of figure. Each is a function that yields nothing if the results cannot support it."""

from collections import ChainMap, Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from kplexbench.analysis.caveats import flag_notice, starved_notice
from kplexbench.analysis.exhibits import PAPER, paper_exhibits
from kplexbench.analysis.figures import exact, heuristic, sweeps
from kplexbench.analysis.figures.model import Chart
from kplexbench.analysis.latex_text import figure_float
from kplexbench.analysis.naming import Names, slug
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
    names: Names
    caption: str
    chart: Chart
    alert: str
    index: SolverIndex

    @property
    def name(self) -> str:
        """Safe as a file name."""
        return self.names.own

    def draw(self) -> "PaperFigure":
        from kplexbench.analysis.figures.drawing import draw  # matplotlib is slow to import

        axes = self.index.style.axes
        given = ChainMap(*self.names.entries(axes), axes.get("", {}))
        return draw(self.chart, self.index, self.alert, dict(given))

    def render(self, *formats: str) -> list[bytes]:
        """The format "tex" is a LaTeX float that includes the PDF."""
        drawn = self.draw()
        label = self.names.entry(self.index.style.labels, f"fig:{self.name}")
        latex = figure_float(self.name, self.caption, label, drawn.get_figwidth())
        return [latex.encode() if each == "tex" else drawn.as_bytes(each) for each in formats]


def build_figures(results: ProblemResults, kinds: Sequence[str] = CHOICES) -> Iterator[Figure]:
    """The figures of these kinds that the results support."""
    seen: Counter[str] = Counter()
    for shown in paper_exhibits(results, KINDS) if PAPER in kinds else ():
        label, kind = shown.exhibit.label, shown.exhibit.kind
        names = Names(f"{shown.paper.name} {label}", label, kind)
        for figure in _build(shown.view, names, seen):
            caption = f"{shown.heading}{figure.caption} {shown.remark}".strip()
            yield _captioned(figure, caption)
    for kind in kinds:
        if kind != PAPER:
            for figure in _build(results, Names(f"{results.problem} {kind}", kind=kind), seen):
                yield _captioned(figure, figure.caption)


def _build(results: ProblemResults, names: Names, seen: Counter[str]) -> Iterator[Figure]:
    alert = "; ".join(filter(None, [flag_notice(results), starved_notice(results, weighty=True)]))
    for chart in (page for whole in KINDS[names.kind](results) for page in whole.pages()):
        name = slug(f"{names.own} {chart.part}")
        seen[name] += 1
        suffix = f"-part{seen[name]}" if seen[name] > 1 else ""
        if results.selection.time == "cpu":
            chart = chart.in_cpu_time()
        yield Figure(names._replace(own=name + suffix), chart.caption, chart, alert, results.index)


def _captioned(figure: Figure, caption: str) -> Figure:
    return replace(figure, caption=figure.names.entry(figure.index.style.captions, caption))
