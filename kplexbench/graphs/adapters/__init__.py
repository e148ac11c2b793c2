"""Graphs from Python objects. Their libraries are recognised by their methods, not imported."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from kplexbench.advice import option
from kplexbench.errors import InputError
from kplexbench.graphs.adapters import networks, tables
from kplexbench.graphs.adapters.pairs import note_lookalikes, with_text_labels
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.options import DEFAULT_OPTIONS, Quantity, ReadOptions

_ACCEPTED = (
    "a path, a catalog name, a table or list of edges, an adjacency matrix, "
    "or a graph of NetworkX, igraph, NetworKit or rustworkx"
)
_FOR_EVERY_OBJECT = ("text_labels", "max_vertices", "max_edges")
_FOR_TABLES = ("columns", "format")


def as_graph(data: Any, options: ReadOptions = DEFAULT_OPTIONS) -> Graph:
    """The simple undirected graph of an object. Its guesses are among the notes of its `origin`."""
    if isinstance(data, Graph):
        _refuse_options(data, options)
        graph = data
    elif convert := networks.find_converter(data):
        is_matrix = convert is networks.from_sparse_matrix and options.format == "matrix"
        _refuse_options(data, replace(options, format=None) if is_matrix else options)
        graph = convert(data)
    else:
        graph = _from_table(data, options)
    if options.text_labels:
        graph = with_text_labels(graph)
    elif graph is not data:
        note_lookalikes(graph)
    sizes: dict[Quantity, int] = {"vertices": graph.vertex_count, "edges": graph.edge_count}
    for quantity, size in sizes.items():
        given = getattr(options, f"max_{quantity}") is not None
        if given and (cause := options.excess(quantity, size)):
            raise InputError(f"{graph.name}: {cause}")
    return graph


def _from_table(data: Any, options: ReadOptions) -> Graph:
    if isinstance(data, str | bytes | dict) or not (
        isinstance(data, Iterable) or hasattr(data, "__array__")
    ):
        raise InputError(f"a graph is {_ACCEPTED}, not {type(data).__name__}")
    _refuse_options(data, options, _FOR_TABLES)
    if options.format not in (None, "edges", "matrix"):
        allowed = f"{option('format', 'edges')} or {option('format', 'matrix')}"
        raise InputError(f"a table in memory is read with {allowed}, not as {options.format}")
    if options.format == "matrix" and options.columns:
        raise InputError(f"a matrix has no columns of ends; leave out {option('columns')}")
    if hasattr(data, "columns") and hasattr(data, "shape"):
        return tables.from_frame(data, options)
    if hasattr(data, "__array__") and not tables.holds_rows(np.asanyarray(data)):
        return tables.from_array(np.asanyarray(data), options)
    return tables.from_rows(data, options)


def _refuse_options(data: Any, options: ReadOptions, allowed: tuple[str, ...] = ()) -> None:
    for field in fields(options):
        given = getattr(options, field.name) != field.default
        if given and field.name not in _FOR_EVERY_OBJECT + allowed:
            kind = type(data).__name__
            raise InputError(f"{option(field.name)} does not apply to a {kind}; leave it out")
