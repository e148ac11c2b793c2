"""`kplexbench cancel`."""

from pathlib import Path

import click

import kplexbench
from kplexbench.wording import counted


@click.command("cancel")
@click.argument("directory", default="results", type=click.Path(path_type=Path))
def command(directory: Path) -> None:
    """Cancel the Slurm tasks of DIRECTORY. Finished runs stay, and `run` submits the rest again."""
    click.echo(f"Cancelled {counted(kplexbench.cancel(directory), 'Slurm task')}.")
