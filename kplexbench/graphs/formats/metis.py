"""METIS: `n m [fmt [ncon]]`, then a line of neighbours for each vertex."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kplexbench._core.assembly import format_numbers
from kplexbench._core.tokenizer import ListScanner
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder, vertex_index
from kplexbench.graphs.io.text import COMMENTS, Text, counts, quote, words

_FLAGS = (0, 1, 10, 11, 100, 101, 110, 111)  # digits: vertex sizes, vertex weights, edge weights
_BEYOND_CHANCE = 20  # arcs that all have their reverse


class _Header(NamedTuple):
    n: int
    m: int
    skip: int  # the numbers before a line's first neighbour
    stride: int


def _parse_header(numbers: list[int]) -> _Header | None:
    if not 2 <= len(numbers) <= 4:
        return None
    n, m, flags, weights = numbers + [0, 1][len(numbers) - 2 :]
    if flags not in _FLAGS or weights > 1000:
        return None
    return _Header(n, m, flags // 100 + flags // 10 % 10 * max(weights, 1), 1 + flags % 10)


def looks_like(rows: list[list[int]], whole_file: bool, hinted: bool) -> bool:
    """Whether rows of numbers, empty ones included, are adjacency lists rather than edges."""
    header = _parse_header(rows[0]) if rows else None
    if header is None:
        return False
    lists = [row[header.skip :: header.stride] for row in rows[1:] if row or not header.skip]
    widths = {len(row) for row in rows[1:] if row}
    if hinted and widths != {len(rows[0])}:
        return True
    if any(lists[header.n :]) or not all(1 <= v <= header.n for row in lists for v in row):
        return False
    arcs = {(u, v) for u, row in enumerate(lists, 1) for v in row}
    in_view = [(u, v) for u, v in arcs if v <= len(lists)]
    if not all(u != v and (v, u) in arcs for u, v in in_view):
        # A damaged METIS file still has rows of many lengths; a damaged edge list has two.
        return len(widths) > 2
    if whole_file and len(arcs) == 2 * header.m:
        return len(lists) >= header.n or bool(arcs)
    if len(widths) != 1 or len(in_view) >= _BEYOND_CHANCE:
        return bool(widths)
    return not whole_file and len(arcs) * header.n == 2 * header.m * len(lists)


def read(text: Text) -> Graph:
    builder = Builder(text.source, "metis", lists_both_ways=True)
    line = text.skip_to_numbers()
    header = _parse_header(counts(words(line)))
    if header is None:
        raise text.error(f"expected the METIS header `n m [fmt [ncon]]`, not {quote(line)}")
    builder.declare(header.n, header.m, text.line)
    builder.origin.weights = header.skip > 0 or header.stride > 1
    numbers = range(1, header.n + 1)
    scanner = ListScanner(COMMENTS, header.n, header.skip, header.stride, False)
    for line in builder.scan(text, scanner):
        if not (fields := words(line)):  # no vertex, since each has a weight
            continue
        if scanner.rows == header.n:
            raise text.error(f"there are more lines than the {header.n} declared vertices")
        for i in range(header.skip, len(fields), header.stride):
            fields[i] = b"%d" % (vertex_index(text, fields[i], numbers) + 1)
        if not scanner.scan(b" ".join(fields) + b"\n", 0, 0, builder.pairs)[0]:
            raise text.error("a weight that the METIS header announces is missing")
    # Editors strip the empty lines of final isolated vertices, so only missing edges tell of a cut.
    if scanner.rows < header.n and len(builder) < 2 * header.m:
        builder.mismatch(f"{header.n} vertices declared, {scanner.rows} present", text.line)
    return builder.finish(numbers, header.m)


def write(graph: Graph) -> Iterator[bytes]:
    yield b"%d %d\n" % (graph.vertex_count, graph.edge_count)
    for start, stop in graph.row_chunks():
        offsets = graph.offsets[start : stop + 1]
        degrees = np.diff(offsets)
        numbers = graph.neighbours[offsets[0] : offsets[-1]].astype(np.int64) + 1
        numbers = np.insert(numbers, offsets[:-1][degrees == 0] - offsets[0], -1)  # an empty line
        endings = np.full(len(numbers), ord(" "), np.uint8)
        endings[np.cumsum(np.maximum(degrees, 1)) - 1] = ord("\n")
        yield format_numbers(numbers, endings, b"")
