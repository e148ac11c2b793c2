import json

import click
import numpy as np

from kplexbench._core.degeneracy import degeneracy
from kplexbench._core.job import Job
from kplexbench.cli.graph_options import GraphLoader, graph_argument
from kplexbench.cli.printing import print_fields
from kplexbench.resources import physical_memory


@click.command("info")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@graph_argument
def command(load: GraphLoader, as_json: bool) -> None:
    """Describe GRAPH, which is a file, a catalog name, or - for standard input."""
    graph = load(report_dropped=as_json)
    origin, degrees = graph.origin, np.diff(graph.offsets)
    facts = {
        "name": graph.name,
        "format": origin.format,
        "packaging": origin.packaging,
        "vertices": graph.vertex_count,
        "edges": graph.edge_count,
        "density": graph.density,
        "max_degree": int(degrees.max(initial=0)),
        "degeneracy": degeneracy(Job(graph, 1, 0, 1, physical_memory())),
        "isolated": int((degrees == 0).sum()),
        "dropped": {
            kind: getattr(origin, kind) for kind in ("loops", "duplicates", "directions", "weights")
        },
        "hash": graph.content_hash,
    }
    if as_json:
        click.echo(json.dumps(facts))
        return
    facts["packaging"] = ", ".join(origin.packaging)
    facts["density"] = f"{graph.density:.4g}"
    facts["dropped"] = ", ".join(origin.dropped()) or "nothing"
    print_fields(facts)
