"""One HTML page with the tables, the figures and every run."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import jinja2
import pandas as pd

from kplexbench._version import VERSION
from kplexbench.analysis import figures
from kplexbench.analysis.caveats import caveats
from kplexbench.analysis.exhibits import PAPER, omissions
from kplexbench.analysis.figures import Figure, build_figures
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.selection import Selection
from kplexbench.analysis.tables import KINDS, OVERVIEW, build_tables
from kplexbench.analysis.tables.headings import for_readers
from kplexbench.analysis.tables.layout import column_groups
from kplexbench.analysis.tables.listings import BRIEF_FIELDS, copy_fields, in_order
from kplexbench.analysis.tables.model import Table
from kplexbench.wording import counted

_MOST_ROWS = 200  # of a fixed table; the table of runs has pages instead
_MOST_OPEN_ROWS = 32  # a longer table is folded
_DETAILS = ("instances", "published-optima", "published-trees")
_MAIN_FIGURES = ("solved-vs-time", "quality-profile", "size-vs-time")


@dataclass(frozen=True)
class _Section:
    results: ProblemResults
    warnings: list[str]
    main_figure: Figure | None
    paper_figures: list[Figure]
    paper_tables: list[Table]
    overview: list[Table]
    figures: list[Figure]
    details: list[Table]


def render_report(name: str, problems: Sequence[ProblemResults], selection: Selection) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("kplexbench.analysis"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {
        "column_groups": column_groups,
        "data_uri": _data_uri,
        "counted": counted,
    }
    return environment.get_template("report.html").render(
        name=name,
        version=VERSION,
        most_open_rows=_MOST_OPEN_ROWS,
        filters=selection.describe(),
        notes=problems[0].grids.notes,
        sections=[_section(results) for results in problems],
        conflicts=_tables(problems, "conflicts"),
        failures=_tables(problems, "failures"),
        provenance=_tables(problems, "provenance"),
        runs=_run_columns(problems),
    )


def _section(results: ProblemResults) -> _Section:
    general = list(build_figures(results, list(figures.KINDS)))
    main = next((f for kind in _MAIN_FIGURES for f in general if f.names.kind == kind), None)
    return _Section(
        results,
        [*caveats(results, flags=False), *omissions(results, [*figures.KINDS, *KINDS])],
        main,
        list(build_figures(results, [PAPER])),
        _tables([results], PAPER),
        _tables([results], *OVERVIEW),
        [figure for figure in general if figure is not main],
        _tables([results], *_DETAILS),
    )


def _tables(problems: Sequence[ProblemResults], *kinds: str) -> list[Table]:
    return [
        replace(
            table,
            rows=table.rows[:_MOST_ROWS],
            note=f"The first {_MOST_ROWS} of {len(table.rows):,} rows; "
            f"kplexbench table prints them all. {table.note}",
        )
        if len(table.rows) > _MOST_ROWS
        else table
        for table in map(for_readers, build_tables(problems, kinds))
    ]


def _data_uri(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(figure.render("svg")[0]).decode()


def _run_columns(problems: Sequence[ProblemResults]) -> list[dict[str, Any]]:
    """Column by column, with each distinct text stored once, which keeps the page small."""
    runs = pd.concat([in_order(results.copies, results.index) for results in problems])
    runs["note"] = runs["flag"].where(runs["flag"] != "", runs["message"])
    runs["memory (MB)"] = (runs["peak_memory"] / 2**20).round()
    columns = []
    for name in ["problem", *BRIEF_FIELDS, *copy_fields(runs), "memory (MB)", "note"]:
        if pd.api.types.is_numeric_dtype(runs[name]):
            numbers = runs[name].round(6).astype(object).where(runs[name].notna(), None)
            columns.append({"name": name, "values": numbers.tolist()})
        else:
            codes, texts = pd.factorize(runs[name])
            columns.append({"name": name, "values": codes.tolist(), "texts": texts.tolist()})
    return columns
