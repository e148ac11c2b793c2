"""METIS: `n m [fmt [ncon]]`, then a line of neighbours for each vertex.

The format 100 announces vertex sizes in METIS, but a multigraph in DIMACS10.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from kplexbench._core.assembly import format_numbers
from kplexbench._core.tokenizer import ListScanner
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder, vertex_index
from kplexbench.graphs.io.text import COMMENTS, Text, counts, is_comment, quote, words

_FLAGS = (0, 1, 10, 11, 100, 101, 110, 111)  # digits: vertex sizes, vertex weights, edge weights
_SAMPLE_LINES = 2000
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
    if _is_multigraph(rows[0], rows[1:]):
        return hinted or len({len(row) for row in rows}) > 1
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
        return len(lists) >= header.n or len(in_view) == len(arcs) > 0
    if len(widths) != 1 or len(in_view) >= _BEYOND_CHANCE:
        return bool(widths)
    return not whole_file and len(arcs) * header.n == 2 * header.m * len(lists)


def _is_multigraph(sizes: list[int], rows: list[list[int]]) -> bool:
    """Whether the lists under the format 100 agree with each other only without vertex sizes."""

    def agree(lists: list[list[int]]) -> bool:
        arcs = {(u, v) for u, row in enumerate(lists, 1) for v in row}
        in_range = all(1 <= v <= sizes[0] for _, v in arcs) and not any(lists[sizes[0] :])
        return in_range and all((v, u) in arcs for u, v in arcs if v <= len(lists))

    if sizes[2:] != [100] or not any(rows) or not agree(rows):
        return False
    sized = [row[1:] for row in rows if row]
    complete = len(sized) == sizes[0] and sum(map(len, sized)) == 2 * sizes[1]
    return not agree(sized) or (len(rows) >= sizes[0] and not complete)


def read(text: Text) -> Graph:
    builder = Builder(text.source, "metis", lists_both_ways=True)
    line = text.skip_to_numbers()
    sizes = counts(words(line))
    header = _parse_header(sizes)
    if header is None:
        raise text.error(f"expected the METIS header `n m [fmt [ncon]]`, not {quote(line)}")
    coming = (counts(words(line)) for line in text.peek() if not is_comment(line))
    multigraph = sizes[2:] == [100] and _is_multigraph(sizes, list(islice(coming, _SAMPLE_LINES)))
    if multigraph:
        header = header._replace(skip=0)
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
    return _finish_multigraph(builder, header) if multigraph else builder.finish(numbers, header.m)


def _finish_multigraph(builder: Builder, header: _Header) -> Graph:
    """The count includes repeats. Writers differ on whether it is of edges or of entries."""
    entries = len(builder)
    graph = builder.finish(range(1, header.n + 1))
    if 2 * header.m not in (entries, entries + graph.origin.loops, 2 * entries):
        cause = f"{header.m} edges of a multigraph declared, {entries} ends present"
        builder.mismatch(cause, builder.declared_at)
    graph.origin.duplicates //= 2
    graph.origin.notes.append(
        "the format 100 is read as DIMACS10's multigraph, not as vertex sizes"
    )
    return graph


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
