"""`kplexbench solvers`."""

import json
from typing import Any

import click

import kplexbench
from kplexbench.cli.printing import print_columns, print_fields
from kplexbench.cli.question_options import plugin_option
from kplexbench.problems import PROBLEMS

_FIELDS = ("problem", "kind", "source", "summary")


@click.command("solvers")
@click.argument("name", required=False)
@click.option("--problem", type=click.Choice(list(PROBLEMS)), help="Only this problem's solvers.")
@plugin_option
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list.")
def command(name: str | None, problem: str | None, as_json: bool, plugin: tuple[str, ...]) -> None:
    """List the solvers, or describe the one called NAME with its parameters."""
    solvers = kplexbench.list_solvers(name or None, problem=problem, plugin=plugin)
    if as_json:
        click.echo(json.dumps(solvers, indent=2))
    elif name:
        _describe(solvers[0])
    else:
        rows = [[solver[field] for field in ("name", *_FIELDS)] for solver in solvers]
        print_columns(("solver", *_FIELDS), rows)


def _describe(solver: dict[str, Any]) -> None:
    names = {"solver": solver["name"], "also called": ", ".join(solver["aliases"])}
    print_fields(names | {field: solver[field] for field in _FIELDS})
    rows = [
        (name, str(solver["parameters"][name]).lower(), "|".join(about["choices"]), about["help"])
        for name, about in solver["parameter_help"].items()
    ]
    if rows:
        click.echo()
        print_columns(("parameter", "default", "choices", "meaning"), rows)
    for name, about in solver["parameter_help"].items():
        if about["parts"]:
            click.echo()
            print_columns((name, "meaning"), list(about["parts"].items()))
