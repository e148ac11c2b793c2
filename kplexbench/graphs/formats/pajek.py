"""Pajek: `*Vertices n`, then sections of edges, arcs, lists of either, or a matrix."""

import re
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from kplexbench._core.tokenizer import ListScanner, PairScanner, split_fields
from kplexbench.advice import option
from kplexbench.graphs.formats.edge_table.vocabulary import label_text
from kplexbench.graphs.formats.matrix import values_of
from kplexbench.graphs.formats.output import edge_chunks, pair_lines
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder, vertex_index
from kplexbench.graphs.io.text import BLANKS, COMMENTS, Text, counts, is_comment, quote, words

_KEYWORD = re.compile(rb'[\s"]*\*\s*([A-Za-z]+)(.*)')
_EVERY_FIELD = 2**31 - 1
_VERTEX_DATA = (b"partition", b"vector", b"permutation", b"cluster", b"hierarchy")


def looks_like(lines: list[bytes]) -> bool:
    return any(_keyword(line) in (b"vertices", b"network") for line in lines)


def _keyword(line: bytes) -> bytes | None:
    match = _KEYWORD.match(line)
    return match[1].lower() if match else None


def read(text: Text) -> Graph:
    builder = Builder(text.source, "pajek")
    line = next((line for line in text if _keyword(line) == b"vertices"), b"")
    sizes = counts(words(line.lower().partition(b"vertices")[2])[:2])
    if not sizes or sizes[-1] > sizes[0]:
        raise text.error("expected the line `*Vertices N`, which Pajek needs")
    n = sizes[0]
    builder.declare(n, 0, text.line)
    labels, line = _read_vertices(text, builder, n)
    while (keyword := _keyword(line)) and keyword not in _VERTEX_DATA:
        before = len(builder)
        if keyword in (b"edges", b"arcs"):
            line = _read_pairs(text, builder, n)
        elif keyword in (b"edgeslist", b"arcslist"):
            line = _read_lists(text, builder, n)
        elif keyword == b"matrix":
            line = _read_matrix(text, builder, n, sizes[1] if len(sizes) > 1 else 0)
        else:
            raise text.error(f"expected one network's edges, arcs or matrix, not {quote(line)}")
        builder.origin.directions |= not keyword.startswith(b"edges") and len(builder) > before
    if any(_keyword(line) == b"network" for line in text):
        raise text.error("a second network starts here; a file holds one graph")
    return builder.finish(labels)


def _read_vertices(text: Text, builder: Builder, n: int) -> tuple[Sequence[Hashable], bytes]:
    """Like each section's reader, this also returns the line that starts the next section."""
    names: dict[int, str] = {}
    checker = ListScanner(COMMENTS, n, _EVERY_FIELD, 1, True)
    listed = False
    for line in text if text.options.text_labels else builder.scan(text, checker):
        if _keyword(line):
            break
        if not is_comment(line) and (fields := words(line)):
            index, listed = vertex_index(text, fields[0], range(1, n + 1)), True
            if name := (split_fields(line, BLANKS) or [])[1:2]:
                names[index] = label_text(name[0])
    else:
        line = b""
        if listed or checker.rows:
            builder.mismatch("no section of edges follows the vertices", text.line)
    if not text.options.text_labels:
        return range(1, n + 1), line
    labels = [names.get(index, str(index + 1)) for index in range(n)]
    if len(set(labels)) < n:
        raise text.source.error(f"some vertices share a name. Leave out {option('text_labels')}.")
    return labels, line


def _read_pairs(text: Text, builder: Builder, n: int) -> bytes:
    scanner = PairScanner(COMMENTS, highest=n, weight=2)
    for line in builder.scan(text, scanner):
        if _keyword(line):
            break
        builder.add_numbered(text, words(line), range(1, n + 1))
    else:
        line = b""
    builder.origin.weights |= scanner.saw_more_columns
    builder.note_zeros(scanner.zeros)
    return line


def _read_lists(text: Text, builder: Builder, n: int) -> bytes:
    for line in builder.scan(text, ListScanner(COMMENTS, n, 1, 1, True)):
        if _keyword(line):
            return line
        vertex, *neighbours = (vertex_index(text, field, range(1, n + 1)) for field in words(line))
        builder.add(vertex, neighbours)
    return b""


def _read_matrix(text: Text, builder: Builder, n: int, first_mode: int) -> bytes:
    """A two-mode network has a row for each vertex of one mode, and a column for the others."""
    width = n - first_mode
    expected, seen = (first_mode or n) * width, 0
    for line in text:
        if _keyword(line):
            break
        if is_comment(line):
            continue
        values = values_of(text, line)
        if seen + len(values) > expected:
            raise text.error(f"the matrix has more than its {expected} entries")
        rows, columns = np.divmod(seen + np.flatnonzero(values), max(width, 1))
        builder.add(rows, first_mode + columns)
        builder.origin.weights |= not np.isin(values, (0, 1)).all()
        seen += len(values)
    else:
        line = b""
    if seen < expected:
        raise text.error(f"the matrix has {seen} of its {expected} entries, so it is truncated")
    return line


def write(graph: Graph) -> Iterator[bytes]:
    yield b"*Vertices %d\n" % graph.vertex_count
    for start, stop in graph.row_chunks():
        names = (
            " ".join(str(label).replace('"', "'").split()) for label in graph.labels[start:stop]
        )
        yield "".join(f'{i} "{name}"\n' for i, name in enumerate(names, start + 1)).encode()
    yield b"*Edges\n"
    for pairs in edge_chunks(graph):
        yield pair_lines(pairs + 1)
