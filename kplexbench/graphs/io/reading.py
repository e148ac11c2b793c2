"""Reads a graph from a file in any supported format and packaging."""

from pathlib import Path

from kplexbench.graphs.formats import binary, dimacs, metis, mtx, pajek
from kplexbench.graphs.formats.edge_table import edge_list, sized_list
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.detection import detect_text_format, refuse_other_content
from kplexbench.graphs.io.options import DEFAULT_OPTIONS, ReadOptions
from kplexbench.graphs.io.source import open_source
from kplexbench.graphs.io.text import Text

_TEXT_READERS = {
    "dimacs": dimacs.read_text,
    "mtx": mtx.read,
    "metis": metis.read,
    "pajek": pajek.read,
    "nm-edges": sized_list.read,
}


def read_graph(path: str | Path, options: ReadOptions = DEFAULT_OPTIONS) -> Graph:
    """The path `-` is standard input. Prints nothing: the warnings are in the graph's `origin`."""
    with open_source(path, options) as source:
        refuse_other_content(source)
        format = options.format
        if format in ("bin", "bin-pair") or (not format and binary.looks_like(source.head)):
            return binary.read(source)
        if format == "dimacs-binary" or (not format and dimacs.looks_like_binary(source.head)):
            return dimacs.read_binary(source)
        text = Text(source)
        format = format or detect_text_format(text)
        if format in _TEXT_READERS:
            return _TEXT_READERS[format](text)
        return edge_list.read(text, format)
