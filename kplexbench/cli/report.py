"""`kplexbench report`."""

from pathlib import Path
from typing import Any

import click

from kplexbench.cli.result_options import (
    DIRECTORY,
    open_with_notes,
    selection_options,
)


@click.command()
@click.argument("directory", type=DIRECTORY, default="results")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The file to write.  [default: DIRECTORY/report.html]",
)
@selection_options()
def command(directory: Path, **options: Any) -> None:
    """Write the results in DIRECTORY as one HTML page that needs no network."""
    click.echo(open_with_notes(directory).report(**options))
