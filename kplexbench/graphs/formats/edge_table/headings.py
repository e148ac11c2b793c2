"""Which of a table's first lines are titles and column names, and which name each column has."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from kplexbench._core.tokenizer import split_fields
from kplexbench.graphs.formats.edge_table import names
from kplexbench.graphs.formats.edge_table.columns import ENOUGH_ROWS, INDEX, TIME, Column, Pair
from kplexbench.graphs.formats.edge_table.rows import (
    FIRST_ROWS,
    Dialect,
    Row,
    has_numeric_ends,
    is_number,
)
from kplexbench.graphs.formats.edge_table.vocabulary import label_text
from kplexbench.graphs.io.text import BLANKS, Text, counts

_MOST_HEADINGS = 10
_LONG_INDEX = 20  # rows


def count_headings(rows: list[Row], wanted: Sequence[str]) -> int:
    """How many of the first rows are titles, column names or units. `wanted` are known names."""
    rows = rows[:FIRST_ROWS]
    for index, row in enumerate(rows[:_MOST_HEADINGS]):
        if holds(row.fields, wanted):
            return max(index + 1, count_headings(rows, ()))
    body = rows[min(len(rows) // 2, _MOST_HEADINGS) :]
    width = Counter(len(row.fields) for row in body).most_common(1)[0][0]
    numeric = [
        column
        for column in range(min(width, names.MOST_COLUMNS))
        if 2 * sum(_is_value(row.fields, column) for row in body) > len(body)
    ]
    for index, row in enumerate(rows[:_MOST_HEADINGS]):
        later = [other.fields for other in rows[index + 1 :] if other.fields != row.fields]
        if not _is_heading(row.fields, width, numeric, later):
            return index
    return 0 if len(rows) > 1 else int(names_both_ends(rows[0].fields))


def commented_header(text: Text, dialect: Dialect, first: Row) -> Row | None:
    """The last `#` line above the first row, if it has a name for each column."""
    above = islice(enumerate(text.peek(), text.line + 1), first.line - text.line - 1)
    for number, line in reversed([(n, line) for n, line in above if line.strip(b"#-= \t")][-1:]):
        if not line.startswith(b"#"):
            return None
        separator = (
            ord("\t") if dialect.separator == BLANKS and b"\t" in line else dialect.separator
        )
        fields = split_fields(line.lstrip(b"# "), separator) or []
        if len(fields) != len(first.fields) or any(map(is_number, fields)):
            return None
        # Any comment of the right length splits at its blanks.
        if separator != BLANKS or names_both_ends(fields) or holds(fields, text.options.columns):
            return Row(number, line, fields)
    return None


def is_numbering(fields: list[bytes]) -> bool:
    """As pandas writes for columns that have no names."""
    return len(fields) > 1 and fields == [b"%d" % i for i in range(len(fields))]


def names_both_ends(fields: list[bytes]) -> bool:
    return bool(names.named_pairs(list(map(label_text, fields[: names.MOST_COLUMNS]))))


def align_short_header(header: Row, table: Sequence[Column]) -> list[str]:
    """A name for each column. R leaves out the first, above its row names; others, the last."""
    given = list(map(label_text, header.fields))
    first, second, third = table[:3]
    shifted, unshifted = Pair(second, third), Pair(first, second)
    if not first.unique or (len(given) == 2 and third.has_fractions):
        numbered = False
    elif header.text[:1] == b'"' or unshifted.loops or not unshifted.of_one_kind:
        numbered = True
    else:
        long_index = first.flaw == INDEX and unshifted.rows >= _LONG_INDEX and third.viable
        numbered = long_index or (shifted.of_one_kind and shifted.overlap > unshifted.overlap)
    return ["", *given] if numbered else [*given, ""]


def holds(fields: list[bytes], wanted: Sequence[str] | None) -> bool:
    own = {names.plain(name) for name in wanted or () if not name.isdecimal()}
    return bool(own) and own <= {names.plain(label_text(field)) for field in fields}


def _is_value(fields: list[bytes], column: int) -> bool:
    """A number or a time."""
    if column >= len(fields):
        return False
    return is_number(fields[column]) or TIME.fullmatch(fields[column].decode("latin-1")) is not None


def _is_heading(
    fields: list[bytes], width: int, numeric: list[int], later: list[list[bytes]]
) -> bool:
    filled = [field for field in fields if field]
    if filled and len(counts(filled)) == len(filled):
        if is_numbering(fields) and len(fields) == width:
            return bool(later) and not {0, 1} <= set(numeric)
        # A count, `n m` above wider rows, or the column numbers that pandas writes beside its index
        beside_index = width > 2 and len(fields) == width and is_numbering(fields[1:])
        sizes = len(fields) == 2 and width in (3, 4)
        return len(fields) == 1 or (beside_index and not fields[0]) or sizes
    recurs = bool({field for row in later for field in row[:2]} & set(fields[:2]) - {b""})
    if has_numeric_ends(fields) or (recurs and (len(fields) == width or 0 not in numeric)):
        return False
    if {0, 1} <= set(numeric):
        return len(fields) != width or not (_is_value(fields, 0) or _is_value(fields, 1))
    if len(filled) < 2 or len(fields) != width:
        return True
    if numeric and not any(_is_value(fields, column) for column in numeric):
        return True
    if any(_is_value(fields, column) for column in numeric):
        return False
    return (names_both_ends(fields) and not _like_labels(fields, later)) or _caps(fields, later)


def _like_labels(fields: list[bytes], later: list[list[bytes]]) -> bool:
    """`n1 n2` is an edge among rows such as `n3 n4`."""
    stem = re.fullmatch(rb"(\D+)\d+", fields[0])
    pattern = re.compile(re.escape(stem[1]) + rb"\d+") if stem else None
    return pattern is not None and any(pattern.fullmatch(row[0]) for row in later)


def _caps(fields: list[bytes], later: list[list[bytes]]) -> bool:
    """None of its fields occurs again, though a column below it is constant."""
    if len(fields) < 3 or len(later) < ENOUGH_ROWS or any(set(fields) & set(row) for row in later):
        return False
    return any(len(set(cells)) == 1 for cells in zip(*later, strict=False))
