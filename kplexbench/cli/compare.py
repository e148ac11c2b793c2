"""`kplexbench compare`"""

import sys
from dataclasses import replace
from pathlib import Path

import click

from kplexbench.analysis.caveats import flag_notice
from kplexbench.analysis.comparisons.changes import compare
from kplexbench.analysis.problem_results import open_results
from kplexbench.analysis.selection import Selection
from kplexbench.analysis.tables import build_tables
from kplexbench.analysis.tables.changes import change_tables
from kplexbench.analysis.tables.formats import FORMATS
from kplexbench.cli.result_options import DIRECTORY, format_option, selection_options, warn_all
from kplexbench.errors import InputError
from kplexbench.wording import printable

_FACTOR = click.FloatRange(min=0, min_open=True)


@click.command()
@click.argument("old", type=DIRECTORY)
@click.argument("new", type=DIRECTORY)
@click.option(
    "--max-slowdown",
    type=_FACTOR,
    metavar="FACTOR",
    help="Also fail if a solver's times grow by more than this, in geometric mean.",
)
@click.option(
    "--max-tree-growth", type=_FACTOR, metavar="FACTOR", help="The same for its tree sizes."
)
@format_option
@selection_options(comparisons=False)
def command(
    old: Path,
    new: Path,
    max_slowdown: float | None,
    max_tree_growth: float | None,
    form: str,
    selection: Selection,
) -> None:
    """Show what changed from the results in OLD to those in NEW.

    The exit status is 1 if an optimum changed, a run newly failed or is no longer solved, or a
    limit given here is exceeded.
    """
    before, after = ({r.problem: r for r in open_results(path, selection)} for path in (old, new))
    compared = [compare(before[problem], after[problem]) for problem in after if problem in before]
    if all(changes.pairs.empty for changes in compared):
        raise InputError(
            f"{old} and {new} have no run in common (solver, graph, k, seed, min size)"
        )
    warn_all(f"only one directory holds {name} runs" for name in before.keys() ^ after.keys())
    warn_all(warning for changes in compared for warning in changes.warnings)
    flagged = []
    for side, problems in (("OLD", list(before.values())), ("NEW", list(after.values()))):
        warn_all(f"{side}: {notice}" for notice in map(flag_notice, problems) if notice)
        conflicts = build_tables(problems, ["conflicts"])
        flagged += [replace(table, title=f"{side}. {table.title}") for table in conflicts]
    tables = flagged + [
        t for changes in compared if len(changes.pairs) for t in change_tables(changes)
    ]
    # CSV holds one kind of table: the summaries, which alone say their problem in a column.
    summaries = [table for table in tables[len(flagged) :] if table.scope]
    click.echo(FORMATS[form](summaries if form == "csv" else tables), nl=False)
    faults = [f for changes in compared for f in changes.regressions(max_slowdown, max_tree_growth)]
    click.echo(
        f"Regression: {printable('; '.join(faults))}." if faults else "No regression.", err=True
    )
    sys.exit(1 if faults else 0)
