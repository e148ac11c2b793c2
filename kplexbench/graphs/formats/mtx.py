"""MatrixMarket, with the liberties that Network Repository takes."""

import re
from collections.abc import Iterator

import numpy as np

from kplexbench._core.tokenizer import PairScanner
from kplexbench.graphs.formats.edge_table import edge_list
from kplexbench.graphs.formats.matrix import values_of
from kplexbench.graphs.formats.output import edge_chunks, pair_lines
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.text import COMMENTS, Text, counts, is_comment, words

_BANNER = re.compile(rb'(?i)[\s"%]*MatrixMarket\b')


def has_banner(lines: list[bytes]) -> bool:
    return any(map(_BANNER.match, lines))


def has_size_line(rows: list[list[int]], whole_file: bool, hinted: bool) -> bool:
    """Whether rows of numbers without a banner start with `n n entries`."""
    if not rows or len(rows[0]) != 3 or rows[0][0] != rows[0][1]:
        return False
    (n, _, entries), rest = rows[0], rows[1:]
    if hinted or (rest and all(len(row) == 2 for row in rest)):
        return True
    # In a weighted list, the first row might be a loop.
    fits = entries == len(rest) if whole_file else len(rest) <= entries <= n * n
    return fits and all(1 <= v <= n for row in rest for v in row[:2])


def read(text: Text) -> Graph:
    builder = Builder(text.source, "mtx")
    banner, commented_size, first_row = _read_preamble(text)
    builder.origin.directions = b"general" in banner
    if b"array" in banner:
        return _read_array(text, builder, banner)
    size = counts(first_row)
    if _is_size(size, banner, commented_size) or _counts_what_follows(text, size):
        text.skip_to(text.line + 2)
        if size[0] != size[1]:
            raise text.error(f"a matrix of {size[0]} × {size[1]} is not square, so it is no graph")
    elif len(size) == 1:
        text.skip_to(text.line + 2)
        builder.origin.notes.append("the size line gives one number; taking it for the vertices")
        return _read_entries(text, builder, size[0], None)
    elif commented_size:
        size = commented_size
        builder.origin.notes.append("the size line is commented out; using it all the same")
    elif not first_row:
        raise text.error("the size line `ROWS COLUMNS ENTRIES` and the entries are missing")
    else:
        builder.origin.notes.append("there is no size line; reading the entries as an edge list")
        return edge_list.read_rows(text, builder)
    return _read_entries(text, builder, size[0], size[2], valued=b"complex" not in banner)


def _read_entries(
    text: Text, builder: Builder, n: int, entries: int | None, valued: bool = True
) -> Graph:
    builder.declare(n, entries or 0, text.line)
    scanner = PairScanner(COMMENTS, highest=n, weight=2 if valued else -1)
    for line in builder.scan(text, scanner):
        builder.add_numbered(text, words(line), range(1, n + 1))
    builder.origin.weights |= scanner.saw_more_columns
    builder.note_zeros(scanner.zeros)
    return builder.finish(range(1, n + 1), entries)


def _read_preamble(text: Text) -> tuple[list[bytes], list[int], list[bytes]]:
    """Take the lines before the numbers: gives the banner, a commented size and the first row."""
    banner: list[bytes] = []
    commented_size: list[int] = []
    while text:
        line = next(text.peek())
        fields = words(line)
        if fields and fields[0][:1].isdigit():
            return banner, commented_size, fields
        next(iter(text))
        numbers = counts(words(line.lstrip(b"%# \t")))
        if _BANNER.match(line):
            banner = words(line.lower().replace(b"%", b" "))
        elif len(numbers) == 3 and numbers[0] == numbers[1]:
            commented_size = numbers
    return banner, commented_size, []


def _is_size(row: list[int], banner: list[bytes], commented_size: list[int]) -> bool:
    if len(row) != 3:
        return False
    if b"pattern" in banner and not commented_size:
        return True
    if row[0] == row[1]:
        return not commented_size or row[0] >= commented_size[0] or b"pattern" in banner
    return not commented_size and b"general" in banner and row[2] <= row[0] * row[1]


def _counts_what_follows(text: Text, row: list[int]) -> bool:
    """Whether the coming row is the size, whatever numbers a comment has given."""
    if len(row) != 3 or row[0] != row[1]:
        return False
    entries = [words(line)[:2] for line in text.peek() if line.strip() and not is_comment(line)][1:]
    counted = len(entries) == row[2] if text.all_in_view else len(entries) <= row[2]
    return counted and all(v <= row[0] for entry in entries for v in counts(entry))


def _read_array(text: Text, builder: Builder, banner: list[bytes]) -> Graph:
    size = counts(words(next(iter(text), b"")))
    if len(size) != 2 or size[0] != size[1] or b"complex" in banner:
        raise text.error("expected the size `N N` of a square, real matrix")
    n = size[0]
    builder.declare(n, 0, text.line)
    # Column by column; a symmetric matrix lists each from its diagonal down, a skew one from below.
    values = (v for line in text if not is_comment(line) for v in values_of(text, line))
    for column in range(n):
        first = 0 if b"general" in banner else column + (b"skew-symmetric" in banner)
        entries = np.array([value for _, value in zip(range(first, n), values, strict=False)])
        if len(entries) < n - first:
            raise text.error(f"the matrix ends in column {column + 1} of {n}, so it is truncated")
        builder.add(first + np.flatnonzero(entries), column)
        builder.origin.weights |= not np.isin(entries, (0, 1)).all()
    if next(values, None) is not None:
        raise text.error(f"there are more values than a matrix of {n} × {n} holds")
    return builder.finish(range(1, n + 1))


def write(graph: Graph) -> Iterator[bytes]:
    yield b"%%MatrixMarket matrix coordinate pattern symmetric\n"
    yield b"%d %d %d\n" % (graph.vertex_count, graph.vertex_count, graph.edge_count)
    for pairs in edge_chunks(graph, higher_first=True):
        yield pair_lines(pairs + 1)
