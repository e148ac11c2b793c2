"""Edge lists: plain, SNAP, KONECT, CSV, and with an `n m` first line."""

import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import islice

import numpy as np

from kplexbench._core.tokenizer import LabelTable, PairScanner, split_fields
from kplexbench.errors import InputError
from kplexbench.graphs.builder import Builder
from kplexbench.graphs.formats.layout import BLANKS, Layout, Row, find_layout, is_filler
from kplexbench.graphs.formats.output import edge_chunks, pair_lines
from kplexbench.graphs.formats.vocabulary import renumber, resolve_labels
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.labels import as_numbers
from kplexbench.graphs.names import hinted_format
from kplexbench.graphs.text import COMMENTS, Text, counts, quote, words

_SNAP_SIZES = re.compile(rb"#\s*Nodes:\s*(\d{1,20})\s+Edges:\s*(\d{1,20})")
_KONECT_KIND = re.compile(rb"%\s*(sym|asym|bip)\b")
_KONECT_SIZES = re.compile(rb"%\s*(\d{1,20})\s+(\d{1,20})\s+\d+\s*$")
_SETTLE = "Give --header if it is a header, or --no-header if it is an edge."
_MOST_LINES_IN_A_CELL = 100


def read(text: Text, format: str | None) -> Graph:
    """With no format, the comments and the first row decide which kind of edge list it is."""
    builder = Builder(text.source, format or "edges")
    declared, bipartite = _read_comments(text, builder, format)
    header = text.options.header
    if format == "nm-edges":
        return _read_with_sizes(text, builder)
    if format in ("edges", "snap", "konect") or declared is not None:
        return read_rows(text, builder, header, declared, bipartite, may_have_sizes=False)
    return read_rows(text, builder, header, declared, bipartite)


def _read_comments(text: Text, builder: Builder, format: str | None) -> tuple[int | None, bool]:
    """Take the opening comments; returns the edges that they declare, and if KONECT says `bip`."""
    hint = hinted_format(text.source.path)
    declared, kind, detected = None, b"", hint if hint in ("snap", "konect", "csv") else "edges"
    while text and is_filler(line := next(text.peek())):
        next(iter(text))
        if sizes := _SNAP_SIZES.match(line):
            detected, declared = "snap", int(sizes[2])
            builder.declare(int(sizes[1]), declared, text.line)
        elif b"FromNodeId" in line:
            detected = "snap"
        elif match := _KONECT_KIND.match(line):
            detected, kind = "konect", match[1]
        elif kind and (sizes := _KONECT_SIZES.match(line)):
            declared = int(sizes[1])
            builder.declare(int(sizes[2]), declared, text.line)
        builder.origin.directions |= kind == b"asym" or line.startswith(b"# Directed")
    builder.origin.format = format or detected
    if format == "edges":
        return None, False
    return declared, kind == b"bip"


def read_rows(
    text: Text,
    builder: Builder,
    header: bool | None,
    declared: int | None = None,
    bipartite: bool = False,
    may_have_sizes: bool = True,
) -> Graph:
    layout = find_layout(text, header)
    if layout is None:
        if declared == 0:
            return builder.finish(range(0))
        raise text.source.error("it holds no edges")
    if layout.sizes and (may_have_sizes or not header):
        text.skip_to(layout.sizes.line)
        return _read_with_sizes(text, builder, guessed=header is None)
    in_doubt = header is None and not layout.headings
    first = counts(layout.first.fields) if in_doubt and may_have_sizes else []
    labels = _scan(text, builder, layout)
    if len(first) == 2 and (graph := _if_first_row_is_sizes(builder, labels, layout.first, *first)):
        return graph
    if declared is not None and len(builder) < declared:
        builder.mismatch(f"{declared} edges declared, {len(builder)} present", text.line)
    if bipartite:
        labels = _separate_sides(builder, labels)
    ends = builder.view()[0].tolist()
    graph = builder.finish(labels)
    if in_doubt and not layout.numeric and not text.options.text_labels:
        _check_first_edge(builder, graph, layout.first, ends)
    return graph


