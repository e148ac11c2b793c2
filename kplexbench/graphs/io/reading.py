"""Reads a graph from a file in any supported format and packaging."""

from pathlib import Path

from kplexbench.advice import option
from kplexbench.graphs.formats import (
    adjacency_matrix,
    binary,
    dimacs,
    graph6,
    markup,
    metis,
    mtx,
    neighbour_lists,
    pajek,
)
from kplexbench.graphs.formats.edge_table import edge_list, sized_list
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.detection import detect_markup, detect_text_format
from kplexbench.graphs.io.foreign import refuse_other_content
from kplexbench.graphs.io.options import DEFAULT_OPTIONS, READ_ONLY_FORMATS, ReadOptions
from kplexbench.graphs.io.source import Source, open_source
from kplexbench.graphs.io.text import Text, opening

_TEXT_READERS = {
    "dimacs": dimacs.read_text,
    "mtx": mtx.read,
    "metis": metis.read,
    "pajek": pajek.read,
    "nm-edges": sized_list.read,
    "matrix": adjacency_matrix.read,
    "adjacency-list": neighbour_lists.read_adjacency,
    "sif": neighbour_lists.read_sif,
    "graph6": graph6.read,
}


def read_graph(path: str | Path, options: ReadOptions = DEFAULT_OPTIONS) -> Graph:
    """The path `-` is standard input. Prints nothing: the warnings are in the graph's `origin`."""
    with open_source(path, options) as source:
        graph = _read(source, options.format)
    origin = graph.origin
    if options.columns and origin.format in (*_TEXT_READERS, *READ_ONLY_FORMATS):
        origin.notes.append(f"{option('columns')} has no effect on the format {origin.format}")
    return graph


def _read(source: Source, format: str | None) -> Graph:
    if not source.head:
        raise source.error("the file is empty")
    head = opening(source)
    found = detect_markup(head)
    if found and format and format != found:
        raise source.error(f"this is {markup.TITLES[found]}; leave out {option('format')}", 1)
    if (format := format or found) in markup.TITLES:
        return markup.read(source, format)
    refuse_other_content(source, head)
    if format in ("bin", "bin-pair") or (not format and binary.looks_like(source.head)):
        return binary.read(source)
    if format == "dimacs-binary" or (not format and dimacs.looks_like_binary(source.head)):
        return dimacs.read_binary(source)
    text = Text(source)
    format = format or detect_text_format(text)
    if format in _TEXT_READERS:
        return _TEXT_READERS[format](text)
    return edge_list.read(text, format)
