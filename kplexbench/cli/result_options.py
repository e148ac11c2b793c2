"""The directory argument and the filters that `table`, `plot`, `report` and `compare` share."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import kplexbench
from kplexbench.wording import printable

Command = Callable[..., None]

DIRECTORY = click.Path(path_type=Path)
format_option = click.option(
    "--format",
    type=click.Choice(["text", "csv", "markdown", "latex"], case_sensitive=False),
    default="text",
    show_default=True,
    # click drops the codes for bold where the output is no terminal.
    callback=lambda _, __, name: "ansi" if name == "text" else name,
)
_FILTERS = [
    click.option("--problem", metavar="kplex|defective", help="Only this problem."),
    click.option("--solver", metavar="A,B", multiple=True, help="Only these solvers, or globs."),
    click.option("--set", metavar="A,B", multiple=True, help="Only these benchmark sets."),
    click.option("--instances", metavar="A,B", multiple=True, help="Only these graphs, or globs."),
    click.option("--k", metavar="2-7,10", help="Only these values of k."),
    click.option("--cutoff", metavar="SECONDS", help="Judge the runs as if under a lower cutoff."),
    click.option("--time", metavar="wall|cpu", help="The clock to go by.  [default: wall]"),
]
_COMPARISONS = [
    click.option("--baseline", metavar="SOLVER", help="Hold every solver against this one."),
    click.option(
        "--portfolio",
        metavar="NAME=A,B",
        multiple=True,
        help="Add a solver that takes the fastest of these on each run. May be repeated.",
    ),
    click.option(
        "--ours", metavar="NAME", help="Show this solver or bound against its natural rivals."
    ),
    click.option("--exhibits", metavar="PAPER", help="Give this paper's tables and figures."),
    click.option("--style", metavar="FILE", help="A TOML file with a [style] table."),
]


def selection_options(*, comparisons: bool = True) -> Callable[[Command], Command]:
    """Give a command the filters. A list that names nothing arrives as None."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_selection(**options: Any) -> None:
            command(**{name: None if v in ((), ("",)) else v for name, v in options.items()})

        for option in reversed(_FILTERS + _COMPARISONS if comparisons else _FILTERS):
            option(with_selection)
        return with_selection

    return decorate


def open_with_notes(directory: Path) -> "kplexbench.Results":
    results = kplexbench.open_results(directory)
    for note in results.notes:
        click.echo(f"Note: {printable(note)}", err=True)
    return results
