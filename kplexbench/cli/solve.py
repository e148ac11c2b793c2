"""`kplexbench solve`."""

import json
import sys
from typing import Any

import click

import kplexbench
from kplexbench.api.solving import OPEN_ENDED_CUTOFF
from kplexbench.catalog.published import cite
from kplexbench.cli.graph_options import graph_argument
from kplexbench.cli.printing import print_fields, print_warning
from kplexbench.cli.question_options import (
    containing_option,
    k_option,
    param_option,
    plugin_option,
    problem_option,
)
from kplexbench.graphs.vertex_lists import format_vertices
from kplexbench.progress import is_watched
from kplexbench.results.audit import audit_record, known_value_for
from kplexbench.results.record import Record, record_fields
from kplexbench.solvers.execute import Interrupted
from kplexbench.solvers.registry import all_solvers


def _solver_names(_: click.Context, __: click.Parameter, start: str) -> list[str]:
    return [solver.name for solver in all_solvers() if solver.name.startswith(start.lower())]


@click.command("solve")
@k_option
@problem_option
@containing_option
@click.option(
    "--solver",
    metavar="NAME",
    shell_complete=_solver_names,
    help="See `kplexbench solvers`. It implies the problem.  [default: bitplex or bitdefect]",
)
@click.option(
    "--cutoff",
    metavar="TIME",
    help=f"As in 60, 30m or 3h.  [default: none; {OPEN_ENDED_CUTOFF:g} s for local search]",
)
@click.option(
    "--threads",
    metavar="N",
    help="For the solvers that can use several.  [default: all cores; 1 with --containing]",
)
@click.option("--seed", default=1, show_default=True, help="For the randomised solvers.")
@click.option(
    "--min-size",
    default="0",
    metavar="N|paper",
    help="Seek no smaller solution; `paper` is 2k − 1, or k + 2 for a defective clique.",
)
@click.option("--memory", metavar="SIZE", help="Limit the solver's own memory, as in 8G.")
@param_option
@plugin_option
@click.option(
    "--draw",
    metavar="FILE",
    help="Picture the solution with its missing edges marked, as .png, .pdf or .svg.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the whole record.")
@graph_argument
def command(as_json: bool, **options: Any) -> None:
    """Find a maximum k-plex or k-defective clique of GRAPH, a file or a catalog name.

    At the cutoff or on Ctrl-C it prints the best solution so far and a proven upper bound.
    """
    try:
        record = kplexbench.solve(progress=is_watched(), **options)
    except Interrupted as interruption:
        _print(interruption.record, as_json, interrupted=True)
        raise
    _print(record, as_json, interrupted=False)
    if record.status == "crash" or ((finding := audit_record(record)) and finding.is_fault):
        sys.exit(1)


def _print(record: Record, as_json: bool, interrupted: bool) -> None:
    if as_json:
        click.echo(json.dumps(vars(record)))
        if record.message:
            print_warning(f"{record.instance}: {record.message}")
        return
    known = known_value_for(record)
    fields = record_fields(record, f"{known} ({cite(known.sources)})" if known else "")
    if interrupted and record.status in ("timeout", "feasible"):
        fields["status"] = f"{record.status} (interrupted)"
    print_fields(fields | {"vertices": format_vertices(record.vertices)})
