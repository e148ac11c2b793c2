"""What a reader must know before trusting a table or figure."""

from collections.abc import Iterable, Iterator

import pandas as pd

from kplexbench.advice import either, option
from kplexbench.analysis.namesakes import CASE, TRIAL, size_floors
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.results.exhibits import packaged_papers
from kplexbench.wording import counted, listed

_FLAGS_SHOWN = 5
_WEIGHTY_SHARE = 0.05
STARVED = "†"  # the mark on a number that rests on a starved run


def caveats(results: ProblemResults, *, flags: bool = True) -> list[str]:
    runs = results.copies
    return [
        *(_flags(results) if flags else ()),
        *_clocks(results),
        *mixed_machines(runs),
        *_mixed_builds(runs),
        *_unshared(results),
        *_cutoffs(results),
        *_floors(runs[runs["exact"]]),
        *_unfinished(results),
    ]


def flag_notice(results: ProblemResults) -> str:
    """One line for every output of results with answers that are wrong or against known values."""
    if results.flagged.empty:
        return ""
    kinds = results.flagged["flag_kind"].value_counts()
    details = ", ".join(f"{kind}: {count:,}" for kind, count in kinds.items())
    return f"{counted(len(results.flagged), 'answer')} flagged ({details})"


def starved_notice(results: ProblemResults, *, weighty: bool = False) -> str:
    """With `weighty`, only where enough runs were starved to change a picture."""
    starved = int(results.runs["starved"].sum())
    if not starved or (weighty and starved < _WEIGHTY_SHARE * len(results.runs)):
        return ""
    return f"{starved:,} of {counted(len(results.runs), 'run')} starved of CPU" + (
        "" if weighty else f" ({STARVED})"
    )


def _clocks(results: ProblemResults) -> Iterator[str]:
    by_cpu = results.selection.time == "cpu"
    if notice := starved_notice(results, weighty=True):
        remedy = (
            "each had less than its cutoff"
            if by_cpu
            else f"{option('time', 'cpu')} goes by CPU time"
        )
        yield f"{notice}, for the machine was busy or the solver waited; {remedy}"
    if by_cpu and results.runs["external"].any():
        yield "the CPU time of an external program includes reading the graph"


def _flags(results: ProblemResults) -> Iterator[str]:
    if notice := flag_notice(results):
        listing = either("kplexbench table --kind conflicts", "table('conflicts')")
        yield f"{notice}; `{listing}` lists them"
        for run in results.flagged.head(_FLAGS_SHOWN).to_dict("records"):
            yield f"{run['solver']} on {run['instance']}, k = {run['k']}: {run['flag']}"


def mixed_machines(runs: pd.DataFrame) -> Iterator[str]:
    return _mixed("machines", runs[["cpu", "host"]])


def _mixed_builds(runs: pd.DataFrame) -> Iterator[str]:
    yield from _mixed("builds", runs.loc[~runs["external"], ["version", "isa"]])
    builds = runs.groupby("solver")["fingerprint"].nunique()
    if rebuilt := list(builds.index[builds > 1]):
        yield f"the times of one solver come from different builds of it: {listed(rebuilt)}"


def _mixed(what: str, kinds: pd.DataFrame) -> Iterator[str]:
    names = sorted(" ".join(kind) for kind in kinds.dropna().drop_duplicates().to_numpy())
    if len(names) > 1:
        yield f"the times come from {len(names)} different {what}: {listed(names)}"


def _unfinished(results: ProblemResults) -> Iterator[str]:
    grids = results.grids
    if pending := grids.pending.get(results.problem):
        yield f"missing, and not counted: {counted(pending, 'planned run')} without a result"
    for paper in grids.unknown_papers:
        yield f"a config's `exhibits` is {paper!r}; the papers are {', '.join(packaged_papers())}"
    if grids.skipped:
        graphs = counted(len(grids.skipped), "graph")
        yield f"the grid left out {graphs}: {listed(grids.skipped)}"


def _unshared(results: ProblemResults) -> Iterator[str]:
    for exact in results.exact_comparisons:
        if exact.left_out:
            solvers, runs = counted(len(exact.solvers), "solver"), counted(len(exact.times), "run")
            lacking = _shortfalls(exact.missing.items())
            yield (
                f"{solvers} are compared on the {runs} that they share, without {exact.left_out:,} "
                f"more ({option('solver')} chooses which). Missing runs: {lacking}"
            )
    for comparison in results.heuristic_comparisons:
        if comparison.left_out:
            lacking = _shortfalls(comparison.missing.items())
            yield (
                "heuristics are compared on the instances and seeds that they share, without "
                f"{counted(comparison.left_out, 'run')}"
                + (f". Missing instances: {lacking}" if lacking else "")
            )
        if absent := [s for s in results.exact_solvers if s not in comparison.exact_solvers]:
            yield f"not shown beside the heuristics, for missing runs: {listed(absent)}"
    if len(results.exact_comparisons) > 1 or len(results.heuristic_comparisons) > 1:
        yield "some solvers lack most of the others' runs, so they are compared in separate groups"


def _shortfalls(missing: Iterable[tuple[object, int]]) -> str:
    return listed([f"{solver} {count:,}" for solver, count in missing if count])


def _cutoffs(results: ProblemResults) -> Iterator[str]:
    runs, asked = results.runs, results.selection.cutoff
    stopped = (runs["status"] == "timeout") | (runs["seconds"] >= runs["cutoff"])
    longest = runs.groupby([*CASE, "exact"])["cutoff"].transform("max")
    if (early := runs.loc[stopped & (runs["cutoff"] < longest), "cutoff"]).any():
        yield (
            f"{counted(len(early), 'run')} stopped at a lower cutoff than others on the same "
            f"instance; {option('cutoff', float(early.min()))} compares them all alike"
        )
    elif asked and (early := runs.loc[stopped & (runs["cutoff"] < asked), "cutoff"]).any():
        stopped_early = f"{counted(len(early), 'run')} stopped before {asked:g} s"
        yield f"{stopped_early}; {option('cutoff')} cannot raise it"


def _floors(runs: pd.DataFrame) -> Iterator[str]:
    if (runs.groupby(TRIAL)["min_size"].nunique() > 1).any():
        floors = listed(sorted(set(size_floors(runs))))
        yield f"solvers sought different minimum sizes ({floors}); a higher one is an easier task"
