"""`kplexbench regress`."""

import sys
from pathlib import Path
from typing import Any

import click

import kplexbench
from kplexbench.cli.printing import print_columns
from kplexbench.cli.question_options import plugin_option
from kplexbench.experiments.regression import Move, Outcome
from kplexbench.wording import abridged

_LISTED = 11


@click.command("regress")
@click.argument("config", required=False)
@click.option("--solver", metavar="A,B", help="Only these solvers.")
@click.option("--update", is_flag=True, help="Accept what moved, and rewrite the baseline.")
@click.option(
    "--baseline",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Another file than the default baseline.",
)
@plugin_option
@click.option("--program", multiple=True, metavar="NAME=PATH", help="An external solver's binary.")
def command(solver: str | None, update: bool, **options: Any) -> None:
    """Check every solver's node counts and answers on generated graphs against the baseline.

    The counts are exact and the same on every machine. Exits with 1 if any has moved, or if an
    answer contradicts another; --update refuses to store such an answer.

    With a CONFIG, its grid is checked, against NAME.tree-sizes.csv beside it.
    """
    check = kplexbench.regress(solver or None, update=update, **options)
    _print_moves(check.moves)
    if check.faults:
        kept = ["The baseline is unchanged."] if update else []
        raise click.ClickException("\n".join([*abridged(check.faults, _LISTED), *kept]))
    if check.updated:
        click.echo(f"Wrote {check.baseline}; {len(check.moves):,} cases changed.", err=True)
    elif check.moves:
        click.echo(f"{len(check.moves):,} cases moved. If that is meant, add --update.", err=True)
        sys.exit(1)
    else:
        click.echo(f"Nothing moved in {check.cases:,} cases.")


def _print_moves(moves: list[Move]) -> None:
    rows = []
    for move in moves:
        old, new = (outcome.nodes if outcome else None for outcome in (move.before, move.after))
        ratio = new / old if old and new is not None and new != old else None
        rows.append((*move.case, old, new, ratio, _other_changes(move)))
    print_columns(("solver", "graph", "k", "nodes before", "nodes now", "ratio", "also"), rows)


def _other_changes(move: Move) -> str:
    if move.before is None or move.after is None:
        return "not in the baseline" if move.before is None else "no longer run"
    changes = zip(Outcome._fields, move.before, move.after, strict=True)
    return ", ".join(
        f"{name} {old} → {new}" for name, old, new in changes if old != new and name != "nodes"
    )
