"""Every kind of table. Each is a function that yields nothing if the results cannot support it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from kplexbench.advice import either, option
from kplexbench.analysis.caveats import flag_notice, starved_notice
from kplexbench.analysis.exhibits import PAPER, paper_exhibits
from kplexbench.analysis.naming import Names, slug
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.tables import (
    detailed,
    exact,
    heuristic,
    listings,
    provenance,
    published,
    spread,
)
from kplexbench.analysis.tables.flags import row_flags
from kplexbench.analysis.tables.model import Table
from kplexbench.errors import InputError
from kplexbench.results.exhibits import packaged_papers


@dataclass(frozen=True)
class Kind:
    build: Callable[[ProblemResults], Iterator[Table]]
    needs: str = ""  # what the results must hold, if an empty table is not good news
    build_csv: Callable[[ProblemResults], Iterator[Table]] | None = None
    is_timed: bool = True  # it rests on the runs' times, or on what they reached in time


KINDS = {
    "conflicts": Kind(listings.conflicts, is_timed=False),
    "summary": Kind(exact.summary, "an exact solver"),
    "solved": Kind(exact.solved_counts, "an exact solver"),
    "speedups": Kind(exact.speedups, "two exact solvers with runs in common"),
    "spread": Kind(spread.spread, "an exact solver with shuffles or repeats"),
    "quality": Kind(heuristic.quality_counts, "a heuristic"),
    "wins": Kind(heuristic.wins, "a heuristic and another solver with runs in common"),
    "instances": Kind(listings.instances, is_timed=False),
    "trees": Kind(detailed.trees, "an exact solver"),
    "searches": Kind(detailed.searches, "an exact solver"),
    "reductions": Kind(detailed.reductions, "a solver that records its reduced graph"),
    "gaps": Kind(detailed.gaps, "a solver that records the degeneracy, such as kplex or dbdd"),
    "bounds": Kind(detailed.root_bounds, "a root-BOUND solver"),
    "sizes": Kind(detailed.sizes, "a heuristic"),
    "counters": Kind(detailed.counters, "a solver that records statistics", is_timed=False),
    "published-optima": Kind(
        published.optima, "a graph and a k with a published size", is_timed=False
    ),
    "published-trees": Kind(published.trees, "a solved run that a paper lists too"),
    "failures": Kind(listings.failures, is_timed=False),
    "provenance": Kind(provenance.machines, is_timed=False),
    "runs": Kind(listings.runs, build_csv=listings.full_runs),
}
OVERVIEW = ("summary", "solved", "speedups", "spread", "quality", "wins")
_LISTS = ("conflicts", "failures", "provenance", "runs")  # their rows need no summary of flags
ALL_KINDS = "all"
CHOICES = (*KINDS, PAPER, ALL_KINDS)


def choose_tables(
    problems: Sequence[ProblemResults], kinds: Sequence[str], *, as_data: bool
) -> list[Table]:
    """Those of the kinds, or else an overview. Data, as in CSV, is of one kind only."""
    if as_data:
        if len(kinds) > 1 or {ALL_KINDS, PAPER} & set(kinds):
            holder = either("a CSV file", "a frame or a CSV file")
            raise InputError(f"{holder} holds one kind of table; choose one of {', '.join(KINDS)}")
        attempts = (
            build_tables(problems, [k], for_csv=True) for k in kinds or [*OVERVIEW, "bounds"]
        )
        tables = next(filter(None, attempts), [])
    elif kinds:
        tables = build_tables(problems, [PAPER, *KINDS] if ALL_KINDS in kinds else kinds)
    else:
        tables = build_tables(problems, [PAPER, *OVERVIEW]) or build_tables(problems, ["bounds"])
    if kinds and not tables:
        _refuse_absence(kinds[0])
    if as_data or not tables:
        return tables
    conflicts = build_tables(problems, ["conflicts"])
    return conflicts + [table for table in tables if table not in conflicts]


def shows_paper(kinds: Sequence[str]) -> bool:
    return not kinds or bool({ALL_KINDS, PAPER} & set(kinds))


def _refuse_absence(kind: str) -> None:
    if kind == PAPER:
        papers = ", ".join(packaged_papers())
        raise InputError(
            "these results come from no config with a paper's tables; "
            f"{option('exhibits')} takes one of {papers}"
        )
    if KINDS[kind].needs:
        raise InputError(f"the {kind} table needs {KINDS[kind].needs}; these results have none")


def build_tables(
    problems: Sequence[ProblemResults], kinds: Sequence[str], *, for_csv: bool = False
) -> list[Table]:
    """The tables of these kinds that the results support, one problem after the other."""
    return [
        table for results in problems for kind in kinds for table in _build(results, kind, for_csv)
    ]


def _build(results: ProblemResults, kind: str, for_csv: bool) -> Iterator[Table]:
    if kind != PAPER:
        for table in _of_kind(results, kind, for_csv):
            yield _named(table, Names(slug(f"{results.problem} {kind}"), kind=kind))
        return
    for shown in paper_exhibits(results, KINDS):
        label, kind = shown.exhibit.label, shown.exhibit.kind
        for table in _of_kind(shown.view, kind, for_csv):
            note = f"{table.note} {shown.remark}".strip()
            table = replace(table, title=shown.heading + table.title, note=note)
            yield _named(table, Names(slug(f"{shown.paper.name} {label}"), label, kind))


def _of_kind(results: ProblemResults, kind: str, for_csv: bool) -> Iterator[Table]:
    build = (for_csv and KINDS[kind].build_csv) or KINDS[kind].build
    tables = list(build(results))
    alerts = [flag_notice(results), starved_notice(results) if KINDS[kind].is_timed else ""]
    in_cpu_time = KINDS[kind].is_timed and results.selection.time == "cpu"
    for group, table in enumerate(tables, 1):
        several = len(tables) > 1
        yield replace(
            table,
            title=f"{table.title}: {results.title}" + (f", group {group}" if several else ""),
            note=table.note + " Times are CPU times." * in_cpu_time,
            alert="" if kind == "conflicts" else "; ".join(filter(None, alerts)),
            scope={"problem": results.problem} | ({"group": str(group)} if several else {}),
            index=results.index,
            flags=None if kind in _LISTS else row_flags(table, results),
        )


def _named(table: Table, names: Names) -> Table:
    """A user's caption replaces the title and the note, but not a warning or a unit."""
    style = table.index.style
    table = replace(table, label=names.entry(style.labels, f"tab:{names.own}"))
    caption = names.entry(style.captions, "")
    return replace(table, title=caption, note=table.unit) if caption else table
