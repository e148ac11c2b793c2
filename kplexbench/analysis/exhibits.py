"""Each paper's exhibits: a kind of table or figure, and the part of the grid that it shows."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import pandas as pd

from kplexbench.analysis.cutoff import lower_cutoff
from kplexbench.analysis.namesakes import CASE
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.solver_index import ORIGINALS
from kplexbench.catalog.published import published_trees

PAPER = "paper"  # the kind of table or figure that stands for all of a paper's own
# A table with more rows than this keeps only those that the paper prints.
_MOST_ROWS = 100


@dataclass(frozen=True)
class Exhibit:
    label: str
    kind: str
    solvers: Sequence[str]
    ks: Sequence[int] = ()
    grouping: Mapping[str, Sequence[str]] | None = None
    portfolios: Mapping[str, Sequence[str]] = field(default_factory=dict)
    cutoff_share: float = 1
    printed_rows: Collection[tuple[str, int]] = ()
    paper: str = ""

    @property
    def heading(self) -> str:
        return f"{PAPER_TITLES[self.paper]}, {self.label}"


PAPER_TITLES = {
    "relaxpub": "Zheng et al. 2025",
    "degeneracy-gap": "Wang et al. 2023",
    "kd-club": "Jin et al. 2024",
    "mcclosky-hicks": "McClosky and Hicks 2012",
    "nukplex": "Sun et al. 2024",
}


def _rows_of(solver: str) -> set[tuple[str, int]]:
    return {(tree.graph, tree.k) for tree in published_trees() if tree.solver == solver}


def _relaxpub() -> list[Exhibit]:
    def on_hosts(*bounds: str) -> list[str]:
        return [f"{bound}-{host}" for bound in bounds for host in ORIGINALS]

    originals, improved = list(ORIGINALS.values()), on_hosts("relaxpub")
    partition_hosts = [host for host in ORIGINALS if host != "maplex"]
    portfolios = {f"portfolio-{h}": [ORIGINALS[h], f"relaxgcb-{h}"] for h in partition_hosts}
    ablations = [
        *("relaxgcb-maplex", "tisub-maplex", "disepub-kplexs", "disepub-kplex"),
        *on_hosts("norules", "gcbpub"),
    ]
    rivals = [f"relaxpub-{host}" for host in partition_hosts]
    return [
        Exhibit(
            "Table 1", "trees", [*improved, *originals], printed_rows=_rows_of("relaxpub-kplex")
        ),
        Exhibit("Figures 3 and 4", "solved-vs-k", [*improved, *on_hosts("relaxgcb"), *originals]),
        Exhibit("Figure 5", "solved-vs-k", [*improved, "kplext"]),
        Exhibit("Figure 6", "solved-vs-time", [*improved, *ablations, *originals]),
        Exhibit(
            "Figure 7",
            "portfolios",
            [*rivals, *(member for members in portfolios.values() for member in members)],
            portfolios=portfolios,
        ),
    ]


def _degeneracy_gap() -> list[Exhibit]:
    solvers = ["kplex", "kplexs", "kplex21"]
    graphs = ["soc-slashdot", "consph", "sc-pwtk", "tech-as-skitter", "soc-livejournal", "C125.9"]
    rows = set(product(graphs, (2, 5, 10, 15, 20)))
    return [
        Exhibit("Table 1", "gaps", [*solvers, "kplex-basic", "dbdd"], printed_rows=rows),
        Exhibit("Figure 1", "solved-vs-time-by-k", [*solvers, "dbdd"]),
        Exhibit("Figure in the appendix", "gap", [*solvers, "dbdd"]),
    ]


def _kd_club() -> list[Exhibit]:
    variants = ["kdclub", "kdclub-nopre", "kdclub-nobnb", "kdbb"]
    return [
        Exhibit("Table 1", "solved", ["kdclub", "kdbb", "madec"]),
        Exhibit(
            "Table 2", "reductions", ["kdclub", "kdbb"], (3, 10), printed_rows=_rows_of("kdclub")
        ),
        Exhibit("Figure 2", "solved-vs-time-by-k", variants, (3, 10), grouping={}),
    ]


def _mcclosky_hicks() -> list[Exhibit]:
    searches = ["basicplex", "kplex1a", "kplex1b", "kplex2"]
    return [
        Exhibit("Table 1", "instances", [*searches, "lb1", "lb2", "root-icch", "root-fcch"]),
        Exhibit("Tables 2 and 3", "bounds", ["root-icch", "root-fcch"]),
        Exhibit("Table 4", "sizes", ["lb1", "lb2"]),
        Exhibit("Tables 5 to 8", "searches", searches),
        Exhibit("Table 9", "solved", searches, grouping={}),
    ]


def _nukplex() -> list[Exhibit]:
    rivals = ["nukplex", "kls", "dccplex"]
    ablations = ["nukplex", *(f"nukp{number}" for number in range(1, 8))]
    classes = {"classic": ["dimacs2", "bhoslib"], "sparse": ["snap-dimacs10", "realworld"]}
    short = "at a tenth of the cutoff"
    return [
        Exhibit("Table 2", "quality", [*rivals, "disemkp", "kplex"], grouping=classes),
        Exhibit(f"Table 2 {short}", "quality", rivals, grouping=classes, cutoff_share=0.1),
        Exhibit("Table 3", "wins", ablations, grouping=classes),
        Exhibit(f"Table 3 {short}", "wins", ablations, grouping=classes, cutoff_share=0.1),
        Exhibit("Figure 1", "quality-profile", rivals, grouping=classes),
    ]


EXHIBITS = {
    "relaxpub": _relaxpub,
    "degeneracy-gap": _degeneracy_gap,
    "kd-club": _kd_club,
    "mcclosky-hicks": _mcclosky_hicks,
    "nukplex": _nukplex,
}


def paper_exhibits(results: ProblemResults, form: str) -> Iterator[tuple[Exhibit, ProblemResults]]:
    """The "Table" or "Figure" exhibits of the papers that the configs name, each with its runs."""
    for paper in results.grids.papers:
        for exhibit in EXHIBITS.get(paper, list)():
            if exhibit.label.startswith(form) and (view := _view(results, exhibit)):
                yield replace(exhibit, paper=paper), view


def _view(results: ProblemResults, exhibit: Exhibit) -> ProblemResults | None:
    runs = results.runs[results.runs["solver"].isin(exhibit.solvers)]
    if runs.empty:
        return None
    runs = _prefer(runs, runs["k"].isin(exhibit.ks))
    cases = pd.MultiIndex.from_frame(runs[CASE])
    if cases.nunique() > _MOST_ROWS:
        runs = _prefer(runs, pd.Series(cases.isin(list(exhibit.printed_rows)), index=runs.index))
    cutoff = results.selection.cutoff
    if exhibit.cutoff_share < 1:
        cutoff = runs["cutoff"].max() * exhibit.cutoff_share
        runs = lower_cutoff(runs, cutoff)
    selection = replace(results.selection, portfolios=exhibit.portfolios, cutoff=cutoff)
    grouping = exhibit.grouping if results.grouping is None else results.grouping
    return replace(results, runs=runs, selection=selection, grouping=grouping)


def _prefer(runs: pd.DataFrame, wanted: "pd.Series[bool]") -> pd.DataFrame:
    """The wanted runs; or all, where a slice of the grid has none of them."""
    return runs[wanted] if wanted.any() else runs
