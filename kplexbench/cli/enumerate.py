"""`kplexbench enumerate`."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import click

import kplexbench
from kplexbench import values
from kplexbench.api.graphs import refuse_overwriting
from kplexbench.api.listing import choose_format, incomplete
from kplexbench.cli.graph_options import graph_argument
from kplexbench.cli.printing import print_warning
from kplexbench.cli.question_options import containing_option, k_option, problem_option
from kplexbench.files import replacing
from kplexbench.progress import is_watched
from kplexbench.solvers.listing.counts import TABLES, CountInterrupted, Counts
from kplexbench.solvers.listing.text import FORMATS, as_cell, as_json
from kplexbench.wording import columns


@click.command("enumerate")
@k_option
@problem_option
@click.option(
    "--min-size",
    metavar="N|maximum",
    help="The least size to list; `maximum` lists all the largest. Only --top does without it.",
)
@containing_option
@click.option("--top", metavar="N", help="Only the N largest, largest first.")
@click.option("--limit", metavar="N", help="Stop after N solutions.")
@click.option("--count", is_flag=True, help="Print their number by size, not the solutions.")
@click.option(
    "--per",
    type=click.Choice(list(TABLES), case_sensitive=False),
    help="Count the solutions of each, as CSV. A missing pair shares solutions but no edge.",
)
@click.option("--cutoff", metavar="TIME", help="As in 60, 30m or 3h.  [default: none]")
@click.option(
    "--threads",
    metavar="N",
    help="With one, the order is the same each time.  [default: all cores; 1 with --containing]",
)
@click.option("--memory", metavar="SIZE", help="Limit the search's own memory, as in 8G.")
@click.option("--out", "-o", default="-", metavar="FILE", help="[default: standard output]")
@click.option(
    "--to",
    type=click.Choice(list(FORMATS), case_sensitive=False),
    help="Lines of labels, CSV or JSON Lines.  [default: by the extension of --out, or lines]",
)
@click.option("--json", is_flag=True, help="The same as --to json.")
@graph_argument
def command(
    count: bool, per: str | None, out: str, to: str | None, json: bool, **options: Any
) -> None:
    """List the maximal k-plexes or k-defective cliques of GRAPH, a file or a catalog name.

    It prints each once, on a line of its own, as soon as it is found. If the limit, the cutoff or
    Ctrl-C ends it early, a warning says so.
    """
    if json and to not in (None, "json"):
        raise click.UsageError(f"--json and --to {to} ask for different formats.")
    to = "json" if json else choose_format(out, to)
    refuse_overwriting(options["graph"], values.required("out", values.path, out))
    if count or per:
        _count(per, out, "csv" if per and to == "lines" else to, options)
    else:
        _list(out, to, options)


def _list(out: str, to: str, options: dict[str, Any]) -> None:
    listing = kplexbench.find_maximal(progress=is_watched(), **options)
    try:
        listing.write(out, to)
    finally:
        if listing.stopped_by in ("limit", "interrupt"):
            print_warning(incomplete(listing.stopped_by, listing.count))


def _count(per: str | None, out: str, to: str, options: dict[str, Any]) -> None:
    # The file is opened first, so that a bad name does not cost a long count.
    with replacing(values.path(out)) as file:
        try:
            counts = kplexbench.count_maximal(per=per, progress=is_watched(), **options)
        except CountInterrupted as interruption:
            counts = interruption.counts
        file.writelines(
            f"{line}\n".encode(errors="backslashreplace") for line in _lines(counts, to, per)
        )
    if counts.stopped_by in ("limit", "interrupt"):
        print_warning(incomplete(counts.stopped_by, counts.count))
    if counts.stopped_by == "interrupt":
        raise KeyboardInterrupt


def _lines(counts: Counts, to: str, per: str | None) -> Iterator[str]:
    if to == "json":
        fields = {name: value for name, value in vars(counts).items() if name != "table"}
        if per:
            fields["rows"] = [dict(zip(counts.table, row, strict=True)) for row in counts.rows()]
        yield as_json(fields)
    elif to == "csv":
        cell = lru_cache(1 << 20, typed=True)(as_cell)
        yield ",".join(counts.table)
        yield from (",".join(map(cell, row)) for row in counts.rows())
    else:
        total = "total" if counts.complete else "incomplete"
        rows = [*counts.rows(), (total, counts.count)]
        yield from columns(list(counts.table), rows)
