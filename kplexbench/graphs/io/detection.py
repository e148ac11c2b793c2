"""Which format a file is in, judged by its first lines. Its name only breaks ties."""

import re
from itertools import dropwhile, islice

from kplexbench.graphs.formats import (
    adjacency_matrix,
    dimacs,
    graph6,
    metis,
    mtx,
    neighbour_lists,
    pajek,
)
from kplexbench.graphs.formats.edge_table import sized_list
from kplexbench.graphs.io.file_names import hinted_format
from kplexbench.graphs.io.foreign import refuse_other_lists
from kplexbench.graphs.io.text import Text, counts, is_comment, whole_number, words

_SAMPLE_LINES = 200
_MOST_LINES = 20_000  # with comments and empty ones
_WIDE_ROW = re.compile(rb"[,;|\t].*[,;|\t]|\S\s+\S+\s+\S")
_MARKUP = {
    "graphml": rb"(?is)\s*(<[?!].*)?<graphml\b",
    "gexf": rb"(?is)\s*(<[?!].*)?<gexf\b",
    "gml": rb'(?i)(\s|#.*\n|(creator|version|comment)[ \t]("[^"]*"|[^"\n])*\n)*graph\s*\[',
}


def detect_markup(head: bytes) -> str | None:
    return next((format for format, sign in _MARKUP.items() if re.match(sign, head)), None)


def detect_text_format(text: Text) -> str | None:
    """None for an edge list, whose own reader tells its kinds apart."""
    if mtx.has_banner(list(islice(text.peek(), _SAMPLE_LINES))):
        return "mtx"
    lines, whole_file = _sample(text)
    if pajek.looks_like(lines):
        return "pajek"
    options, hint = text.options, hinted_format(text.source.path)
    if hint not in ("sif", "adjacency-list") and dimacs.looks_like_text(lines):
        return "dimacs"
    if options.columns:
        return None
    if graph6.looks_like(text, hint == "graph6"):
        return "graph6"
    refuse_other_lists(text)
    if hint == "sif" and neighbour_lists.looks_like_sif(text):
        return "sif"
    if neighbour_lists.looks_like_adjacency(text, hint == "adjacency-list"):
        return "adjacency-list"
    free = options.header is None and not options.separator
    if free and (format := _detect_by_counts(lines, whole_file, hint)):
        return format
    if not _is_declared_edge_list(text) and any(map(_WIDE_ROW.search, lines[:10])):
        if adjacency_matrix.looks_like(text):
            return "matrix"
        neighbour_lists.refuse_if_adjacency(text)
    return None


def _detect_by_counts(lines: list[bytes], whole_file: bool, hint: str | None) -> str | None:
    """The formats that open with a line of sizes."""
    fields = list(dropwhile(lambda row: not counts(row), map(words, lines)))
    # A weight need not be whole, and −1 is no vertex.
    rows = [[-1 if (n := whole_number(f)) is None else n for f in row] for row in fields]
    filled = [row for row in rows if row]
    if hint == "nm-edges" and sized_list.looks_like(filled):
        return "nm-edges"
    if metis.looks_like(rows, whole_file, hint == "metis"):
        return "metis"
    return "mtx" if mtx.has_size_line(filled, whole_file, hint == "mtx") else None


def _is_declared_edge_list(text: Text) -> bool:
    return re.match(rb"%\s*(sym|asym|bip)\b", next(text.peek(), b"")) is not None


def _sample(text: Text) -> tuple[list[bytes], bool]:
    """The first lines but comments, and whether there are no others."""
    lines, filled = [], 0
    for line in islice(text.peek(), _MOST_LINES):
        if not is_comment(line):
            lines.append(line)
            filled += bool(line.strip())
        if filled == _SAMPLE_LINES:
            return lines, False
    return lines, text.all_in_view and next(islice(text.peek(), _MOST_LINES, None), None) is None
