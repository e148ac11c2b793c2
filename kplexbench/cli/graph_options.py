"""The GRAPH argument and the reading options. A command passes them on under their own names."""

from collections.abc import Callable
from typing import Any

import click

from kplexbench import values
from kplexbench.graphs.io.options import READABLE_FORMATS, SEPARATORS

Command = Callable[..., Any]

_OPTIONS = [
    click.option("--member", metavar="NAME", help="The file to read in a zip or tar archive."),
    click.option(
        "--header/--no-header",
        default=None,
        help="Whether an edge list starts with a header (column names or `n m`) or an edge.",
    ),
    click.option("--columns", metavar="A,B", help="The columns of an edge's two ends."),
    click.option("--separator", metavar="NAME", help=f"Of an edge list: {', '.join(SEPARATORS)}."),
    click.option(
        "--text-labels",
        is_flag=True,
        help="Read labels as text; use the names in Pajek and GraphML.",
    ),
    click.option("--ignore-counts", is_flag=True, help="Accept declared counts that are wrong."),
    click.option("--max-vertices", metavar="N", help="[default: 250M]"),
    click.option("--max-edges", metavar="N", help="[default: 1G]"),
    click.option("--max-bytes", metavar="N", help="Unpacked.  [default: 64G]"),
]


def reading_options(command: Command, format_flag: str = "--format") -> Command:
    naming = click.option(
        format_flag, metavar="NAME", help=f"Skip detection: {', '.join(READABLE_FORMATS)}."
    )
    for option in reversed([naming, *_OPTIONS]):
        command = option(command)
    return command


def graph_argument(command: Command) -> Command:
    return click.argument("graph")(reading_options(command))


def instances_of(flags: tuple[str, ...]) -> tuple[str, ...]:
    """Each `--instances` is a list, or else one file with a comma in its name."""
    lists = (values.required("instances", values.names_or_paths, text) for text in flags)
    return tuple(name for names in lists for name in names)
