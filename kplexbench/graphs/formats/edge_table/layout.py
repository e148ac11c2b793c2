"""How an edge list is laid out, judged from its first rows: separator, header and columns."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from kplexbench._core.tokenizer import split_fields
from kplexbench.advice import option
from kplexbench.graphs.io.options import SEPARATORS
from kplexbench.graphs.io.text import (
    BLANKS,
    Text,
    counts,
    decode,
    is_comment,
    quote,
    whole_number,
    words,
)

SPREADSHEET_ERROR = re.compile(rb"\s*#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE)!)")

_SAMPLE_ROWS = 100
_MOST_HEADINGS = 10
_MOST_LINES_IN_A_CELL = 100
_SUFFIX = r"(node|vertex|user)?(id|name|label)?"
_SOURCE = re.compile(rf"(source|src|from|tail|start|origin|sender){_SUFFIX}|(node|vertex|id)[1a]")
_TARGET = re.compile(
    rf"(target|tgt|dst|dest|destination|to|head|end|receiver|recipient){_SUFFIX}"
    r"|(node|vertex|id)[2b]"
)
_NOT_AN_END = re.compile(
    r"|index|row|unnamed0|edgeid|w|weights?|value|time|timestamp|date|type|score|count|rating|strength"
)
_EMPTY_ROW = re.compile(rb'(?:""|[\s\x1a])*(?:([,;|])(?:""|\s|\1)*)?')
_NUMBER = re.compile(rb"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")


class Row(NamedTuple):
    line: int
    text: bytes
    fields: list[bytes]


@dataclass
class Layout:
    separator: int
    columns: tuple[int, int]
    first: Row  # the first edge
    numeric: bool  # the sample's ends are numbers
    headings: list[Row]  # titles and column names
    start: int  # the line after them
    guessed: bool  # the columns have names, but not ones that tell the ends

    @property
    def sizes(self) -> Row | None:
        """A heading that can only be `n m`."""
        numbers = counts(words(self.headings[-1].text)) if self.headings else []
        return self.headings[-1] if len(numbers) == 2 and numbers[0] > 0 else None

    @property
    def column_names(self) -> Row | None:
        """The last heading that spans the table."""
        width = len(self.first.fields)
        return next((row for row in reversed(self.headings) if len(row.fields) == width), None)

    @property
    def has_more_columns(self) -> bool:
        others = (f for i, f in enumerate(self.first.fields) if i not in self.columns)
        return any(field not in (b"", b"{}") for field in others)


def is_filler(line: bytes) -> bool:
    if SPREADSHEET_ERROR.match(line):
        return False
    return is_comment(line) or _EMPTY_ROW.fullmatch(line) is not None


def find_layout(text: Text, header: bool | None) -> Layout | None:
    """None if the coming lines hold no edge."""
    coming = enumerate(text.peek(), text.line + 1)
    lines = list(islice(((n, line) for n, line in coming if not is_filler(line)), _SAMPLE_ROWS))
    name, start = text.options.separator, text.line + 1
    separator = None if name is None else BLANKS if name == "space" else ord(SEPARATORS[name])
    if lines and (hint := re.fullmatch(rb'(?i)"?sep=(.)"?[\s,;]*', lines[0][1])):
        separator, start, lines = hint[1][0], lines[0][0] + 1, lines[1:]
    if not lines:
        return None
    if separator is None:
        separator = _choose_separator([line for _, line in lines])
    rows = list(_split_rows(iter(lines), separator))
    count = 0 if header is False else max(_count_headings(rows), int(bool(header)))
    headings, rows = rows[:count], rows[count:]
    if not rows:
        return None
    columns, guessed = _choose_columns(text, headings, rows[0])
    _refuse_matrix(text, rows)
    numeric = 2 * sum(_has_numeric_ends(row.fields, columns) for row in rows) > len(rows)
    start = headings[-1].line + 1 if headings else start
    return Layout(separator, columns, rows[0], numeric, headings, start, guessed)


def _split_rows(lines: Iterator[tuple[int, bytes]], separator: int) -> Iterator[Row]:
    for number, line in lines:
        joined, fields = split_cells(line, (more for _, more in lines), separator)
        yield Row(number, joined, fields or words(line))


def split_cells(
    line: bytes, following: Iterable[bytes], separator: int
) -> tuple[bytes, list[bytes] | None]:
    """A row's text and fields, taking in following lines while a quote is open."""
    more = islice(following, _MOST_LINES_IN_A_CELL)
    while (fields := split_fields(line, separator)) is None and (
        rest := next(more, None)
    ) is not None:
        line += b" " + rest
    return line, fields


def _has_numeric_ends(fields: list[bytes], columns: tuple[int, int] = (0, 1)) -> bool:
    return all(c < len(fields) and whole_number(fields[c]) is not None for c in columns)


def _choose_separator(lines: list[bytes]) -> int:
    """The one that gives two numbers in most rows, and then the steadiest number of columns."""

    def merit(separator: int) -> tuple[bool, int, bool]:
        rows = [split_fields(line, separator) or [] for line in lines]
        numeric = sum(map(_has_numeric_ends, rows))
        steady = max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
        # With blanks, numbers may be spaced in any way; text, though, may hold spaces.
        decimal_commas = all(len(row) > 2 and _NUMBER.fullmatch(row[2]) for row in rows[-3:])
        plain = separator == BLANKS and (numeric > 0 or (decimal_commas and _unpunctuated(rows)))
        return 2 * numeric >= len(rows), steady, plain

    present = [mark for mark in b"\t;,|" if any(mark in line for line in lines)]
    return max([*present, BLANKS], key=merit)


