"""`kplexbench check`."""

import json
import sys
from typing import Any

import click

import kplexbench
from kplexbench.cli.question_options import param_option, plugin_option


@click.command("check")
@click.argument("plugins", metavar="[PLUGIN]...", nargs=-1)
@plugin_option
@click.option("--solver", metavar="A,B", help="Only these solvers.")
@click.option("--bound", metavar="X,Y", help="Only these bounds.")
@param_option
@click.option(
    "--cases", default="300", metavar="N", show_default=True, help="Small ones, for each."
)
@click.option("--seed", default=1, show_default=True)
@click.option("--json", "as_json", is_flag=True, help="Print each one's fault, or null.")
def command(
    plugins: tuple[str, ...], plugin: tuple[str, ...], as_json: bool, **options: Any
) -> None:
    """Test all that a PLUGIN declares against enumeration, or else the built-in solvers and bounds.

    Prints the smallest counterexample that it finds for each, and then exits with 1.
    """
    check = kplexbench.check([*plugins, *plugin], **options)
    faults = {name: found and repr(found) for name, found in check.outcomes.items()}
    click.echo(json.dumps(faults) if as_json else check)
    sys.exit(0 if check.passed else 1)
