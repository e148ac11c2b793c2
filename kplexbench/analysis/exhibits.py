"""The part of the results that each declared exhibit shows, and what it lacks."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from kplexbench.advice import option
from kplexbench.analysis.comparisons.exact import natural_rivals
from kplexbench.analysis.cutoff import lower_cutoff
from kplexbench.analysis.namesakes import CASE
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.catalog.published import published_trees
from kplexbench.results.exhibits import Exhibit, Paper, packaged_papers
from kplexbench.solvers.registry import builtin_solvers, solver_among
from kplexbench.wording import format_numbers, listed

PAPER = "paper"  # the kind of table or figure that stands for all of a paper's own
_MOST_ROWS = 60  # of one float; a longer table keeps only those that the paper prints
_MOST_NAMED = 12


class Shown(NamedTuple):
    paper: Paper
    exhibit: Exhibit
    view: ProblemResults
    remark: str  # for its caption: where it departs from what was declared

    @property
    def heading(self) -> str:
        """With a method of the user's, it is no longer the paper's exhibit."""
        return "" if self.view.index.ours else f"{self.paper.title}, {self.exhibit.label}. "


def papers_of(results: ProblemResults) -> Sequence[Paper]:
    """Those that the grids name. The user's method gets the nearest paper if they name none."""
    if results.selection.exhibits:
        return [packaged_papers()[results.selection.exhibits]]
    ours = _ours(results)
    if results.grids.papers or not ours:
        return results.grids.papers
    kinds = {results.index[name].kind for name in ours}
    if "exact" in kinds:
        return [packaged_papers()["relaxpub" if results.problem == "kplex" else "kd-club"]]
    return [packaged_papers()["nukplex" if "heuristic" in kinds else "mcclosky-hicks"]]


def paper_exhibits(results: ProblemResults, kinds: Collection[str]) -> Iterator[Shown]:
    """The exhibits of these kinds, each with its runs."""
    for paper in papers_of(results):
        for exhibit in paper.exhibits:
            if exhibit.kind in kinds and (shown := _show(results, paper, exhibit)):
                yield shown


def omissions(results: ProblemResults, kinds: Collection[str]) -> Iterator[str]:
    """What the exhibits of these kinds lack, and the solvers that none of any kind shows."""
    for paper in papers_of(results):
        wanted = {exhibit.label: _solvers(results, exhibit) for exhibit in paper.exhibits}
        if not any(_is_about(results, names) for names in wanted.values()):
            continue
        for exhibit in paper.exhibits:
            lacking = _lacking(results, exhibit) if exhibit.kind in kinds else ""
            if lacking:
                verb = "lacks" if _show(results, paper, exhibit) else "is left out, for it lacks"
                yield f"{exhibit.label} of {paper.title} {verb} {lacking}"
        shown = {name for names in wanted.values() for name in names}
        hidden = [name for name in results.solvers if name not in shown]
        if hidden and not _ours(results):
            first = results.index.newest(hidden)
            method = results.index[first].bound if results.index.has_other_bound(first) else first
            yield (
                f"no exhibit of {paper.title} shows {listed(hidden, _MOST_NAMED)}; "
                f"{option('ours', method)} puts that one in them"
            )


def _is_about(results: ProblemResults, names: Sequence[str]) -> bool:
    """A directory may hold both problems, and a paper is about one."""
    known = filter(None, (solver_among(builtin_solvers(), name) for name in names))
    return bool({*names} & {*results.solvers}) or any(s.problem == results.problem for s in known)


def _ours(results: ProblemResults) -> list[str]:
    return [name for name in results.solvers if name in results.index.ours]


def _recorded(results: ProblemResults, spellings: Collection[str]) -> list[str]:
    """A solver that ran with several settings stands for all of them."""
    names = [name for each in spellings for name in results.index.spelt(each) or [each]]
    return [
        label
        for name in names
        for label in [s for s in results.solvers if s.startswith(f"{name} [")] or [name]
    ]


