"""Edge lists: plain, SNAP, KONECT and CSV."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from kplexbench._core.tokenizer import LabelTable, PairScanner
from kplexbench.advice import option
from kplexbench.errors import InputError
from kplexbench.graphs.formats.edge_table import konect, remarks, sized_list
from kplexbench.graphs.formats.edge_table.layout import Layout, find_layout
from kplexbench.graphs.formats.edge_table.rows import SPREADSHEET_ERROR, TAB, is_filler, split_cells
from kplexbench.graphs.formats.edge_table.vocabulary import OtherLabels, resolve_labels
from kplexbench.graphs.formats.output import edge_chunks, pair_lines
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.file_names import hinted_format
from kplexbench.graphs.io.text import BLANKS, COMMENTS, Text, quote
from kplexbench.graphs.labels import as_numbers

_SNAP_SIZES = re.compile(rb"#\s*Nodes:\s*(\d{1,20})\s+Edges:\s*(\d{1,20})")
_KONECT_KIND = re.compile(rb"%\s*(sym|asym|bip)\b\s*(\w*)")
_KONECT_SIZES = re.compile(rb"%\s*(\d{1,20})\s+(\d{1,20})\s+\d+\s*$")


class _Preamble(NamedTuple):
    """What the opening comments declare."""

    edges: int | None = None
    kind: bytes = b""  # KONECT's sym, asym or bip
    dynamic: bool = False


def read(text: Text, format: str | None) -> Graph:
    """With no format, the comments and the first row decide which kind of edge list it is."""
    builder = Builder(text.source, format or "edges")
    preamble = _read_comments(text, builder, format)
    if preamble.dynamic and not text.options.columns:
        events = konect.Events(text, builder)
        labels = _complete(builder, preamble, events.read())
        events.keep_final_state(directed=preamble.kind != b"sym")
        return builder.finish(labels)
    header = text.options.header
    while (
        layout := find_layout(text, header, bool(preamble.kind))
    ) is None and not text.all_in_view:
        text.skip_to(text.line + 1 + sum(1 for _ in text.peek()))
    if layout is None:
        if preamble.edges != 0:
            raise text.source.error("it holds no edges")
        return builder.finish(range(0))
    may_have_sizes = format is None and preamble.edges is None
    if layout.sizes and may_have_sizes:
        text.skip_to(layout.sizes.line)
        return sized_list.read(text)
    labels = _scan(text, builder, layout)
    if header is None and layout.headings:
        remarks.check_headings(builder, layout, labels)
    if header is None and not layout.numeric and not layout.header:
        remarks.check_first_edge(builder, layout, len(labels))
    elif header is None:
        remarks.check_numbering(builder, layout)
        if may_have_sizes and (graph := sized_list.if_first_row_is_sizes(builder, labels, layout)):
            return graph
    return builder.finish(_complete(builder, preamble, labels))


def read_rows(text: Text, builder: Builder) -> Graph:
    """The rest of the text, where every row is known to be an edge."""
    layout = find_layout(text, header=False, ends_first=True)
    return builder.finish(_scan(text, builder, layout) if layout else range(0))


def _read_comments(text: Text, builder: Builder, format: str | None) -> _Preamble:
    hint = hinted_format(text.source.path)
    found, detected = _Preamble(), hint if hint in ("snap", "konect", "csv") else "edges"
    for number, line in enumerate(takewhile(is_filler, text.peek()), 1):
        if sizes := _SNAP_SIZES.match(line):
            detected, found = "snap", found._replace(edges=int(sizes[2]))
            builder.declare(int(sizes[1]), int(sizes[2]), number)
        elif b"FromNodeId" in line:
            detected = "snap"
        elif match := _KONECT_KIND.match(line):
            detected, found = "konect", _Preamble(None, match[1], match[2] == b"dynamic")
        elif found.kind and (sizes := _KONECT_SIZES.match(line)):
            found = found._replace(edges=int(sizes[1]))
            builder.declare(int(sizes[2]), int(sizes[1]), number)
        builder.origin.directions |= found.kind == b"asym" or line.startswith(b"# Directed")
    builder.origin.format = format or detected
    return _Preamble(0 if found.edges == 0 else None) if format == "edges" else found


def _complete(
    builder: Builder, preamble: _Preamble, labels: Sequence[Hashable]
) -> Sequence[Hashable]:
    """The final labels, once the rows are known to be all there."""
    if preamble.edges is not None and len(builder) < preamble.edges:
        cause = f"{preamble.edges} edges declared, {len(builder)} present"
        builder.mismatch(cause, builder.declared_at)
    return konect.separate_sides(builder, labels) if preamble.kind == b"bip" else labels


def _scan(text: Text, builder: Builder, layout: Layout) -> Sequence[Hashable]:
    dialect, columns, table = layout.dialect, layout.columns, LabelTable()
    text.skip_to(dialect.start)
    width = 0 if text.options.columns else len(layout.first.fields)
    scanner = PairScanner(
        COMMENTS, dialect.separator, columns, width, table=table, weight=layout.weight
    )
    scanner.shows_comments, scanner.takes_hashtags = True, dialect.hashtags
    lenient = PairScanner(b"", dialect.separator, columns, table=table, weight=layout.weight)
    skipped = remarks.SkippedRows(layout)
    for line in builder.scan(text, scanner):
        if not dialect.skips(line) and not (dialect.hashtags and _is_one_word(layout, line)):
            number = text.line
            lenient.scan(_mend(text, layout, line) + b"\n", 0, number - 1, builder.pairs)
        else:
            skipped.consider(text.line, line)
            scanner.shows_comments = not skipped.has_enough
    builder.origin.weights = layout.has_more_columns
    if not len(builder):
        raise text.source.error("it holds no edges")
    builder.origin.notes += layout.notes
    builder.note_zeros(scanner.zeros + lenient.zeros)
    others = OtherLabels.of(table)
    del table, scanner, lenient  # the hash table is as large as all that follows
    labels = resolve_labels(builder, others)
    builder.origin.notes += skipped.notes(labels)
    return labels


def _is_one_word(layout: Layout, line: bytes) -> bool:
    """Among hashtags, a comment such as `#export.py`."""
    return is_filler(line) and len(split_cells(line, (), layout.dialect.separator)[1] or ()) < 2


def _mend(text: Text, layout: Layout, line: bytes) -> bytes:
    """A row that the scanner refused, if it holds an edge all the same."""
    start = text.line
    if SPREADSHEET_ERROR.match(line):
        raise text.error(f"{quote(line)} has a spreadsheet's error in place of a vertex")
    first = layout.first
    if b'"' in line and _has_stray_quote(text, layout, line):
        line = b"\t".join(
            cell.lstrip(b'"') if cell.count(b'"') % 2 else cell for cell in line.split(b"\t")
        )
    line, fields = split_cells(line, text, layout.dialect.separator)
    if fields is None:
        raise text.source.error("a quotation mark is never closed", start)
    if len(first.fields) < 2:
        raise text.error(f"{quote(line)} is not an edge, and no known format starts like this")
    blanks = layout.dialect.separator == BLANKS
    same_cells = blanks and 1 < line.count(b"\t") == first.text.count(b"\t")
    same_width = len(fields) == len(first.fields) or _filled(fields) == _filled(first.fields)
    if not (same_cells or same_width or text.options.columns):
        change = f"the column count changes from {len(first.fields)} to {len(fields)}"
        raise text.source.error(f"{change}. {_advice(fields)}", start)
    if not all(column < len(fields) and fields[column] for column in layout.columns):
        raise text.source.error(f"an end of the edge is missing in {quote(line)}", start)
    return line


def _has_stray_quote(text: Text, layout: Layout, line: bytes) -> bool:
    """Between tabs, a quote opens no cell if this line and the next are whole rows without it."""
    tabs = {row.count(b"\t") for row in (line, next(text.peek(), line))}
    return layout.dialect.separator == TAB and tabs == {len(layout.first.fields) - 1}


def _advice(fields: list[bytes]) -> str:
    if len(fields) < 2:
        lists = option("format", "adjacency-list")
        return f"Is the file truncated? If a row lists a vertex's neighbours, give {lists}."
    return (
        f"If every row is one edge, give {option('columns', '1,2')}; "
        f"if it lists a vertex's neighbours, {option('format', 'adjacency-list')}; "
        f"and if a kind of edge comes between them, {option('format', 'sif')}."
    )


def _filled(fields: list[bytes]) -> int:
    return max((i + 1 for i, field in enumerate(fields) if field), default=0)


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
    elif not m:  # an empty file would look like a failed export
        yield b"# Nodes: 0 Edges: 0\n"
    elif format == "csv" or values is None:
        yield b"source%starget\n" % separator
    if values is not None and values.min(initial=0) >= 0:
        for pairs in edge_chunks(graph):
            yield pair_lines(values[pairs], separator)
        return
    cells = [_cell(label) for label in graph.labels]
    if len(set(cells)) < n:
        twin = next(cell for cell, count in Counter(cells).items() if count > 1)
        raise InputError(f"two labels would both be written as {quote(twin)} in an edge list")
    for pairs in edge_chunks(graph):
        yield b"".join(cells[u] + separator + cells[v] + b"\n" for u, v in pairs.tolist())


def _cell(label: Hashable) -> bytes:
    text = str(label)
    if not text or re.search(r"[\r\n\0]", text):
        raise InputError(f"the label {text!r} cannot be written in an edge list")
    plain = re.fullmatch(r"[\w.+-]+", text)
    return (text if plain else '"{}"'.format(text.replace('"', '""'))).encode()
