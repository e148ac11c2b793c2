"""`kplexbench table`"""

from collections.abc import Sequence
from pathlib import Path

import click

from kplexbench.analysis.exhibits import PAPER, PAPER_TITLES
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.selection import Selection
from kplexbench.analysis.tables import KINDS, OVERVIEW, build_tables
from kplexbench.analysis.tables.formats import FORMATS
from kplexbench.analysis.tables.model import Table
from kplexbench.cli.result_options import (
    DIRECTORY,
    format_option,
    open_and_warn,
    parse_kinds,
    selection_options,
)
from kplexbench.errors import InputError

_ALL = "all"
_KINDS = [*KINDS, PAPER, _ALL]


@click.command()
@click.argument("directory", type=DIRECTORY, default="results")
@click.option("--kind", metavar="KIND,…", multiple=True, help=f"Any of: {', '.join(_KINDS)}.")
@format_option
@selection_options()
def command(directory: Path, kind: Sequence[str], form: str, selection: Selection) -> None:
    """Print tables of the results in DIRECTORY.

    Without --kind: the summaries, and the paper's tables if the results come from its config.
    """
    kinds = parse_kinds(kind, _KINDS)
    if form == "csv" and (len(kinds) > 1 or {_ALL, PAPER} & set(kinds)):
        raise InputError(f"a CSV file holds one kind of table; choose one of {', '.join(KINDS)}")
    problems = open_and_warn(directory, selection)
    tables = _csv_tables(problems, kinds) if form == "csv" else _tables(problems, kinds)
    if not tables:
        _explain_absence(kinds[0])
        return
    if form != "csv" and kinds != ["conflicts"]:
        conflicts = build_tables(problems, ["conflicts"])
        tables = conflicts + [table for table in tables if table not in conflicts]
    click.echo(FORMATS[form](tables), nl=False)
    if not kinds and form == "text":
        click.echo("\n--kind gives more tables, such as runs and trees; see --help.", err=True)


def _tables(problems: Sequence[ProblemResults], kinds: Sequence[str]) -> list[Table]:
    if _ALL in kinds:
        return build_tables(problems, [PAPER, *KINDS])
    if kinds:
        return build_tables(problems, kinds)
    return build_tables(problems, [PAPER, *OVERVIEW]) or build_tables(problems, ["bounds"])


def _csv_tables(problems: Sequence[ProblemResults], kinds: Sequence[str]) -> list[Table]:
    attempts = (build_tables(problems, [k], for_csv=True) for k in kinds or [*OVERVIEW, "bounds"])
    return next(filter(None, attempts), [])


def _explain_absence(kind: str) -> None:
    if kind == PAPER:
        papers = ", ".join(PAPER_TITLES)
        raise InputError(f"these results come from no config with a paper's `exhibits` ({papers})")
    if KINDS[kind].needs:
        raise InputError(f"the {kind} table needs {KINDS[kind].needs}; these results have none")
    click.echo(f"No {kind}.", err=True)
