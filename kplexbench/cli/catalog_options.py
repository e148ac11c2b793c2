"""The NAMES argument of `instances` and `fetch`."""

from collections.abc import Callable

import click

from kplexbench.catalog.entries import all_entries, all_sets
from kplexbench.cli.graph_options import Command


def names_argument(required: bool) -> Callable[[Command], Command]:
    def complete(_: click.Context, __: click.Parameter, start: str) -> list[str]:
        names = [*all_sets(), *(entry.name for entry in all_entries())]
        return [name for name in names if name.startswith(start)]

    return click.argument(
        "names",
        nargs=-1,
        required=required,
        shell_complete=complete,
        callback=lambda _, __, texts: [n for text in texts for n in text.split(",") if n.strip()],
    )
