"""`kplexbench plot`."""

from pathlib import Path
from typing import Any

import click

from kplexbench.analysis.figures import CHOICES
from kplexbench.cli.result_options import (
    DIRECTORY,
    open_with_notes,
    selection_options,
)


@click.command()
@click.argument("directory", type=DIRECTORY, default="results")
@click.option("--kind", metavar="KIND,…", multiple=True, help=f"Any of: {', '.join(CHOICES)}.")
@click.option("--out", type=DIRECTORY, help="The folder to write to.  [default: DIRECTORY/figures]")
@selection_options()
def command(directory: Path, **options: Any) -> None:
    """Draw every figure that the results in DIRECTORY support, as PDF and PNG."""
    for path in open_with_notes(directory).plot(**options):
        click.echo(path)
    click.echo("Beside each PDF are a PNG, and a LaTeX float with its caption.", err=True)
