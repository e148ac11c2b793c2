"""Edge lists: plain, SNAP, KONECT and CSV."""

import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import takewhile

import numpy as np

from kplexbench._core.tokenizer import LabelTable, PairScanner
from kplexbench.advice import option
from kplexbench.errors import InputError
from kplexbench.graphs.formats.edge_table import sized_list
from kplexbench.graphs.formats.edge_table.layout import (
    SPREADSHEET_ERROR,
    Layout,
    find_layout,
    is_filler,
    settle_header,
    split_cells,
)
from kplexbench.graphs.formats.edge_table.vocabulary import OtherLabels, label_text, resolve_labels
from kplexbench.graphs.formats.output import edge_chunks, pair_lines
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.file_names import hinted_format
from kplexbench.graphs.io.text import BLANKS, COMMENTS, Text, quote
from kplexbench.graphs.labels import as_numbers

_SNAP_SIZES = re.compile(rb"#\s*Nodes:\s*(\d{1,20})\s+Edges:\s*(\d{1,20})")
_KONECT_KIND = re.compile(rb"%\s*(sym|asym|bip)\b")
_KONECT_SIZES = re.compile(rb"%\s*(\d{1,20})\s+(\d{1,20})\s+\d+\s*$")


def read(text: Text, format: str | None) -> Graph:
    """With no format, the comments and the first row decide which kind of edge list it is."""
    builder = Builder(text.source, format or "edges")
    declared, bipartite = _read_comments(text, builder, format)
    header = text.options.header
    while (layout := find_layout(text, header)) is None and not text.all_in_view:
        text.skip_to(text.line + 1 + sum(1 for _ in text.peek()))
    if layout is None:
        if declared != 0:
            raise text.source.error("it holds no edges")
        return builder.finish(range(0))
    may_have_sizes = format is None and declared is None
    if layout.sizes and may_have_sizes:
        text.skip_to(layout.sizes.line)
        return sized_list.read(text)
    labels = _scan(text, builder, layout)
    if header is None and layout.headings:
        _check_headings(builder, layout, labels)
    if header is None and not layout.numeric and not layout.column_names:
        _check_first_edge(builder, layout, len(labels))
    elif header is None and may_have_sizes:
        graph = sized_list.if_first_row_is_sizes(builder, labels, layout)
        if graph is not None:
            return graph
    if declared is not None and len(builder) < declared:
        builder.mismatch(f"{declared} edges declared, {len(builder)} present", builder.declared_at)
    return builder.finish(_separate_sides(builder, labels) if bipartite else labels)


def read_rows(text: Text, builder: Builder) -> Graph:
    """The rest of the text, where every row is known to be an edge."""
    layout = find_layout(text, header=False)
    return builder.finish(_scan(text, builder, layout) if layout else range(0))


def _read_comments(text: Text, builder: Builder, format: str | None) -> tuple[int | None, bool]:
    """The edges that the opening comments declare, and whether they say `bip`."""
    hint = hinted_format(text.source.path)
    declared, kind, detected = None, b"", hint if hint in ("snap", "konect", "csv") else "edges"
    for number, line in enumerate(takewhile(is_filler, text.peek()), 1):
        if sizes := _SNAP_SIZES.match(line):
            detected, declared = "snap", int(sizes[2])
            builder.declare(int(sizes[1]), declared, number)
        elif b"FromNodeId" in line:
            detected = "snap"
        elif match := _KONECT_KIND.match(line):
            detected, kind = "konect", match[1]
        elif kind and (sizes := _KONECT_SIZES.match(line)):
            declared = int(sizes[1])
            builder.declare(int(sizes[2]), declared, number)
        builder.origin.directions |= kind == b"asym" or line.startswith(b"# Directed")
    builder.origin.format = format or detected
    if format == "edges":
        return None, False
    return declared, kind == b"bip"


def _scan(text: Text, builder: Builder, layout: Layout) -> Sequence[Hashable]:
    text.skip_to(layout.start)
    table = LabelTable()
    width = 0 if text.options.columns else len(layout.first.fields)
    scanner = PairScanner(COMMENTS, layout.separator, layout.columns, width, table=table)
    lenient = PairScanner(b"", layout.separator, layout.columns, table=table)
    hashtags: list[str] = []
    for line in builder.scan(text, scanner):
        if not is_filler(line):
            lenient.scan(_mend(text, layout, line) + b"\n", 0, text.line - 1, builder.pairs)
        elif not (layout.numeric or hashtags) and re.match(rb"\s*#\w", line):
            advice = "put a label that starts with # in quotes"
            hashtags.append(f"line {text.line}, {quote(line)}, is a comment; {advice}")
    builder.origin.notes += hashtags
    builder.origin.weights = layout.has_more_columns
    if not len(builder):
        raise text.source.error("it holds no edges")
    others = OtherLabels(bytes(table.texts), np.frombuffer(table.lines, np.int64), table.has_words)
    del table, scanner, lenient  # the hash table is as large as all that follows
    return resolve_labels(builder, others)


