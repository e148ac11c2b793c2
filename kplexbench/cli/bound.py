"""`kplexbench bound`."""

import json
from typing import Any

import click

import kplexbench
from kplexbench.cli.graph_options import graph_argument
from kplexbench.cli.printing import print_fields
from kplexbench.cli.question_options import k_option, param_option, plugin_option, problem_option
from kplexbench.solvers.registry import all_bounds


@click.command("bound")
@k_option
@problem_option
@click.option(
    "--bound",
    "names",
    metavar="X,Y",
    help=f"Of {', '.join(bound.name for bound in all_bounds())}.  "
    "[default: all of the problem but semidefinite, which is slow]",
)
@click.option("--partial", default="", metavar="9,10,11", help="Vertices that are already chosen.")
@param_option
@plugin_option
@click.option("--json", "as_json", is_flag=True, help="Print an object of names and values.")
@graph_argument
def command(names: str | None, as_json: bool, **options: Any) -> None:
    """Bound the size of a solution in GRAPH that contains the partial one.

    A published bound is its paper's, and scans the vertices in ascending order.
    """
    found = kplexbench.bound(bound=[names] if names else None, **options)
    if as_json:
        click.echo(json.dumps(found))
    else:
        print_fields(found)
