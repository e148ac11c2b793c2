"""The directory argument and the filters that `table`, `plot`, `report` and `compare` share."""

import functools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import click

from kplexbench import values
from kplexbench.analysis.caveats import caveats
from kplexbench.analysis.problem_results import ProblemResults, open_results
from kplexbench.analysis.selection import Selection
from kplexbench.analysis.tables.formats import FORMATS
from kplexbench.cli.printing import warn
from kplexbench.errors import InputError, unknown_name
from kplexbench.problems import find_problem
from kplexbench.quantities import split_names
from kplexbench.wording import printable

Command = Callable[..., None]

DIRECTORY = click.Path(path_type=Path)
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(list(FORMATS), case_sensitive=False),
    default="text",
    show_default=True,
)
_FILTERS = [
    click.option("--problem", metavar="kplex|defective", help="Only this problem."),
    click.option("--solver", metavar="A,B", multiple=True, help="Only these solvers, or globs."),
    click.option("--set", "sets", metavar="A,B", multiple=True, help="Only these benchmark sets."),
    click.option("--instances", metavar="A,B", multiple=True, help="Only these graphs, or globs."),
    click.option("--k", metavar="2-7,10", help="Only these values of k."),
    click.option("--cutoff", metavar="SECONDS", help="Judge the runs as if under a lower cutoff."),
]
_COMPARISONS = [
    click.option("--baseline", metavar="SOLVER", help="Hold every solver against this one."),
    click.option(
        "--portfolio",
        metavar="NAME=A,B",
        multiple=True,
        help="Add a solver that takes the fastest of these on each run. May be repeated.",
    ),
]


def selection_options(*, comparisons: bool = True) -> Callable[[Command], Command]:
    """Give a command the filters, and pass them to it as `selection`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_selection(**options: Any) -> None:
            selection = _take_selection(options)
            command(selection=selection, **options)

        for option in reversed(_FILTERS + _COMPARISONS if comparisons else _FILTERS):
            option(with_selection)
        return with_selection

    return decorate


def _take_selection(options: dict[str, Any]) -> Selection:
    problem, k, cutoff = (options.pop(name) for name in ("problem", "k", "cutoff"))
    return Selection(
        problem=None if problem is None else find_problem(problem),
        solvers=split_names(options.pop("solver")),
        sets=split_names(options.pop("sets")),
        instances=split_names(options.pop("instances")),
        ks=() if k is None else values.parse(values.numbers, k, "--k"),
        cutoff=None if cutoff is None else values.parse(values.duration, cutoff, "--cutoff"),
        baseline=options.pop("baseline", None),
        portfolios=dict(map(_portfolio, options.pop("portfolio", ()))),
    )


def _portfolio(given: str) -> tuple[str, list[str]]:
    name, _, members = given.partition("=")
    if not name.strip() or not split_names([members]):
        raise InputError(f"--portfolio is {given!r}; it must be NAME=SOLVER,SOLVER")
    return name.strip(), split_names([members])


def parse_kinds(given: Iterable[str], known: Sequence[str]) -> list[str]:
    kinds = [kind.lower() for kind in split_names(given)]
    for kind in kinds:
        if kind not in known:
            raise unknown_name("kind", kind, known, f"The kinds are {', '.join(known)}.")
    return list(dict.fromkeys(kinds))


def open_and_warn(directory: Path, selection: Selection) -> list[ProblemResults]:
    problems = open_results(directory, selection)
    for note in problems[0].grids.notes:
        click.echo(f"Note: {printable(note)}", err=True)
    for results in problems:
        prefix = f"{results.title}: " if len(problems) > 1 else ""
        warn_all(prefix + caveat for caveat in caveats(results))
    return problems


def warn_all(messages: Iterable[str]) -> None:
    for message in messages:
        warn(printable(message))
