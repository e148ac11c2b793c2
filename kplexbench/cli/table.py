"""`kplexbench table`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from kplexbench.analysis.tables import CHOICES
from kplexbench.cli.result_options import (
    DIRECTORY,
    format_option,
    open_with_notes,
    selection_options,
)


@click.command()
@click.argument("directory", type=DIRECTORY, default="results")
@click.option("--kind", metavar="KIND,…", multiple=True, help=f"Any of: {', '.join(CHOICES)}.")
@format_option
@selection_options()
def command(directory: Path, kind: Sequence[str] | None, format: str, **selection: Any) -> None:
    """Print tables of the results in DIRECTORY.

    Without --kind: the summaries, and the paper's tables if the results come from its config.
    """
    text = open_with_notes(directory).table(kind, format=format, **selection)
    click.echo(text, nl=False)
    if kind and not text:
        click.echo(f"No {' or '.join(kind)}.", err=True)
    elif not kind and format == "ansi":
        click.echo("\n--kind gives more tables, such as runs and trees; see --help.", err=True)