def _scan(text: Text, builder: Builder, layout: Layout) -> Sequence[Hashable]:
    text.skip_to(layout.first.line)
    table = LabelTable()
    width = 0 if text.options.columns else len(layout.first.fields)
    scanner = PairScanner(COMMENTS, layout.separator, layout.columns, width, table=table)
    lenient = PairScanner(b"", layout.separator, layout.columns, table=table)
    for line in builder.scan(text, scanner):
        if not is_filler(line):
            lenient.scan(_mend(text, layout, line) + b"\n", 0, text.line - 1, builder.pairs)
    builder.origin.weights = layout.has_more_columns
    if not len(builder):
        raise text.source.error("it holds no edges")
    return resolve_labels(builder, table)


def _mend(text: Text, layout: Layout, line: bytes) -> bytes:
    """A row that the scanner refused, if it holds an edge all the same."""
    start = text.line
    fields = split_fields(line, layout.separator)
    if fields is None:
        for more in islice(text, _MOST_LINES_IN_A_CELL):
            line += b" " + more
            if (fields := split_fields(line, layout.separator)) is not None:
                break
        else:
            raise text.source.error("a quotation mark is never closed", start)
    first = layout.first
    if len(first.fields) < 2:
        raise text.error(f"{quote(line)} is not an edge, and no known format starts like this")
    same_cells = layout.separator == BLANKS and 1 < line.count(b"\t") == first.text.count(b"\t")
    same_width = len(fields) == len(first.fields) or _filled(fields) == _filled(first.fields)
    if not (same_cells or same_width or text.options.columns):
        change = f"the column count changes from {len(first.fields)} to {len(fields)}"
        advice = (
            "Is it truncated?" if not text and len(fields) < len(first.fields) else _advice(fields)
        )
        raise text.source.error(f"{change}. {advice}", start)
    if not all(column < len(fields) and fields[column] for column in layout.columns):
        raise text.source.error(f"an end of the edge is missing in {quote(line)}", start)
    return line


def _advice(fields: list[bytes]) -> str:
    if len(fields) < 2:
        return "An edge needs two vertices."
    return "If every row is one edge, give --columns 1,2; for adjacency lists, see --format."


def _filled(fields: list[bytes]) -> int:
    return max((i + 1 for i, field in enumerate(fields) if field), default=0)


def _separate_sides(builder: Builder, labels: Sequence[Hashable]) -> list[str]:
    """KONECT numbers both sides of a bipartite graph from 1."""
    pairs, names = builder.view(), []
    for column, side in enumerate("LR"):
        used, pairs[:, column] = np.unique(pairs[:, column], return_inverse=True)
        pairs[:, column] += len(names)
        names += [f"{side}{labels[index]}" for index in used.tolist()]
    builder.origin.notes.append(
        "the graph is bipartite, so its two sides are labelled L1, L2, … and R1, R2, …; "
        "--format edges merges them"
    )
    return names


def _check_first_edge(builder: Builder, graph: Graph, row: Row, ends: list[int]) -> None:
    """Two words that occur nowhere else may well be column names."""
    alone = np.diff(graph.offsets) == 1
    if not alone[ends].all():
        return
    doubt = f"is {quote(row.text)} a header or an edge?"
    if alone[graph.neighbours[graph.offsets[:-1][alone]]].sum() == 2:
        raise builder.source.error(f"{doubt} Its labels occur nowhere else. {_SETTLE}", row.line)
    builder.origin.notes.append(f"{doubt} It is read as an edge. {_SETTLE}")


