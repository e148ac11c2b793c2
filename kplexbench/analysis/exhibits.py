"""The part of the results that each declared exhibit shows."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import pandas as pd

from kplexbench.analysis.cutoff import lower_cutoff
from kplexbench.analysis.namesakes import CASE
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.catalog.published import published_trees
from kplexbench.results.exhibits import Exhibit, Paper

PAPER = "paper"  # the kind of table or figure that stands for all of a paper's own
# A table with more rows than this keeps only those that the paper prints.
_MOST_ROWS = 100


def paper_exhibits(
    results: ProblemResults, kinds: Collection[str]
) -> Iterator[tuple[Paper, Exhibit, ProblemResults]]:
    """The exhibits of these kinds that the grids name, each with its runs."""
    for paper in results.grids.papers:
        for exhibit in paper.exhibits:
            if exhibit.kind in kinds and (view := _view(results, exhibit)):
                yield paper, exhibit, view


def _view(results: ProblemResults, exhibit: Exhibit) -> ProblemResults | None:
    def recorded(spellings: Collection[str]) -> list[str]:
        return [name for each in spellings for name in results.index.spelt(each) or [each]]

    runs = results.runs
    if exhibit.solver:
        runs = runs[runs["solver"].isin(recorded(exhibit.solver))]
    if runs.empty:
        return None
    runs = _prefer(runs, runs["k"].isin(exhibit.k))
    cases = pd.MultiIndex.from_frame(runs[CASE])
    if cases.nunique() > _MOST_ROWS:
        printed = [(t.graph, t.k) for t in published_trees() if t.solver == exhibit.printed_trees]
        runs = _prefer(runs, runs["instance"].isin(exhibit.printed_instances) | cases.isin(printed))
    cutoff = results.selection.cutoff
    if exhibit.cutoff_share < 1:
        cutoff = runs["cutoff"].max() * exhibit.cutoff_share
        runs = lower_cutoff(runs, cutoff)
    shown = pd.MultiIndex.from_frame(runs[["solver", *CASE]])
    copies = results.copies[pd.MultiIndex.from_frame(results.copies[["solver", *CASE]]).isin(shown)]
    portfolios = {name: recorded(members) for name, members in exhibit.portfolio.items()}
    selection = replace(results.selection, portfolios=portfolios, cutoff=cutoff)
    grouping = exhibit.sets if results.grouping is None else results.grouping
    return replace(results, runs=runs, copies=copies, selection=selection, grouping=grouping)


def _prefer(runs: pd.DataFrame, wanted: "pd.Series[bool]") -> pd.DataFrame:
    """The wanted runs; or all, where a slice of the grid has none of them."""
    return runs[wanted] if wanted.any() else runs
