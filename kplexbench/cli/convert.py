"""`kplexbench convert`."""

from pathlib import Path
from typing import Any

import click

import kplexbench
from kplexbench.cli.graph_options import graph_argument


@click.command("convert")
@click.option("--to", metavar="NAME", help="The format to write, if OUT's extension does not say.")
@click.option("--complement", is_flag=True, help="Write the missing edges in place of the edges.")
@click.option(
    "--label-map",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write each vertex's new and original label, as CSV.",
)
@graph_argument
@click.argument("out")
def command(**options: Any) -> None:
    """Write GRAPH to OUT, in the format and packaging that its extensions name.

    Either may be - for a standard stream. For example: convert in.mtx out.clq.gz
    """
    kplexbench.convert(**options)
