"""`kplexbench export`."""

from pathlib import Path

import click

import kplexbench
from kplexbench.cli.result_options import DIRECTORY


@click.command()
@click.argument("directory", type=DIRECTORY)
@click.argument("out", type=DIRECTORY)
def command(directory: Path, out: Path) -> None:
    """Copy the results in DIRECTORY to the new folder OUT, for double-blind review.

    The copy names no host, user or folder. It holds no logs, and no code of a plug-in.
    """
    click.echo(kplexbench.open_results(directory).export(out))
