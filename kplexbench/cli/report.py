"""`kplexbench report`"""

from pathlib import Path

import click

from kplexbench.analysis.report import render_report
from kplexbench.analysis.selection import Selection
from kplexbench.cli.result_options import DIRECTORY, open_and_warn, selection_options
from kplexbench.errors import InputError
from kplexbench.files import write_atomically


@click.command()
@click.argument("directory", type=DIRECTORY, default="results")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The file to write.  [default: DIRECTORY/report.html]",
)
@selection_options()
def command(directory: Path, out: Path | None, selection: Selection) -> None:
    """Write the results in DIRECTORY as one HTML page that needs no network."""
    path = out or directory / "report.html"
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a regular file; --out takes the name of one")
    page = render_report(directory.resolve().name, open_and_warn(directory, selection), selection)
    write_atomically(path, page.encode(errors="replace"))
    click.echo(path)