def _unpunctuated(rows: list[list[bytes]]) -> bool:
    return not any(re.search(rb"[,;|]", field) for row in rows for field in row[:2])


def _count_headings(rows: list[Row]) -> int:
    """How many of the first rows are titles, column names or units."""
    body = rows[min(len(rows) // 2, _MOST_HEADINGS) :]
    width = Counter(len(row.fields) for row in body).most_common(1)[0][0]
    numeric = [
        column
        for column in range(width)
        if 2 * sum(_is_number(row.fields, column) for row in body) > len(body)
    ]
    for index, row in enumerate(rows[:_MOST_HEADINGS]):
        others = (other.fields for other in rows[index + 1 :] if other.fields != row.fields)
        later = {field for fields in others for field in fields[:2]}
        if not _is_heading(row.fields, width, numeric, later):
            return index
    return 0 if len(rows) > 1 else int(_names_both_ends(rows[0].fields))


def _is_number(fields: list[bytes], column: int) -> bool:
    return column < len(fields) and _NUMBER.fullmatch(fields[column]) is not None


def _is_heading(fields: list[bytes], width: int, numeric: list[int], later: set[bytes]) -> bool:
    filled = [field for field in fields if field]
    if filled and len(counts(filled)) == len(filled):
        # A count, `n m` above wider rows, or the column numbers that pandas writes beside its index
        beside_index = width > 2 and fields == [b"", *(b"%d" % i for i in range(width - 1))]
        return len(fields) == 1 or beside_index or (len(fields) == 2 and width in (3, 4))
    recurs = bool(later & set(fields[:2]) - {b""})
    if _has_numeric_ends(fields) or (recurs and (len(fields) == width or 0 not in numeric)):
        return False
    if {0, 1} <= set(numeric):
        return len(fields) != width or not (_is_number(fields, 0) or _is_number(fields, 1))
    if len(filled) < 2:
        return True
    no_numbers = bool(numeric) and not any(_is_number(fields, column) for column in numeric)
    return len(fields) != width or no_numbers or _names_both_ends(fields)


def _names(fields: list[bytes]) -> list[str]:
    return [re.sub(r"[\W_]", "", decode(field).lower()) for field in fields]


def _find_named_ends(names: list[str]) -> tuple[int, int] | None:
    sources = [i for i, name in enumerate(names) if _SOURCE.fullmatch(name)]
    targets = [i for i, name in enumerate(names) if _TARGET.fullmatch(name)]
    if sources and targets:
        return sources[0], targets[0]
    for one, other in [("1", "2"), ("a", "b")]:
        for i, name in enumerate(names):
            if len(name) > 3 and name.endswith(one) and name[:-1] + other in names:
                return i, names.index(name[:-1] + other)
    return (names.index("u"), names.index("v")) if {"u", "v"} <= set(names) else None


def _names_both_ends(fields: list[bytes]) -> bool:
    return _find_named_ends(_names(fields)) is not None


def _choose_columns(text: Text, headings: list[Row], first: Row) -> tuple[tuple[int, int], bool]:
    """The columns of the ends, and whether others could be meant."""
    width = len(first.fields)
    # R leaves the column of row names without a name.
    tables = [
        [""] * (width - len(row.fields)) + _names(row.fields)
        for row in reversed(headings)
        if len(row.fields) == width or (len(row.fields) == width - 1 and row.text[:1] == b'"')
    ]
    if text.options.columns:
        one, other = (_find_column(text, name, tables, first) for name in text.options.columns)
        if one == other:
            raise text.source.error(f"{option('columns')} names the same column twice")
        return (one, other), False
    for names in tables:
        if named := _find_named_ends(names):
            return named, False
    free = [
        i for i, name in enumerate(tables[0] if tables else []) if not _NOT_AN_END.fullmatch(name)
    ]
    guessed = bool(tables) and len(free) != 2
    if len(free) < 2:  # the table may start with empty columns
        free = [i for i, field in enumerate(first.fields) if field]
    return ((free[0], free[1]) if len(free) > 1 else (0, 1)), guessed


def _find_column(text: Text, wanted: str, tables: list[list[str]], first: Row) -> int:
    if wanted.isdecimal() and 1 <= int(wanted) <= len(first.fields):
        return int(wanted) - 1
    [name] = _names([wanted.encode(errors="replace")])
    for names in tables:
        if name in names:
            return names.index(name)
    known = f": {', '.join(tables[0])[:200]}" if tables else f", as in {quote(first.text)}"
    raise text.source.error(f"no column {wanted!r}; there are {len(first.fields)}{known}")


def _refuse_matrix(text: Text, rows: list[Row]) -> None:
    width = len(rows[0].fields)
    named = width > 3  # its rows and columns may be
    cells = [row.fields[named:] for row in rows[named:]]
    square = len(rows) in (width, width - named) or _SAMPLE_ROWS // 2 < len(rows) <= width
    binary = all(len(row) == width - named and set(counts(row) or [2]) <= {0, 1} for row in cells)
    if width > 2 and square and binary and not text.options.columns:
        advice = (
            "Put `*Vertices N` and `*Matrix` above it to read it as Pajek, "
            f"or give {option('columns')}."
        )
        raise text.source.error(f"this looks like an adjacency matrix. {advice}", rows[0].line)


def settle_header() -> str:
    as_header, as_edge = option("header", True), option("header", False)
    return f"Give {as_header} if it is a header, or {as_edge} if it is an edge."
