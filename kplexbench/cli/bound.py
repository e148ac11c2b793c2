"""`kplexbench bound`."""

import json

import click

from kplexbench.cli.graph_options import GraphLoader, graph_argument
from kplexbench.cli.printing import print_fields
from kplexbench.cli.question import k_option, problem_option
from kplexbench.cli.vertex_lists import parse_vertices
from kplexbench.errors import InputError
from kplexbench.problems import TITLES, Problem, check_k
from kplexbench.quantities import split_names
from kplexbench.solvers.answer import evaluate_bound
from kplexbench.solvers.registry import all_bounds, find_bound
from kplexbench.solvers.spec import Bound


@click.command("bound")
@k_option
@problem_option
@click.option(
    "--bound",
    "names",
    metavar="X,Y",
    help=f"Of {', '.join(bound.name for bound in all_bounds())}.  [default: all of the problem]",
)
@click.option("--partial", default="", metavar="9,10,11", help="Vertices that are already chosen.")
@click.option("--json", "as_json", is_flag=True, help="Print an object of names and values.")
@graph_argument
def command(
    load: GraphLoader,
    k: int,
    problem: Problem | None,
    names: str | None,
    partial: str,
    as_json: bool,
) -> None:
    """Bound the size of a solution in GRAPH that contains the partial one.

    Each bound is its paper's, and scans the vertices in ascending order.
    """
    bounds = _chosen_bounds(names, problem)
    check_k(bounds[0].problem, k)
    graph = load()
    indices = parse_vertices(graph, partial)
    values = {bound.name: evaluate_bound(graph, bound, k, indices) for bound in bounds}
    if as_json:
        click.echo(json.dumps(values))
    else:
        print_fields(values)


def _chosen_bounds(names: str | None, problem: Problem | None) -> list[Bound]:
    bounds = [find_bound(name) for name in split_names([names or ""])]
    if not bounds:
        return [bound for bound in all_bounds() if bound.problem == (problem or "kplex")]
    wanted = problem or bounds[0].problem
    for bound in bounds:
        if bound.problem != wanted:
            raise InputError(
                f"{bound.name} bounds the {TITLES[bound.problem]}, not the {TITLES[wanted]}; "
                "ask for one problem at a time"
            )
    return bounds
