"""`kplexbench solve`."""

import json
import sys
import time

import click

from kplexbench import values
from kplexbench.catalog.published import check_record, cite, known_value_for
from kplexbench.cli.graph_options import GraphLoader, graph_argument
from kplexbench.cli.live_line import live_line
from kplexbench.cli.printing import print_fields, warn
from kplexbench.cli.question import k_option, problem_option
from kplexbench.cli.vertex_lists import format_vertices
from kplexbench.errors import InputError
from kplexbench.problems import TITLES, Problem, check_k
from kplexbench.quantities import parse_memory, parse_min_size
from kplexbench.results.record import FAILED, Record
from kplexbench.solvers.answer import MOST_THREADS, OPEN_ENDED_CUTOFF, answer
from kplexbench.solvers.execute import Interrupted
from kplexbench.solvers.registry import all_solvers, choose_solver


def _solver_names(_: click.Context, __: click.Parameter, start: str) -> list[str]:
    return [solver.name for solver in all_solvers() if solver.name.startswith(start.lower())]


def _seconds(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    return None if text is None else values.parse(values.duration, text, "--cutoff")


@click.command("solve")
@k_option
@problem_option
@click.option(
    "--solver",
    "name",
    metavar="NAME",
    shell_complete=_solver_names,
    help="See `kplexbench solvers`. It implies the problem.  [default: bitplex or bitdefect]",
)
@click.option(
    "--cutoff",
    metavar="TIME",
    callback=_seconds,
    help=f"As in 60, 30m or 3h.  [default: none; {OPEN_ENDED_CUTOFF:g} s for local search]",
)
@click.option(
    "--threads",
    type=click.IntRange(1, MOST_THREADS),
    metavar="N",
    help="For the solvers that can use several.  [default: all cores]",
)
@click.option("--seed", default=1, show_default=True, help="For the randomised solvers.")
@click.option(
    "--min-size",
    default="0",
    metavar="N|paper",
    help="Seek no smaller solution; `paper` is 2k − 1, or k + 2 for a defective clique.",
)
@click.option("--memory", metavar="SIZE", help="Limit the solver's own memory, as in 8G.")
@click.option(
    "--param",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Set a parameter of the solver; `kplexbench solvers NAME` lists them.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the whole record.")
@graph_argument
def command(
    load: GraphLoader,
    k: int,
    problem: Problem | None,
    name: str | None,
    cutoff: float | None,
    threads: int | None,
    seed: int,
    min_size: str,
    memory: str | None,
    settings: tuple[str, ...],
    as_json: bool,
) -> None:
    """Find a maximum k-plex or k-defective clique of GRAPH, a file or a catalog name.

    At the cutoff or on Ctrl-C it prints the best solution so far and a proven upper bound.
    """
    solver = choose_solver(name, problem).configured(dict(map(_setting, settings)))
    check_k(solver.problem, k)
    smallest, limit = parse_min_size(min_size), None if memory is None else parse_memory(memory)
    started = time.perf_counter()
    graph = load()
    try:
        with live_line() as report:
            record = answer(
                graph,
                solver,
                k,
                cutoff=cutoff,
                threads=threads,
                seed=seed,
                min_size=smallest,
                memory=limit,
                load_seconds=time.perf_counter() - started,
                report=report,
            )
    except Interrupted as interruption:
        _print(interruption.record, as_json, interrupted=True)
        raise
    _print(record, as_json, interrupted=False)
    flag = check_record(record)
    if record.status in FAILED or (flag and flag.kind == "contradiction"):
        sys.exit(1)


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--param is {text!r}; write NAME=VALUE")
    return name.strip().replace("-", "_"), value


def _print(record: Record, as_json: bool, interrupted: bool) -> None:
    if as_json:
        click.echo(json.dumps(vars(record)))
        if record.message:
            warn(f"{record.instance}: {record.message}")
        return
    print_fields(
        {
            "graph": "{}, {vertices:,} vertices, {edges:,} edges".format(
                record.instance, **record.graph
            ),
            "problem": f"{TITLES[record.problem]}, k = {record.k}",
            "solver": record.solver,
            "status": _status(record, interrupted),
            "size": record.size,
            "upper bound": _gap(record),
            "published": _published(record),
            "note": record.message,
            "nodes": f"{record.nodes:,}" if record.nodes else None,
            "seconds": f"{record.seconds:.3f}",
            "vertices": format_vertices(record.vertices),
        }
    )


def _status(record: Record, interrupted: bool) -> str:
    if record.status == "infeasible":
        return f"infeasible (no solution has {record.min_size} or more vertices)"
    stopped = interrupted and record.status in ("timeout", "feasible")
    return f"{record.status} (interrupted)" if stopped else record.status


def _gap(record: Record) -> str | None:
    if record.status == "optimal" or record.upper_bound is None:
        return None
    return f"{record.upper_bound} (gap {record.upper_bound - record.size})"


def _published(record: Record) -> str | None:
    known = known_value_for(record)
    if known is None:
        return None
    return f"{known} ({cite(known.sources)})"
