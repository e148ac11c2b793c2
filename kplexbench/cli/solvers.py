"""`kplexbench solvers`."""

import json
from typing import Any

import click

from kplexbench.cli.printing import print_columns, print_fields
from kplexbench.problems import PROBLEMS, Problem
from kplexbench.solvers.registry import all_solvers, find_solver
from kplexbench.solvers.spec import Solver


@click.command("solvers")
@click.argument("name", required=False)
@click.option("--problem", type=click.Choice(PROBLEMS), help="Only this problem's solvers.")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list.")
def command(name: str | None, problem: Problem | None, as_json: bool) -> None:
    """List the solvers, or describe the one called NAME with its parameters."""
    solvers = [find_solver(name)] if name else [*all_solvers()]
    solvers = [solver for solver in solvers if name or problem in (None, solver.problem)]
    if as_json:
        click.echo(json.dumps([_as_json(solver) for solver in solvers], indent=2))
    elif name:
        _describe(solvers[0])
    else:
        rows = [(s.name, s.problem, s.kind, s.source, s.summary) for s in solvers]
        print_columns(("solver", "problem", "kind", "source", "summary"), rows)


def _describe(solver: Solver) -> None:
    print_fields(
        {
            "solver": solver.name,
            "also called": ", ".join(_aliases(solver)),
            "problem": solver.problem,
            "kind": solver.kind,
            "source": solver.source,
            "summary": solver.summary,
        }
    )
    if solver.parameters:
        click.echo()
        rows = [
            (p.name, str(p.default).lower(), "|".join(map(str, p.choices)), p.help)
            for p in solver.parameters
        ]
        print_columns(("parameter", "default", "choices", "meaning"), rows)


def _aliases(solver: Solver) -> list[str]:
    spellings = {name.lower(): name for name in (*solver.aliases, solver.title)}
    return [name for key, name in spellings.items() if key != solver.name]


def _as_json(solver: Solver) -> dict[str, Any]:
    return {
        "name": solver.name,
        "problem": solver.problem,
        "exact": solver.exact,
        "source": solver.source,
        "summary": solver.summary,
        "aliases": _aliases(solver),
        "parameters": solver.values(),
    }