def _solvers(results: ProblemResults, exhibit: Exhibit) -> list[str]:
    """Those that it should show, whether or not they ran."""
    declared = _recorded(results, exhibit.solver) or results.solvers
    ours = _ours(results)
    if not ours:
        return declared
    rivals = [rival for name in ours for rival in _rivals(results, name)]
    # The rivals replace the paper's variants of a host. Its other solvers stay, if they ran.
    _, others = results.index.split_by_host(declared)
    if any(map(results.index.has_other_bound, ours)):
        others = [name for name in others if not results.index[name].host]
    members = [name for own in exhibit.portfolio.values() for name in _recorded(results, own)]
    kept = [name for name in others if name in results.solvers]
    return list(dict.fromkeys([*ours, *rivals, *kept, *members]))


def _rivals(results: ProblemResults, name: str) -> list[str]:
    if results.index.has_other_bound(name):
        return natural_rivals(results.index[name].host)
    for exact in results.exact_comparisons:
        if name in exact.solvers:
            return exact.rivals(name)
    for heuristic in results.heuristic_comparisons:
        if name in heuristic.heuristics:
            return [each for each in heuristic.ranked() if each not in results.index.ours][:1]
    return results.root_bounds


def _lacking(results: ProblemResults, exhibit: Exhibit) -> str:
    solvers = [name for name in _solvers(results, exhibit) if name not in results.solvers]
    ks = sorted({*exhibit.k} - {*results.runs["k"]})
    parts = [listed(solvers, _MOST_NAMED), ks and f"k = {format_numbers(ks)}"]
    return " and ".join(f"{part}" for part in parts if part)


def _show(results: ProblemResults, paper: Paper, exhibit: Exhibit) -> Shown | None:
    runs = results.runs[results.runs["solver"].isin(_solvers(results, exhibit))]
    portfolios = {name: _recorded(results, own) for name, own in exhibit.portfolio.items()}
    complete = [own for own in portfolios.values() if {*own} <= {*results.solvers}]
    if runs.empty or (exhibit.kind == "portfolios" and not complete):
        return None
    lacking = _lacking(results, exhibit)
    remarks = [lacking and f"No runs for {lacking}."]
    runs = _prefer(runs, runs["k"].isin(exhibit.k))
    cases = pd.MultiIndex.from_frame(runs[CASE])
    if cases.nunique() > _MOST_ROWS:
        printed = [(t.graph, t.k) for t in published_trees() if t.solver == exhibit.printed_trees]
        runs = _prefer(runs, runs["instance"].isin(exhibit.printed_instances) | cases.isin(printed))
        if (kept := len(runs[CASE].drop_duplicates())) < cases.nunique():
            remarks.append(f"Of {cases.nunique():,} instances, the {kept} in {paper.title}.")
    cutoff = results.selection.cutoff
    if exhibit.cutoff_share < 1:
        cutoff = runs["cutoff"].max() * exhibit.cutoff_share
        runs = lower_cutoff(runs, cutoff)
    shown = pd.MultiIndex.from_frame(runs[["solver", *CASE]])
    copies = results.copies[pd.MultiIndex.from_frame(results.copies[["solver", *CASE]]).isin(shown)]
    style = replace(results.style, tree_unit=results.style.tree_unit or exhibit.tree_unit)
    view = replace(
        results,
        runs=runs,
        copies=copies,
        index=replace(results.index, style=style),
        selection=replace(results.selection, portfolios=portfolios, cutoff=cutoff),
        grouping=exhibit.sets if results.grouping is None else results.grouping,
    )
    return Shown(paper, exhibit, view, " ".join(filter(None, remarks)))


def _prefer(runs: pd.DataFrame, wanted: "pd.Series[bool]") -> pd.DataFrame:
    """The wanted runs; or all, where a slice of the grid has none of them."""
    return runs[wanted] if wanted.any() else runs
