"""Plain lists: of runs, of instances, of conflicts and failures, of machines and builds."""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd

from kplexbench.analysis.namesakes import COPY
from kplexbench.analysis.optima import instance_facts
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.analysis.tables.detailed import optimum_cell
from kplexbench.analysis.tables.model import BLANK, Cell, Column, Table, label, number, text_columns
from kplexbench.analysis.tables.numbers import seconds, whole
from kplexbench.wording import natural_order

_NUMBERS: Mapping[str, Callable[[float], str]] = {
    **dict.fromkeys(("k", "seed", *COPY), str),
    **dict.fromkeys(("size", "upper_bound", "nodes", "runs"), whole),
    "seconds": seconds,
    "cutoff": "{:g}".format,
}
_RUN = ["instance", "k", "solver", "seed", "status", "size"]
_JSON = json.JSONEncoder(ensure_ascii=False)
BRIEF_FIELDS = [*_RUN, "upper_bound", "nodes", "seconds", "cutoff"]


def in_order(runs: pd.DataFrame, index: SolverIndex) -> pd.DataFrame:
    def ranks(column: "pd.Series[str]") -> "pd.Series[int] | pd.Series[str]":
        if column.name not in ("instance", "solver"):
            return column
        names = list(column.unique())
        names = index.sorted(names) if column.name == "solver" else sorted(names, key=natural_order)
        return column.map({name: rank for rank, name in enumerate(names)})

    return runs.sort_values(
        ["instance", "k", "solver", "seed", *(name for name in COPY if name in runs)], key=ranks
    )


def _cells(values: "pd.Series[Any]") -> list[Cell]:
    """Most columns repeat a few values, so each distinct one is formatted once."""
    codes, distinct = pd.factorize(values)
    style = _NUMBERS.get(str(values.name))
    cells = [number(value, style) if style else label(value) for value in distinct.tolist()]
    cells.append(BLANK)  # a missing value has the code -1
    return [cells[code] for code in codes.tolist()]


def listing(title: str, rows: pd.DataFrame) -> Table:
    columns = [_cells(rows[name]) for name in rows.columns]
    headings = [Column(name, numeric=name in _NUMBERS) for name in rows.columns]
    cells = [list(row) for row in zip(*columns, strict=True)]
    return Table(title, headings, cells, keys=min(3, len(headings)))


def runs(results: ProblemResults) -> Iterator[Table]:
    flag = ["flag"] if (results.copies["flag"] != "").any() else []
    fields = [*BRIEF_FIELDS, *copy_fields(results.copies), *flag]
    starved = ["starved"] if results.copies["starved"].any() else []
    yield listing("Runs", in_order(results.copies, results.index)[[*fields, *starved]])


def copy_fields(runs: pd.DataFrame) -> list[str]:
    return [name for name in COPY if runs[name].any()]


def full_runs(results: ProblemResults) -> Iterator[Table]:
    """Every field, with lists and mappings as JSON."""
    rows = in_order(results.copies, results.index)
    for name in ("vertices", "parameters", "improvements", "stats", "sets", "phases"):
        rows[name] = list(map(_JSON.encode, rows[name]))
    yield listing("Runs", rows)


def conflicts(results: ProblemResults) -> Iterator[Table]:
    if not results.flagged.empty:
        yield listing(
            "Flagged answers",
            in_order(results.flagged, results.index)[
                [*_RUN, *copy_fields(results.flagged), "flag"]
            ],
        )


def failures(results: ProblemResults) -> Iterator[Table]:
    failed = in_order(
        results.copies[results.copies["status"].isin(["crash", "wrong", "memout"])], results.index
    )
    if not failed.empty:
        causes = failed["flag"].where(failed["flag"] != "", failed["message"])
        yield listing(
            "Failures", failed[[*_RUN[:-1], "seconds"]].assign(cause=causes, log=failed["log"])
        )


def instances(results: ProblemResults) -> Iterator[Table]:
    facts = instance_facts(results.copies)
    ks = sorted(facts.index.unique("k"))
    graphs = facts.groupby("instance")[["graph_vertices", "graph_edges"]].max()
    optima: dict[object, Cell] = dict(
        zip(facts.index, map(optimum_cell, facts["lower"], facts["upper"]), strict=True)
    )
    rows = [
        [label(name), *map(number, graphs.loc[name]), *(optima.get((name, k), BLANK) for k in ks)]
        for name in sorted(graphs.index, key=natural_order)
    ]
    columns = [Column("|V|"), Column("|E|"), *(Column(f"k={k}", "optimum") for k in ks)]
    note = "The optimum, or the range that these runs prove for it."
    yield Table("Instances", [*text_columns("instance"), *columns], rows, note)
