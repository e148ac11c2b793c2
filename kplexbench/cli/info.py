"""`kplexbench info`."""

import json
from typing import Any

import click

import kplexbench
from kplexbench.cli.graph_options import graph_argument
from kplexbench.cli.printing import print_fields
from kplexbench.graphs.origin import Origin


@click.command("info")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@graph_argument
def command(graph: str, as_json: bool, **reading: Any) -> None:
    """Describe GRAPH, which is a file, a catalog name, or - for standard input."""
    if as_json:
        click.echo(json.dumps(kplexbench.info(kplexbench.load_graph(graph, **reading))))
        return
    facts = kplexbench.info(graph, **reading)
    facts["packaging"] = ", ".join(facts["packaging"])
    facts["density"] = f"{facts['density']:.4g}"
    facts["dropped"] = ", ".join(Origin(**facts["dropped"]).dropped()) or "nothing"
    print_fields(facts)
