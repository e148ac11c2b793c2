"""DIMACS, as text (`p edge n m`, then `e u v` lines) and in its binary form."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from kplexbench._core.tokenizer import PairScanner
from kplexbench.advice import either, option
from kplexbench.errors import InputError
from kplexbench.graphs.formats.output import edge_chunks, pair_lines
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.source import Source
from kplexbench.graphs.io.text import COMMENTS, Text, counts, is_comment, quote, words

_PROBLEMS = {b"edge", b"edges", b"col", b"band", b"clq", b"sp", b"td", b"tw", b"ds", b"cnf"}
_LONG_PREAMBLE = 100  # lines
_COMMENTS = COMMENTS + b"cC"
_VERTEX_DATA = (b"n", b"v")
_OTHER_DATA = (b"d", b"x", b"f")
_MOST_BINARY_VERTICES = 250_000
_BINARY_START = re.compile(rb" *(\d{1,7}) *\r?\n")


def looks_like_text(lines: list[bytes]) -> bool:
    rows = [row for line in lines if not is_comment(line) and (row := words(line.lower()))]
    if any(row[0] == b"p" and len(row) > 2 and row[1] in _PROBLEMS for row in rows):
        return True
    edges = sum(row[0] == b"e" and len(counts(row[1:3])) == 2 for row in rows)
    comments = sum(row[0] == b"c" for row in rows)
    return 2 * edges > len(rows) - comments or comments == len(rows) >= _LONG_PREAMBLE


def read_text(text: Text) -> Graph:
    builder = Builder(text.source, "dimacs")
    n, m = _read_problem_line(text, builder)
    numbers, keyword = range(1, n + 1), _edge_keyword(text)
    columns = (1, 2) if keyword else (0, 1)
    scanner = PairScanner(_COMMENTS, columns=columns, keyword=keyword, highest=n)
    for line in builder.scan(text, scanner):
        fields = words(line.lower())
        if fields[0] in (b"e", b"a"):
            builder.add_numbered(text, fields[1:], numbers)
        elif fields[0].isdigit() and not keyword:
            builder.add_numbered(text, fields, numbers)
        elif fields[0] in _VERTEX_DATA:
            builder.origin.weights = True
            scanner.comments = _COMMENTS + b"".join(_VERTEX_DATA)  # there may be millions more
        elif fields[0] == b"p":
            raise text.error("a second `p` line; a file holds one graph")
        elif fields[0] not in _OTHER_DATA:
            raise text.error(f"expected `e u v`, not {quote(line)}")
    builder.origin.weights |= scanner.saw_more_columns
    builder.origin.directions = keyword == ord("a")
    return builder.finish(numbers, m)


def _read_problem_line(text: Text, builder: Builder) -> tuple[int, int]:
    for line in text:
        fields = words(line.lower())
        if fields[:2] == [b"p", b"cnf"]:
            raise text.error("this is a SAT formula, not a graph")
        if fields[:1] == [b"p"]:
            sizes = counts(fields[1:] if len(fields) == 3 and fields[1].isdigit() else fields[2:4])
            if len(sizes) != 2:
                raise text.error(f"expected `p edge VERTICES EDGES`, not {quote(line)}")
            builder.declare(sizes[0], sizes[1], text.line)
            return sizes[0], sizes[1]
        if fields[:1] == [b"e"] and counts(fields[1:3]):
            options = either(" ", ", ").join([option("format", "edges"), option("columns", "2,3")])
            advice = f"Add it, or read the edges alone with {options}."
            raise text.error(f"an edge comes before the `p edge VERTICES EDGES` line. {advice}")
    raise text.source.error("there is no `p edge VERTICES EDGES` line, which DIMACS needs")


def _edge_keyword(text: Text) -> int:
    """The letter before each edge: `a` in shortest-path files, and none (0) in those of PACE."""
    for line in islice(text.peek(), 100):
        if re.match(rb"\s*\d", line):
            return 0
        if match := re.match(rb"\s*([ae])\s", line):
            return match[1][0]
    return ord("e")


def write_text(graph: Graph) -> Iterator[bytes]:
    yield b"p edge %d %d\n" % (graph.vertex_count, graph.edge_count)
    for pairs in edge_chunks(graph):
        yield pair_lines(pairs + 1, prefix=b"e ")


def looks_like_binary(head: bytes) -> bool:
    start = _BINARY_START.match(head)
    return start is not None and re.match(rb"\s*[cp]\s", head[start.end() :]) is not None


def read_binary(source: Source) -> Graph:
    builder = Builder(source, "dimacs-binary")
    start = _BINARY_START.match(source.head)
    if start is None:
        raise source.error("binary DIMACS starts with the length of its preamble", 1)
    preamble = source.read(start.end() + int(start[1]))
    problem = re.search(rb"(?m)^p\s+\w+\s+(\d{1,20})\s+(\d{1,20})", preamble)
    if problem is None:
        raise source.error("the preamble has no `p edge VERTICES EDGES` line")
    n, m = int(problem[1]), int(problem[2])
    builder.declare(n, m, preamble.count(b"\n", 0, problem.start()) + 1)
    for v in range(n):
        row = source.read(v // 8 + 1)
        if len(row) <= v // 8:
            raise source.error(f"the file ends in row {v + 1} of {n}, so it is truncated")
        builder.add(v, np.flatnonzero(np.unpackbits(np.frombuffer(row, np.uint8), count=v + 1)))
    if source.read(8).strip():
        raise source.error(f"there is more data after the last of the {n} rows")
    return builder.finish(range(1, n + 1), m)


def write_binary(graph: Graph) -> Iterator[bytes]:
    if graph.vertex_count > _MOST_BINARY_VERTICES:
        size = f"{graph.vertex_count**2 / 16e9:,.0f} GB"
        raise InputError(f"dimacs-binary stores every pair: {size} for {graph.name}. Choose bin.")
    preamble = b"p edge %d %d\n" % (graph.vertex_count, graph.edge_count)
    yield b"%d\n%s" % (len(preamble), preamble)
    for v in range(graph.vertex_count):
        row, neighbours = np.zeros(v + 1, bool), graph.neighbours_of(v)
        row[neighbours[neighbours < v]] = True
        yield np.packbits(row).tobytes()
