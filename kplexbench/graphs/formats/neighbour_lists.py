"""A vertex and its neighbours on each line: adjacency lists, and Cytoscape's SIF.

In SIF, the kind of the interaction comes between them.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from kplexbench._core.tokenizer import LabelTable, split_fields
from kplexbench.advice import either, option
from kplexbench.graphs.formats.edge_table.columns import ENOUGH_ROWS
from kplexbench.graphs.formats.edge_table.headings import count_headings, names_both_ends
from kplexbench.graphs.formats.edge_table.rows import (
    FIRST_ROWS,
    Dialect,
    Row,
    find_dialect,
    is_filler,
    is_last,
    is_number,
    sample_rows,
    starts_with_tag,
)
from kplexbench.graphs.formats.edge_table.vocabulary import OtherLabels, resolve_labels
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.options import SEPARATORS
from kplexbench.graphs.io.text import ANY_SEPARATOR, BLANKS, Text, quote

_NETWORKX_STAMP = re.compile(rb"# GMT \w{3} \w{3} ")
_COLON = re.compile(rb'\s*("[^"]*"|[^\t:,;"{]+)\s*:(?:\s+|$)(.*)')
_ATTRIBUTES = re.compile(rb"[^:][\s,;]\{(\}|'[^']*':)")
_ENOUGH_ARCS = 6
_SAMPLE_LINES = 500


def looks_like_sif(text: Text) -> bool:
    """For a file named as one. Some are tables with a header, or plain lists of edges."""
    rows = [fields for _, fields in islice(_sif_rows(text, text.peek()), FIRST_ROWS)]
    if all(len(row) == 2 for row in rows):
        return False
    if count_headings([Row(0, b"", row) for row in rows], ()) and names_both_ends(rows[0][:3]):
        return False
    sources = {row[0] for row in rows}
    shared = [len(sources & {row[i] for row in rows if len(row) > i}) for i in (1, 2)]
    kinds = {row[1] for row in rows if len(row) > 1}
    targets = {row[2] for row in rows if len(row) > 2}
    return len(kinds) <= max(1, len(targets) // 4) or shared[0] <= shared[1]


def looks_like_adjacency(text: Text, hinted: bool) -> bool:
    """By its name, by the comment that NetworkX writes, or by a colon after each vertex."""
    opening = list(islice(text.peek(), FIRST_ROWS))
    return hinted or any(map(_NETWORKX_STAMP.match, opening[:3])) or _has_colons(opening)


def refuse_if_adjacency(text: Text) -> None:
    """Lists of one length, or padded to it by a spreadsheet, make a table."""
    dialect = find_dialect(text)
    rows = sample_rows(text, dialect) if dialect else []
    if len(rows) < ENOUGH_ROWS or len({len(row.fields) for row in rows}) > 1:
        return
    header = count_headings(rows, ())
    lists = {row.fields[0]: row.fields[1:] for row in rows[header:]}
    if len(rows[0].fields) < 3 or len(lists) < len(rows) - header:
        return
    if _are_mutual(lists, is_last(text, rows[-1])) or _name_vertices_twice(lists):
        as_lists = [option("format", "adjacency-list"), *[option("header", True)] * bool(header)]
        advice = f"Give {either(' ', ', ').join(as_lists)}, or {option('columns', '1,2')}"
        cause = f"each row seems to list a vertex's neighbours. {advice} if it is one edge."
        raise text.source.error(cause, rows[header].line)


def _are_mutual(lists: dict[bytes, list[bytes]], whole: bool) -> bool:
    arcs = {(u, v) for u, neighbours in lists.items() for v in neighbours if v}
    known = [(u, v) for u, v in arcs if v in lists]
    if len(known) < _ENOUGH_ARCS or not all(u != v and (v, u) in arcs for u, v in known):
        return False
    return len(arcs) > len(lists) and (len(known) == len(arcs) or not whole)


def _name_vertices_twice(lists: dict[bytes, list[bytes]]) -> bool:
    """The next two columns have words of the first, which is no chance as it is with numbers."""
    if len(lists) < ENOUGH_ROWS or any(map(is_number, lists)):
        return False
    return all(any(row[i] in lists and row[i] != u for u, row in lists.items()) for i in (0, 1))


def read_sif(text: Text) -> Graph:
    stars = _Stars(Builder(text.source, "sif"))
    for line, fields in _sif_rows(text, _after_header(text)):
        if len(fields) == 2 or not all(fields[:1] + fields[2:]):
            raise text.error(f"expected `SOURCE KIND TARGET …` or one vertex, not {quote(line)}")
        stars.add(fields[0], fields[2:], text.line)
    return stars.finish()


def read_adjacency(text: Text) -> Graph:
    builder = Builder(text.source, "adjacency-list")
    stars, notes = _Stars(builder), builder.origin.notes
    opening = list(islice(text.peek(), _SAMPLE_LINES))
    split = _find_splitter(text, opening)
    dialect = find_dialect(text) or Dialect(BLANKS, 1)
    text.skip_to(dialect.start)
    rows = 0
    for line in _after_header(text):
        if dialect.skips(line):
            if starts_with_tag(line) and rows and not notes:
                skipped = f"line {text.line}, {quote(line)}, is a comment"
                notes.append(f"{skipped}; put a label that starts with # in quotes")
            continue
        _refuse_brackets(text, line, fields := split(line))
        if fields is None:
            raise text.error("a quotation mark is never closed")
        if not fields or not fields[0]:
            raise text.error(f"the vertex is missing before its neighbours in {quote(line)}")
        stars.add(fields[0], list(filter(None, fields[1:])), text.line)
        rows += 1
    graph = stars.finish()
    if rows < graph.vertex_count and any(map(_NETWORKX_STAMP.match, opening[:3])):
        builder.mismatch(
            f"NetworkX writes a line for each vertex, but there are {rows:,} for "
            f"{graph.vertex_count:,}, perhaps because labels hold the separator"
        )
    return graph


def _find_splitter(text: Text, opening: list[bytes]) -> Callable[[bytes], list[bytes] | None]:
    """Rows differ in length, so the separator is the one that makes neighbours of the vertices."""
    colons = _has_colons(opening)

    def split(line: bytes, separator: int) -> list[bytes] | None:
        if not colons or not (match := _COLON.match(line)):
            return split_fields(line, separator)
        rest = split_fields(match[2].strip().strip(b"[]{}"), separator)
        return None if rest is None else [match[1].strip(b"\"' "), *rest]

    def merit(separator: int) -> float:
        rows = [row for line in lines if (row := split(line, separator))]
        neighbours = {field for row in rows for field in row[1:] if field}
        numbers = all(field.isdigit() for row in rows for field in row if field)
        return numbers + len(neighbours & {row[0] for row in rows}) / (len(neighbours) + 1)

    if name := text.options.separator:
        return partial(split, separator=BLANKS if name == "space" else ord(SEPARATORS[name]))
    lines = [line for line in opening if not is_filler(line)]
    present = [mark for mark in b"\t;,|" if any(mark in line for line in lines)]
    chosen = max([*present, BLANKS, ANY_SEPARATOR], key=merit) if present else BLANKS
    return partial(split, separator=chosen)


class _Stars:
    def __init__(self, builder: Builder) -> None:
        self._builder, self._table, self._lone = builder, LabelTable(), 0

    def add(self, vertex: bytes, neighbours: list[bytes], line: int) -> None:
        """A vertex without neighbours is kept as a loop until the labels are known."""
        self._lone += not neighbours
        self._table.add_star(vertex, neighbours or [vertex], line, self._builder.pairs)
        if line % 1024 == 0 or len(neighbours) > 1024:
            self._builder.check_progress(line, self._lone)

    def finish(self) -> Graph:
        builder = self._builder
        if not len(builder):
            raise builder.source.error("it holds no vertices")
        labels = resolve_labels(builder, OtherLabels.of(self._table))
        graph = builder.finish_lists(labels)
        graph.origin.loops -= self._lone
        return graph


def _after_header(text: Text) -> Iterator[bytes]:
    if text.options.header:
        next((line for line in text if not is_filler(line)), None)
    return iter(text)


def _sif_rows(text: Text, lines: Iterator[bytes]) -> Iterator[tuple[bytes, list[bytes]]]:
    """Tabs separate if there are any, and else spaces. SIF has no quotes and no comments."""
    name = text.options.separator
    tabs = any(b"\t" in line for line in text.peek())
    separator = (b"\t" if tabs else None) if name is None else SEPARATORS[name].encode().strip(b" ")
    for line in lines:
        if not is_filler(line) or starts_with_tag(line):
            fields = [_unquoted(field.strip()) for field in line.split(separator or None)]
            while fields and not fields[-1]:
                fields.pop()
            if fields:
                yield line, fields


def _unquoted(field: bytes) -> bytes:
    return field[1:-1] if len(field) > 1 and field[0] == field[-1] == ord('"') else field


def _refuse_brackets(text: Text, line: bytes, fields: list[bytes] | None) -> None:
    if line.endswith(b"}") and _ATTRIBUTES.search(line):
        cause = f"{quote(line)} has attributes, as in NetworkX's multiline adjacency lists"
        raise text.error(f"{cause}, which are not supported. Export it as an edge list.")
    if b"(" in line and any(f.startswith(b"(") and b")" not in f for f in fields or ()):
        cause = f"the separator splits a tuple in brackets, in {quote(line)}"
        raise text.error(f"{cause}. Save the file with tabs between the vertices.")


def _has_colons(lines: list[bytes]) -> bool:
    matches = [_COLON.match(line) for line in lines if not is_filler(line)]
    rows = [match for match in matches if match]
    neighbours = b" ".join(row[2] for row in rows)
    long_list = len(rows) >= FIRST_ROWS // 2 and all(len(row[1].split()) == 1 for row in rows)
    recurring = long_list or any(row[1].strip() in neighbours for row in rows)
    return len(rows) == len(matches) > 1 and recurring
