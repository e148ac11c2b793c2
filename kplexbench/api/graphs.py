"""Loading, describing and converting one graph."""

import csv
import io
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from kplexbench import values
from kplexbench._core.degeneracy import degeneracy
from kplexbench._core.job import Job
from kplexbench.advice import option
from kplexbench.catalog import resolve
from kplexbench.errors import InputError, warn, warn_all
from kplexbench.files import replacing
from kplexbench.graphs.adapters import as_graph
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.options import ReadingArguments, parse_reading
from kplexbench.graphs.io.writing import (
    lost_vertices,
    options_to_read_back,
    output_format,
    write_graph,
    written_labels,
)
from kplexbench.resources import spare_memory

if TYPE_CHECKING:
    from typing_extensions import Unpack


def load_graph(graph: Any, **reading: "Unpack[ReadingArguments]") -> Graph:
    """Read a graph once, to ask several questions about it.

    Args:
        graph: A path or a catalog name; a frame, array or list of edges; a dense or sparse
            adjacency matrix; or a graph of NetworkX, igraph, NetworKit or rustworkx.
        **reading: How to read a file: `format`, `member`, `header`, `columns`, `separator`,
            `text_labels`, `ignore_counts`, `max_vertices`, `max_edges` and `max_bytes`. For an
            object in memory, one that does not apply is an error.

    Whatever reading drops or has to guess is a warning.
    """
    return _load(graph, reading, report_dropped=True)


def info(graph: Any, **reading: "Unpack[ReadingArguments]") -> dict[str, Any]:
    """A graph's size, density, degeneracy and format, and what reading it dropped."""
    loaded = _load(graph, reading, report_dropped=False)
    origin, degrees = loaded.origin, np.diff(loaded.offsets)
    return {
        "name": loaded.name,
        "format": origin.format,
        "packaging": origin.packaging,
        "vertices": loaded.vertex_count,
        "edges": loaded.edge_count,
        "density": loaded.density,
        "max_degree": int(degrees.max(initial=0)),
        "degeneracy": degeneracy(Job(loaded, 1, 0, 1, spare_memory())),
        "isolated": int((degrees == 0).sum()),
        "dropped": {
            kind: getattr(origin, kind) for kind in ("loops", "duplicates", "directions", "weights")
        },
        "hash": loaded.content_hash,
    }


def convert(
    graph: Any,
    out: values.PathLike,
    *,
    to: str | None = None,
    complement: bool = False,
    label_map: values.PathLike | None = None,
    **reading: "Unpack[ReadingArguments]",
) -> None:
    """Write a graph in the format and packaging that the extensions of `out` name.

    Args:
        graph: Whatever `load_graph` takes.
        out: The file to write, such as "web.clq.gz".
        to: The format, if the extension does not say.
        complement: Write the missing edges in place of the edges.
        label_map: Also write each vertex's new and original label to this CSV file.
    """
    target = values.parse(values.path, out, "the output")
    map_file = values.optional("label_map", values.path, label_map)
    format = output_format(target, values.optional("to", values.text, to))
    complement = values.required("complement", values.switch, complement)
    refuse_overwriting(graph, target, map_file)
    loaded = load_graph(graph, **reading)
    if complement:
        n = loaded.vertex_count
        if cause := parse_reading(reading).excess("edges", n * (n - 1) // 2 - loaded.edge_count):
            raise InputError(f"the complement of {loaded.name} is too large: {cause}")
        loaded = loaded.complement()
    write_graph(loaded, target, format)

    numbers = written_labels(loaded, format)
    if map_file:
        _write_label_map(loaded, numbers, map_file)
    elif numbers and numbers != loaded.labels:
        span, saving = f"{numbers[0]} to {numbers[-1]}", option("label_map", "FILE")
        warn(f"{format} numbers the vertices {span}; {saving} saves their old labels")
    if lost := lost_vertices(loaded, format):
        warn(f"{format} has no place for isolated vertices, so {lost:,} are left out")
    if needed := options_to_read_back(loaded, target, format):
        warn(f"what is written can be read in two ways; {needed} reads it back")


def _load(graph: Any, reading: Mapping[str, object], report_dropped: bool) -> Graph:
    options = parse_reading(reading)
    if not isinstance(graph, str | os.PathLike):
        adapted = as_graph(graph, options)
        warn_all(() if isinstance(graph, Graph) else adapted.origin.notes)
        return adapted
    values.parse(values.path, graph, "the graph")
    loaded = resolve.load_graph(graph, options)
    remarks = loaded.origin.warnings() if report_dropped else loaded.origin.notes
    warn_all(f"{loaded.name}: {remark}" for remark in remarks)
    return loaded


def refuse_overwriting(graph: object, *targets: Path | None) -> None:
    if not isinstance(graph, str | os.PathLike):
        return
    source = values.parse(values.path, graph, "the graph")
    for target in filter(None, targets):
        with suppress(OSError):
            if target.is_file() and target.samefile(source):
                raise InputError(f"{target} is the input itself; choose another name")


def _write_label_map(graph: Graph, numbers: range | None, path: Path) -> None:
    with replacing(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="")
        rows = csv.writer(text, lineterminator="\n")
        rows.writerow(["new", "original"])
        rows.writerows(zip(numbers or graph.labels, graph.labels, strict=True))
        text.detach()