def _if_first_row_is_sizes(
    builder: Builder, labels: Sequence[Hashable], row: Row, n: int, m: int
) -> Graph | None:
    """The graph without its first row, if that is `n m` beyond doubt; None if it is an edge."""
    values, rows = as_numbers(labels), len(builder) - 1
    if values is None or not rows:
        return None
    lowest, highest = values[[builder.view()[1:].min(), builder.view()[1:].max()]].tolist()
    if lowest < 0 or highest > n or (lowest == 0 and highest == n):
        return None
    doubt = f"is {quote(row.text)} an `n m` header or an edge?"
    if m > n and m in (rows, 2 * rows, rows / 2):
        builder.origin.notes.append(f"{doubt} It fits as a header; --no-header makes it an edge.")
        del builder.pairs[:8]
        return _finish_with_sizes(builder, labels, n, m)
    if m == rows or (n + 1 < m <= n * (n - 1) and rows >= n // 2 >= 5):
        raise builder.source.error(f"{doubt} {rows} rows follow. {_SETTLE}", row.line)
    return None


def _read_with_sizes(text: Text, builder: Builder, guessed: bool = False) -> Graph:
    line = next((line for line in text if words(line)[:1] and words(line)[0].isdigit()), b"")
    sizes = counts(words(line))
    if len(sizes) != 2:
        raise text.error(f"expected the line `VERTICES EDGES`, not {quote(line)}")
    (n, m), start = sizes, text.line
    builder.declare(n, m, start)
    layout = find_layout(text, None)
    labels = _scan(text, builder, layout) if layout else range(0)
    if guessed and layout and m not in (len(builder), 2 * len(builder), len(builder) / 2):
        change = f"the column count changes from 2 to {len(layout.first.fields)}"
        raise text.source.error(f"{change}. {_advice(layout.first.fields)}", layout.first.line)
    return _finish_with_sizes(builder, labels, n, m)


def _finish_with_sizes(builder: Builder, labels: Sequence[Hashable], n: int, m: int) -> Graph:
    """The vertices count from 0, unless vertex n occurs."""
    builder.origin.format = "nm-edges"
    values, base = as_numbers(labels), 0
    if values is None:
        raise builder.source.error("after an `n m` line, the vertices must be numbers")
    if len(builder):
        lowest, highest = values[[builder.view().min(), builder.view().max()]].tolist()
        base = int(highest >= n)
        if lowest < base or highest > n:
            span = f"the vertices run from {lowest} to {highest}"
            raise builder.source.error(f"{span}, but the first line declares {n} of them")
        renumber(builder, values - base)
    return builder.finish(range(base, base + n), m)


def write(graph: Graph, format: str) -> Iterator[bytes]:
    n, m = graph.vertex_count, graph.edge_count
    separator = {"snap": b"\t", "csv": b","}.get(format, b" ")
    numbers = {"nm-edges": range(n), "konect": range(1, n + 1)}.get(format, graph.labels)
    values = as_numbers(numbers)
    if format == "nm-edges":
        yield b"%d %d\n" % (n, m)
    elif format == "konect":
        yield b"%% sym unweighted\n%% %d %d %d\n" % (m, n, n)
    elif format == "snap":
        yield b"# Undirected graph\n# Nodes: %d Edges: %d\n# FromNodeId\tToNodeId\n" % (n, m)
    elif format == "csv" or values is None:
        yield b"source%starget\n" % separator
    if values is not None and values.min(initial=0) >= 0:
        for pairs in edge_chunks(graph):
            yield pair_lines(values[pairs], separator)
        return
    cells = [_cell(label) for label in graph.labels]
    for pairs in edge_chunks(graph):
        yield b"".join(cells[u] + separator + cells[v] + b"\n" for u, v in pairs.tolist())


def _cell(label: Hashable) -> bytes:
    text = str(label)
    if not text or re.search(r"[\r\n\0]", text):
        raise InputError(f"the label {text!r} cannot be written in an edge list")
    plain = re.fullmatch(r"[\w.+-]+", text)
    return (text if plain else '"{}"'.format(text.replace('"', '""'))).encode()
