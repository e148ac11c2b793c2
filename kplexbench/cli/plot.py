"""`kplexbench plot`"""

from collections.abc import Sequence
from pathlib import Path

import click

from kplexbench.analysis.exhibits import PAPER
from kplexbench.analysis.figures import KINDS, build_figures
from kplexbench.analysis.selection import Selection
from kplexbench.cli.result_options import DIRECTORY, open_and_warn, parse_kinds, selection_options
from kplexbench.errors import InputError
from kplexbench.files import write_atomically

_KINDS = [PAPER, *KINDS]
_FORMATS = ("pdf", "png")


@click.command()
@click.argument("directory", type=DIRECTORY, default="results")
@click.option("--kind", metavar="KIND,…", multiple=True, help=f"Any of: {', '.join(_KINDS)}.")
@click.option("--out", type=DIRECTORY, help="The folder to write to.  [default: DIRECTORY/figures]")
@selection_options()
def command(directory: Path, kind: Sequence[str], out: Path | None, selection: Selection) -> None:
    """Draw every figure that the results in DIRECTORY support, as PDF and PNG."""
    kinds = parse_kinds(kind, _KINDS)
    folder = out or directory / "figures"
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; --out takes a folder")
    problems = open_and_warn(directory, selection)
    figures = [figure for results in problems for figure in build_figures(results, kinds or _KINDS)]
    if not figures:
        wanted = f"{' or '.join(kinds)} " if kinds else ""
        raise InputError(f"these results support no {wanted}figure; try `kplexbench table`")
    for figure in figures:
        paths = [folder / f"{figure.name}.{suffix}" for suffix in _FORMATS]
        for path, content in zip(paths, figure.render(*_FORMATS), strict=True):
            write_atomically(path, content)
        click.echo(paths[0])
    click.echo("Each figure has a PNG beside its PDF.", err=True)
