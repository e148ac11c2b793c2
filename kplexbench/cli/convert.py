import csv
import io
from pathlib import Path

import click

from kplexbench.cli.graph_options import GraphLoader, graph_argument
from kplexbench.cli.printing import warn
from kplexbench.errors import InputError
from kplexbench.files import replacing
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.writing import lost_vertices, output_format, write_graph, written_labels


@click.command("convert")
@click.option("--to", metavar="NAME", help="The format to write, if OUT's extension does not say.")
@click.option("--complement", is_flag=True, help="Write the missing edges in place of the edges.")
@click.option(
    "--label-map",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write each vertex's new and original label, as CSV.",
)
@graph_argument
@click.argument("out")
def command(
    load: GraphLoader, out: str, to: str | None, complement: bool, label_map: Path | None
) -> None:
    """Write GRAPH to OUT, in the format and packaging that its extensions name.

    Either may be - for a standard stream. For example: convert in.mtx out.clq.gz
    """
    format = output_format(out, to)
    for target in filter(None, [Path(out), label_map]):
        if target.is_file() and Path(load.given).exists() and target.samefile(load.given):
            raise InputError(f"{target} is the input itself; choose another name")
    graph = load()
    if complement:
        n = graph.vertex_count
        if cause := load.options.excess("edges", n * (n - 1) // 2 - graph.edge_count):
            raise InputError(f"the complement of {graph.name} is too large: {cause}")
        graph = graph.complement()
    write_graph(graph, out, format)

    numbers = written_labels(graph, format)
    if label_map:
        _write_label_map(graph, numbers, label_map)
    elif numbers and numbers != graph.labels:
        span = f"{numbers[0]} to {numbers[-1]}"
        warn(f"{format} numbers the vertices {span}; --label-map FILE saves their old labels")
    if lost := lost_vertices(graph, format):
        warn(f"{format} has no place for isolated vertices, so {lost:,} are left out")


def _write_label_map(graph: Graph, numbers: range | None, path: Path) -> None:
    with replacing(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="")
        rows = csv.writer(text, lineterminator="\n")
        rows.writerow(["new", "original"])
        rows.writerows(zip(numbers or graph.labels, graph.labels, strict=True))
        text.detach()
