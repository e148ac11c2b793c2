"""`kplexbench cite`."""

from pathlib import Path
from typing import Any

import click

import kplexbench
from kplexbench.cli.result_options import DIRECTORY, selection_options


@click.command()
@click.argument("directory", type=DIRECTORY, default="results")
@selection_options(comparisons=False)
def command(directory: Path, **options: Any) -> None:
    """Print BibTeX for kplexbench, and for the solvers and benchmark sets in DIRECTORY."""
    click.echo(kplexbench.open_results(directory).cite(**options), nl=False)