def _mend(text: Text, layout: Layout, line: bytes) -> bytes:
    """A row that the scanner refused, if it holds an edge all the same."""
    start = text.line
    if SPREADSHEET_ERROR.match(line):
        raise text.error(f"{quote(line)} has a spreadsheet's error in place of a vertex")
    line, fields = split_cells(line, text, layout.separator)
    if fields is None:
        raise text.source.error("a quotation mark is never closed", start)
    first = layout.first
    if len(first.fields) < 2:
        raise text.error(f"{quote(line)} is not an edge, and no known format starts like this")
    same_cells = layout.separator == BLANKS and 1 < line.count(b"\t") == first.text.count(b"\t")
    same_width = len(fields) == len(first.fields) or _filled(fields) == _filled(first.fields)
    if not (same_cells or same_width or text.options.columns):
        change = f"the column count changes from {len(first.fields)} to {len(fields)}"
        raise text.source.error(f"{change}. {_advice(fields)}", start)
    if not all(column < len(fields) and fields[column] for column in layout.columns):
        raise text.source.error(f"an end of the edge is missing in {quote(line)}", start)
    return line


def _advice(fields: list[bytes]) -> str:
    if len(fields) < 2:
        return "Is the file truncated?"
    return (
        f"If every row is one edge, give {option('columns', '1,2')}; "
        f"for adjacency lists, see {option('format')}."
    )


def _filled(fields: list[bytes]) -> int:
    return max((i + 1 for i, field in enumerate(fields) if field), default=0)


def _separate_sides(builder: Builder, labels: Sequence[Hashable]) -> list[str]:
    """KONECT numbers both sides of a bipartite graph from 1."""
    pairs = builder.view()
    names: list[str] = []
    for column, side in enumerate("LR"):
        used, pairs[:, column] = np.unique(pairs[:, column], return_inverse=True)
        pairs[:, column] += len(names)
        names += [f"{side}{labels[index]}" for index in used.tolist()]
    builder.origin.notes.append(
        "the graph is bipartite, so its two sides are labelled L1, L2, … and R1, R2, …; "
        f"{option('format', 'edges')} merges them"
    )
    return names


def _check_headings(builder: Builder, layout: Layout, labels: Sequence[Hashable]) -> None:
    """No row is left out silently, but for the names of the columns."""
    names = layout.column_names
    textual = isinstance(labels[0], str)
    if (
        names
        and textual
        and {label_text(names.fields[c]) for c in layout.columns}.intersection(labels)
    ):
        doubt = f"is {quote(names.text)} a header or an edge? Other rows have these labels too."
        raise builder.source.error(f"{doubt} {settle_header()}", names.line)
    if names and layout.guessed:
        ends = " and ".join(quote(names.fields[column]) for column in layout.columns)
        builder.origin.notes.append(
            f"the edges join {ends}; {option('columns')} chooses other columns"
        )
    if titles := [row for row in layout.headings if row != names]:
        more = f", with {len(titles) - 1} more" if len(titles) > 1 else ""
        skipped = f"line {titles[0].line}, {quote(titles[0].text)}, is skipped as a title{more}"
        builder.origin.notes.append(skipped)


def _check_first_edge(builder: Builder, layout: Layout, n: int) -> None:
    """Two words that occur nowhere else may well be column names, or a server's message."""
    pairs = builder.view()
    if any((pairs[1:] == end).any() for end in pairs[0]):
        return
    once = np.bincount(pairs.ravel(), minlength=n) == 1
    doubt = f"is {quote(layout.first.text)} a header or an edge?"
    if once.all() or once[pairs].all(axis=1).sum() <= 1:
        cause = f"{doubt} Its labels occur nowhere else. {settle_header()}"
        raise builder.source.error(cause, layout.first.line)
    builder.origin.notes.append(f"{doubt} It is read as an edge. {settle_header()}")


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
