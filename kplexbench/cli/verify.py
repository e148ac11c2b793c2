"""`kplexbench verify`."""

import sys

import click

from kplexbench.cli.graph_options import GraphLoader, graph_argument
from kplexbench.cli.question import k_option, problem_option
from kplexbench.cli.vertex_lists import parse_vertices
from kplexbench.errors import InputError
from kplexbench.problems import TITLES, Problem, check_k
from kplexbench.solvers.verify import find_violation


@click.command("verify")
@k_option
@problem_option
@click.option("--vertices", required=True, metavar="3,7,9", help="In the graph's own labels.")
@graph_argument
def command(load: GraphLoader, k: int, problem: Problem | None, vertices: str) -> None:
    """Check that the vertices are a solution in GRAPH, a file or a catalog name.

    If they are not, it names a vertex at fault and exits with 1.
    """
    problem = problem or "kplex"
    check_k(problem, k)
    graph = load()
    indices = parse_vertices(graph, vertices)
    if not indices:
        raise InputError("--vertices is empty; list the solution, as in 3,7,9")
    kind = TITLES[problem].replace("k-", f"{k}-")
    if fault := find_violation(graph, problem, k, indices):
        click.echo(f"Not a {kind}: {fault}.")
        sys.exit(1)
    click.echo(f"A valid {kind} of size {len(indices)}.")
