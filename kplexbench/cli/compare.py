"""`kplexbench compare`."""

import sys
from pathlib import Path
from typing import Any

import click

import kplexbench
from kplexbench.cli.result_options import (
    DIRECTORY,
    format_option,
    selection_options,
)


@click.command()
@click.argument("old", type=DIRECTORY)
@click.argument("new", type=DIRECTORY)
@click.option(
    "--max-slowdown",
    metavar="FACTOR",
    help="Also fail if a solver's times grow by more than this, in geometric mean.",
)
@click.option("--max-tree-growth", metavar="FACTOR", help="The same for its tree sizes.")
@format_option
@selection_options(comparisons=False)
def command(old: Path, new: Path, format: str, **options: Any) -> None:
    """Show what changed from the results in OLD to those in NEW.

    The exit status is 1 if an optimum changed, a run newly failed or is no longer solved, or a
    limit given here is exceeded.
    """
    comparison = kplexbench.compare(old, new, **options)
    click.echo(comparison.table(format), nl=False)
    faults = "; ".join(comparison.regressions)
    click.echo(f"Regression: {faults}." if faults else "No regression.", err=True)
    sys.exit(1 if faults else 0)
