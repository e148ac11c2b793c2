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
from kplexbench.graphs.origin import Origin, zeros_note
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
        self.check_progress()

    def check_progress(self, line: int | None = None, vertices_alone: int = 0) -> None:
        """Refuse in good time. `vertices_alone` of the pairs stand for vertices, not for edges."""
        twice = self._lists_both_ways or self.origin.format in ("matrix", "adjacency-list", "sif")
        self.source.check_size("edges", (len(self) - vertices_alone) // (1 + twice), line)
        self._check_memory(0, line)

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
        one_sided: list[int] | None = [] if self._lists_both_ways else None
        offsets, neighbours, origin.loops, both_ways = build_rows(
            self.pairs, len(labels), one_sided
        )
        graph = Graph(offsets, neighbours, labels, graph_name(self.source.path), origin)
        origin.duplicates = listed - origin.loops - graph.edge_count
        if self._lists_both_ways:
            origin.duplicates -= both_ways
            if one_sided:
                u, v = graph.labels_of(one_sided)
                self.mismatch(
                    f"{graph.edge_count - both_ways:,} of its edges are listed at one end only: "
                    f"vertex {u} lists {v}, but {v} does not list {u}"
                )
        else:
            origin.directions |= both_ways > 0
        if declared is not None:
            self._check_count(graph, declared, listed, last)
        if self.declared_at is not None and self.source.ends_mid_line:
            origin.notes.append(
                "the last line has no line end, so its last number may be cut short"
            )
        return graph

    def finish_lists(self, labels: Sequence[Hashable]) -> Graph:
        """For a format that may list each edge at both of its ends, or at one."""
        listed = len(self)
        self._check_memory(len(labels))
        self.source.check_size("vertices", len(labels))
        offsets, neighbours, loops, both_ways = build_rows(self.pairs, len(labels))
        graph = Graph(offsets, neighbours, labels, graph_name(self.source.path), self.origin)
        self.source.check_size("edges", graph.edge_count)
        self.origin.loops = loops
        self.origin.duplicates = listed - loops - graph.edge_count - both_ways
        self.origin.directions = 0 < both_ways < graph.edge_count
        return graph

    def note_zeros(self, count: int) -> None:
        if count:
            self.origin.notes.append(zeros_note(count))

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
        self._check_memory(vertices, line)

    def _check_memory(self, vertices: int, line: int | None = None) -> None:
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
