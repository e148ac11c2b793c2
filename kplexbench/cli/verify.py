"""`kplexbench verify`."""

import sys
from typing import Any

import click

import kplexbench
from kplexbench.cli.graph_options import graph_argument
from kplexbench.cli.question_options import k_option, problem_option
from kplexbench.graphs.vertex_lists import parse_vertices
from kplexbench.problems import find_problem


@click.command("verify")
@k_option
@problem_option
@click.option("--vertices", required=True, metavar="3,7,9", help="In the graph's own labels.")
@graph_argument
def command(graph: str, k: int, problem: str | None, vertices: str, **reading: Any) -> None:
    """Check that the vertices are a solution in GRAPH, a file or a catalog name.

    If they are not, it names a vertex at fault and exits with 1.
    """
    loaded = kplexbench.load_graph(graph, **reading)
    kind = find_problem(problem or "kplex").title.replace("k-", f"{k}-")
    if fault := kplexbench.verify(loaded, k, vertices, problem=problem):
        click.echo(f"Not a {kind}: {fault}.")
        sys.exit(1)
    click.echo(f"A valid {kind} of size {len(parse_vertices(loaded, vertices))}.")
