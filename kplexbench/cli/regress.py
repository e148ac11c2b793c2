"""`kplexbench regress`."""

import sys
from pathlib import Path

import click
from tqdm import tqdm

from kplexbench.cli.printing import print_columns
from kplexbench.errors import InputError
from kplexbench.experiments.regression import (
    Case,
    Move,
    Outcome,
    find_moves,
    measure,
    read_baseline,
    write_baseline,
)
from kplexbench.quantities import split_names
from kplexbench.resources import data_path
from kplexbench.solvers.registry import all_solvers, find_solver


@click.command("regress")
@click.option("--solver", "names", metavar="A,B", help="Only these solvers.")
@click.option("--update", is_flag=True, help="Accept what moved, and rewrite the baseline.")
@click.option(
    "--baseline",
    "path",
    type=click.Path(dir_okay=False, path_type=Path),
    default=data_path("results/tree-sizes.csv"),
    help="Another baseline than the project's results/tree-sizes.csv.",
)
def command(names: str | None, update: bool, path: Path) -> None:
    """Check every solver's node counts and answers on generated graphs against the baseline.

    The counts are exact and the same on every machine. Exits with 1 if any has moved.
    """
    solvers = [find_solver(name) for name in split_names([names or ""])] or all_solvers()
    baseline = _baseline(path, update)
    chosen = {solver.name for solver in solvers}
    before = {case: old for case, old in baseline.items() if not names or case.solver in chosen}
    after: dict[Case, Outcome] = {}
    for solver in tqdm(solvers, unit="solver", leave=False, disable=None):
        after |= measure(solver)

    moves = find_moves(before, after)
    _print_moves(moves)
    if failed := sorted({c.solver for c, o in after.items() if o.status in ("wrong", "timeout")}):
        raise click.ClickException(f"wrong or unfinished runs of {', '.join(failed)}")
    if update:
        others = {case: old for case, old in baseline.items() if case not in before}
        write_baseline(path, others | after)
        click.echo(f"Wrote {path}; {len(moves):,} cases changed.", err=True)
    elif moves:
        click.echo(f"{len(moves):,} cases moved. If that is meant, add --update.", err=True)
        sys.exit(1)
    else:
        click.echo(f"Nothing moved in {len(after):,} cases.")


def _baseline(path: Path, update: bool) -> dict[Case, Outcome]:
    if path.exists():
        return read_baseline(path)
    if update:
        return {}
    raise InputError(f"there is no baseline at {path}; --update writes one")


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
