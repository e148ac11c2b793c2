"""`kplexbench tightness`."""

import functools
import json
import sys
from typing import Any

import click

import kplexbench
from kplexbench.cli.graph_options import instances_of, reading_options
from kplexbench.cli.question_options import param_option, plugin_option
from kplexbench.cli.result_options import format_option


@click.command("tightness")
@click.option(
    "--solver", metavar="HOST", help="Whose search is sampled.  [default: kplex or kdclub]"
)
@click.option("--bound", multiple=True, metavar="X,Y", help="[default: all of the problem]")
@click.option("--k", "-k", multiple=True, metavar="LIST", help="Numbers and ranges: 2-4,6.")
@click.option(
    "--instances", multiple=True, metavar="LIST", help="As for `run`.  [default: starter]"
)
@click.option("--samples", default="200", metavar="N", show_default=True, help="Nodes in all.")
@click.option("--seed", default=1, show_default=True)
@click.option("--nodes", metavar="FILE|DIR", help="Score an earlier sample, and search nothing.")
@plugin_option
@param_option
@click.option("--out", metavar="DIR", help="Save the sample and a figure by depth here.")
@click.option("--kind", metavar="KIND,…", help="summary, wins or depths.  [default: the first two]")
@format_option
@click.option("--json", "as_json", is_flag=True, help="Print each bound's scores.")
@functools.partial(reading_options, format_flag="--graph-format")
def command(kind: str | None, format: str, as_json: bool, **options: Any) -> None:
    """Score bounds against the true optima of nodes from a host's own search.

    If a bound is ever below the optimum, it saves a counterexample and exits with 1.
    """
    options["instances"] = instances_of(options["instances"])
    options["format"] = options.pop("graph_format")
    scored = kplexbench.tightness(**{name: v for name, v in options.items() if v != ()})
    if as_json:
        click.echo(json.dumps(scored.scores))
    else:
        usual = "summary" if format == "csv" or len(scored.scores) == 1 else "summary,wins"
        click.echo(scored.table(kind or usual, format=format), nl=False)
    for name, (found, path) in scored.counterexamples.items():
        click.echo(f"{name} is unsound: {found!r}\n  graph: {path}", err=True)
    if options["out"]:
        click.echo(f"The sample and a figure are in {options['out']}.", err=True)
    sys.exit(1 if scored.counterexamples else 0)
