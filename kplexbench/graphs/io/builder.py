"""Collects the edges that a reader finds, within the limits, and makes the graph."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kplexbench._core.assembly import build_rows
from kplexbench.advice import option
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.file_names import graph_name
from kplexbench.graphs.io.source import Source
from kplexbench.graphs.io.text import Scanner, Text, quote, whole_number
from kplexbench.graphs.origin import Origin
from kplexbench.resources import usable_memory

_PEAK_BYTES_PER_PAIR, _PEAK_BYTES_PER_VERTEX = 12, 17


class Builder:
    def __init__(self, source: Source, format: str, lists_both_ways: bool = False) -> None:
        self.source = source
        self.origin = Origin(format, list(source.packaging))
        self.pairs = bytearray()  # of 32-bit codes
        self._lists_both_ways = lists_both_ways
        self.declared_at: int | None = None

    def __len__(self) -> int:
        return len(self.pairs) // 8

    def view(self) -> NDArray[np.int32]:
        """The pairs so far. None can be added while the view lives."""
        return np.frombuffer(self.pairs, np.int32).reshape(-1, 2)

    def declare(self, vertices: int, edges: int, line: int | None = None) -> None:
        """Refuse a declared size before any of it is read."""
        self.source.check_size("vertices", vertices, line)
        self.source.check_size("edges", edges, line)
        self.declared_at = line

    def add(self, tails: ArrayLike, heads: ArrayLike) -> None:
        self.pairs += np.stack(np.broadcast_arrays(tails, heads), -1).astype(np.int32).tobytes()
        self._check_size()

    def scan(self, text: Text, scanner: Scanner) -> Iterator[bytes]:
        """Add the edges of regular lines, and yield every line that the scanner refuses."""
        while text:
            refused = text.scan(scanner, self.pairs)
            self._check_size(line=text.line)
            if refused is not None:
                yield refused

    def add_numbered(self, text: Text, fields: list[bytes], numbers: range) -> None:
        """Add the edge of a line that the scanner refused, or say what is wrong with it."""
        if len(fields) < 2:
            raise text.error("an edge needs two vertices. Is the file truncated?")
        self.add(vertex_index(text, fields[0], numbers), vertex_index(text, fields[1], numbers))
        self.origin.weights |= len(fields) > 2

    def finish(self, labels: Sequence[Hashable], declared: int | None = None) -> Graph:
        """The graph. `declared` is the number of edges that the file promises."""
        listed, origin = len(self), self.origin
        last = self.view()[-1].tolist() if listed else []
        self._check_size(len(labels))
        offsets, neighbours, origin.loops, both_ways = build_rows(self.pairs, len(labels))
        graph = Graph(offsets, neighbours, labels, graph_name(self.source.path), origin)
        origin.duplicates = listed - origin.loops - graph.edge_count
        if self._lists_both_ways:
            origin.duplicates -= both_ways
            if one_way := graph.edge_count - both_ways:
                self.mismatch(f"{one_way:,} of its edges are listed at one end only")
        else:
            origin.directions |= both_ways > 0
        if declared is not None:
            self._check_count(graph, declared, listed, last)
        return graph

    def mismatch(self, cause: str, line: int | None = None) -> None:
        """The file disagrees with itself: an error, unless the user has accepted that."""
        if not self.source.options.ignore_counts:
            anyway = option("ignore_counts", True)
            advice = f"The file is truncated or inconsistent; {anyway} reads it anyway."
            raise self.source.error(f"{cause}. {advice}", line)
        self.origin.notes.append(cause)

    def _check_count(self, graph: Graph, declared: int, listed: int, last: list[int]) -> None:
        entries = graph.edge_count if self._lists_both_ways else listed
        if declared in (entries, graph.edge_count, graph.edge_count + self.origin.loops):
            return
        noun = "entries" if self.origin.format == "mtx" else "edges"
        cause = f"{declared} {noun} declared, {entries} present"
        if declared == 2 * entries and not self._lists_both_ways and _reaches_end(graph, last):
            self.origin.notes.append(f"{cause}; taking it that each was counted at both ends")
        else:
            self.mismatch(cause, self.declared_at)

    def _check_size(self, vertices: int = 0, line: int | None = None) -> None:
        self.source.check_size("vertices", vertices, line)
        self.source.check_size("edges", len(self) // (2 if self._lists_both_ways else 1), line)
        needed = _PEAK_BYTES_PER_PAIR * len(self) + _PEAK_BYTES_PER_VERTEX * vertices
        if needed > usable_memory():
            raise self.source.error("the graph needs more memory than this machine has", line)


def vertex_index(text: Text, field: bytes, numbers: range) -> int:
    number = whole_number(field)
    if number is None:
        raise text.error(f"{quote(field)} is not a vertex number")
    if number not in numbers:
        span = f"{numbers.start} to {numbers.stop - 1}"
        raise text.error(f"vertex {quote(field)[1:-1]} is outside the declared range, {span}")
    return number - numbers.start


def _reaches_end(graph: Graph, last_edge: list[int]) -> bool:
    """Tells a doubled count from a file cut in half, which stops short of its last vertices."""
    n = graph.vertex_count
    at_end = max(last_edge) == n - 1 or min(last_edge) >= 0.9 * n
    return at_end and bool(np.diff(graph.offsets).all())
