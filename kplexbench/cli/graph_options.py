"""The GRAPH argument with its reading options, for every command that takes one graph."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from kplexbench.catalog.resolve import load_graph
from kplexbench.cli.printing import warn
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.options import FORMATS, SEPARATORS, ReadOptions, parse_limit


def _limit(_: click.Context, option: click.Parameter, text: str | None) -> int | None:
    return None if text is None else parse_limit(text, option.opts[0])


def _columns(_: click.Context, __: click.Parameter, text: str | None) -> tuple[str, str] | None:
    if text is None:
        return None
    names = [name.strip() for name in text.split(",")]
    if len(names) != 2 or not all(names):
        raise click.BadParameter("give two names or numbers, such as 2,3 or source,target")
    return names[0], names[1]


_OPTIONS = [
    click.option("--format", metavar="NAME", help=f"Skip detection: {', '.join(FORMATS)}."),
    click.option("--member", metavar="NAME", help="The file to read in a zip or tar archive."),
    click.option(
        "--header/--no-header",
        default=None,
        help="Whether an edge list starts with a header (column names or `n m`) or an edge.",
    ),
    click.option(
        "--columns", metavar="A,B", callback=_columns, help="The columns of an edge's two ends."
    ),
    click.option("--separator", metavar="NAME", help=f"Of an edge list: {', '.join(SEPARATORS)}."),
    click.option("--text-labels", is_flag=True, help="Read labels as text; use Pajek's names."),
    click.option("--ignore-counts", is_flag=True, help="Accept declared counts that are wrong."),
    click.option("--max-vertices", metavar="N", callback=_limit, help="[default: 250M]"),
    click.option("--max-edges", metavar="N", callback=_limit, help="[default: 1G]"),
    click.option("--max-bytes", metavar="N", callback=_limit, help="Unpacked.  [default: 64G]"),
]


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the reading options, and passes them to the command as `reading`."""

    @functools.wraps(command)
    def with_options(**arguments: Any) -> Any:
        options = ReadOptions(**{f.name: arguments.pop(f.name) for f in fields(ReadOptions)})
        return command(reading=options, **arguments)

    decorated: Callable[..., Any] = with_options
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated


def graph_argument(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds GRAPH and the reading options, and passes the command `load`, a `GraphLoader`."""

    @functools.wraps(command)
    def with_loader(graph: str, reading: ReadOptions, **arguments: Any) -> Any:
        return command(load=GraphLoader(graph, reading), **arguments)

    return click.argument("graph")(reading_options(with_loader))


class GraphLoader:
    """Call it for the graph, once the cheaper arguments have been checked."""

    def __init__(self, given: str, options: ReadOptions) -> None:
        self.given, self.options = given, options

    def __call__(self, report_dropped: bool = True) -> Graph:
        graph = load_graph(self.given, self.options)
        for warning in graph.origin.warnings() if report_dropped else graph.origin.notes:
            warn(f"{graph.name}: {warning}")
        return graph
