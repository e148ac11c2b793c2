"""The tables of `compare`."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from kplexbench.analysis.caveats import STARVED
from kplexbench.analysis.comparisons import metrics
from kplexbench.analysis.comparisons.changes import TIMED_SECONDS, Changes
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.analysis.tables.flags import describe_flags
from kplexbench.analysis.tables.listings import in_order
from kplexbench.analysis.tables.model import (
    Cell,
    Column,
    Table,
    label,
    marked,
    number,
    text_columns,
)
from kplexbench.analysis.tables.numbers import significant
from kplexbench.problems import PROBLEMS

_MOST_ROWS = 30
_RUN = ("instance", "k", "solver", "seed")


def change_tables(changes: Changes) -> Iterator[Table]:
    pairs = changes.pairs
    sections = {
        "Changed optima": changes.changed_optima,
        "New failures and contradictions": changes.new_failures,
        "No longer solved": changes.lost,
        "Newly solved": pairs[pairs["new_solved"] & ~pairs["old_solved"]],
        "Changed trees": changes.moved_trees,
    }
    for title, runs in sections.items():
        if len(runs):
            yield _runs(f"{title}: {PROBLEMS[changes.problem].title}", runs, changes.index)
    yield _summary(changes)


def _runs(title: str, runs: pd.DataFrame, index: SolverIndex) -> Table:
    sides = [(measure, side) for measure in ("status", "size", "nodes") for side in ("old", "new")]
    rows = [
        [
            *(label(run[name]) for name in _RUN),
            *((label if m == "status" else number)(run[f"{side}_{m}"]) for m, side in sides),
        ]
        for run in in_order(runs, index).head(_MOST_ROWS).to_dict("records")
    ]
    columns = [
        *(Column(name, numeric=name in ("k", "seed")) for name in _RUN),
        *(Column(side, measure, numeric=measure != "status") for measure, side in sides),
    ]
    note = f"The first {_MOST_ROWS} of {len(runs):,}." if len(runs) > _MOST_ROWS else ""
    return Table(title, columns, rows, note, keys=len(_RUN), index=index)


def _summary(changes: Changes) -> Table:
    groups = {
        "solved": ("old", "new"),
        "size": ("up", "down"),
        "trees": ("changed", "new/old"),
        "time": ("new/old", "low", "high"),
    }
    columns = [Column(name, group) for group, names in groups.items() for name in names]
    starved = changes.pairs[["old_starved", "new_starved"]].any(axis=None)
    return Table(
        f"Changes: {PROBLEMS[changes.problem].title}",
        [*text_columns("solver"), Column("runs"), *columns],
        [_summary_row(changes, solver) for solver in changes.solvers],
        "Ratios are geometric means over the runs solved both times; for time, over those that "
        f"took {TIMED_SECONDS:g} s or more on either side, with a 95% bootstrap interval.",
        alert=f"some runs were starved of CPU ({STARVED})" if starved else "",
        scope={"problem": changes.problem},
        index=changes.index,
        flags=[_flags(changes.pairs[changes.pairs["solver"] == name]) for name in changes.solvers],
    )


def _flags(runs: pd.DataFrame) -> str:
    counts: dict[str, int] = {}
    for side in ("old", "new"):
        kinds = [*runs[f"{side}_flag_kind"], *["starved"] * runs[f"{side}_starved"].sum()]
        counts |= {f"{side} {kind}": n for kind, n in Counter(kinds).items() if kind}
    return describe_flags(counts)


def _summary_row(changes: Changes, solver: str) -> list[Cell]:
    runs = changes.pairs[changes.pairs["solver"] == solver]
    gain, slowdowns = runs["new_size"] - runs["old_size"], changes.slowdowns(solver)
    moved = changes.moved_trees["solver"] == solver
    counted = (runs["old_solved"], runs["new_solved"], gain > 0, gain < 0, moved)
    starved = runs[["old_starved", "new_starved"]].any(axis=None)
    times = (metrics.geomean(slowdowns), *metrics.bootstrap_interval(slowdowns))
    return [
        label(solver),
        number(len(runs)),
        *(number(marks.sum()) for marks in counted),
        number(changes.tree_growth(solver), significant),
        *(marked(number(ratio, significant), starved) for ratio in times),
    ]
