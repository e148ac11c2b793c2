"""How an edge table is laid out, decided once from its first rows: separator, header and ends."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from kplexbench.advice import option
from kplexbench.graphs.formats.edge_table import headings
from kplexbench.graphs.formats.edge_table.columns import ENOUGH_ROWS, SAMPLE_ROWS, Column, Pair
from kplexbench.graphs.formats.edge_table.ends import ColumnError, choose_ends, describe
from kplexbench.graphs.formats.edge_table.lookup import find_columns, find_weight
from kplexbench.graphs.formats.edge_table.rows import (
    FIRST_ROWS,
    Dialect,
    Row,
    find_dialect,
    has_numeric_ends,
    sample_rows,
    spread_rows,
)
from kplexbench.graphs.formats.edge_table.vocabulary import label_text
from kplexbench.graphs.io.text import BLANKS, Text, counts, quote, words

_MOST_NUMBERS = 4  # that a row of an edge list usually has


@dataclass
class Layout:
    dialect: Dialect  # it starts after the headings
    first: Row  # the first edge
    headings: list[Row]  # titles and column names
    header: Row | None = None  # the heading that names the columns
    columns: tuple[int, int] = (0, 1)
    weight: int = -1  # the column whose zeros may mean that there is no edge
    numeric: bool = False  # the sample's ends are numbers
    notes: list[str] = field(default_factory=list)

    @property
    def sizes(self) -> Row | None:
        """A heading that can only be `n m`."""
        numbers = counts(words(self.headings[-1].text)) if self.headings else []
        return self.headings[-1] if len(numbers) == 2 and numbers[0] > 0 else None

    @property
    def has_more_columns(self) -> bool:
        others = (f for i, f in enumerate(self.first.fields) if i not in self.columns)
        return any(field not in (b"", b"{}") for field in others)


def find_layout(text: Text, header: bool | None, ends_first: bool = False) -> Layout | None:
    """None if the coming lines hold no edge. With `ends_first`, the format fixes the columns."""
    dialect = find_dialect(text)
    rows = sample_rows(text, dialect) if dialect else []
    if dialect is None or not rows:
        return None
    if len(rows[-1].fields) > 2:
        rows = sample_rows(text, dialect, SAMPLE_ROWS)
    above = _find_headings(text, dialect, rows, header)
    if above:
        dialect = dialect._replace(start=above[-1].line + 1)
    rows = [row for row in rows if row.line >= dialect.start]
    if not rows:
        return None
    layout = Layout(dialect, rows[0], above)
    width = len(rows[0].fields)
    if width > 1 and (text.options.columns or not (ends_first or (layout.sizes and width > 2))):
        _refuse_transposed(text, layout, rows)
        later = spread_rows(text, dialect, rows) if width > 2 else []
        _settle_columns(text, layout, [row for row in rows + later if len(row.fields) >= width])
    rows = rows[:FIRST_ROWS]
    layout.numeric = 2 * sum(has_numeric_ends(r.fields, layout.columns) for r in rows) > len(rows)
    return layout


def settle_header() -> str:
    as_header, as_edge = option("header", True), option("header", False)
    return f"Give {as_header} if it is a header, or {as_edge} if it is an edge."


def _find_headings(text: Text, dialect: Dialect, rows: list[Row], header: bool | None) -> list[Row]:
    if header is False:
        return []
    count = headings.count_headings(rows, text.options.columns or ())
    comment = headings.commented_header(text, dialect, rows[count]) if rows[count:] else None
    if count:
        plain = any(_is_wanted(text, row) for row in rows[:count])
        needed = [comment] if comment and _is_wanted(text, comment) and not plain else []
        return sorted(rows[:count] + needed)
    if header and (comment is None or _may_be_header(rows)):
        return rows[:1]
    return [comment] if comment else []


def _may_be_header(rows: list[Row]) -> bool:
    """Whether the first row could be `n m` or names, although a `#` line has names too."""
    first = rows[0].fields
    later = {field for row in rows[1:] for field in row.fields}
    if sizes := counts(first):
        return len(sizes) == 2 and sizes[0] >= max(counts(list(later)), default=0)
    return later.isdisjoint(first)


def _settle_columns(text: Text, layout: Layout, rows: list[Row]) -> None:
    # Numbers that pandas wrote above the columns would hide an index that starts below them.
    numbering = (
        len(rows) > 2 and headings.is_numbering(rows[0].fields) and rows[1].fields[0] == b"0"
    )
    cells = zip(*(row.fields for row in rows[numbering:]), strict=False)
    table = [Column(i, None, _texts(column)) for i, column in enumerate(cells)]
    for column, opening in zip(table, _texts(rows[0].fields), strict=False):
        column.opening = opening
    guessed = _name_columns(text, layout, table)
    note = None
    if not text.options.columns:
        _refuse_split_labels(text, table, rows[0])
    try:
        if text.options.columns:
            layout.columns = find_columns(table, text.options.columns)
        else:
            layout.columns, note = choose_ends(table)
    except ColumnError as doubt:
        spaces = " If labels hold spaces, save the file with tabs or commas between them."
        remedy = spaces if _may_split_labels(layout, table) and not text.options.columns else ""
        raise text.source.error(f"{doubt}{remedy}", rows[0].line) from None
    in_a_comment = layout.header is not None and layout.header.text.startswith(b"#")
    moved = guessed or (in_a_comment and set(layout.columns) != {0, 1})
    if moved and not (note or text.options.columns):
        note = describe(Pair(*(table[i] for i in layout.columns)))
    layout.notes += [note] if note else []
    layout.notes += _note_lists(*(table[i] for i in layout.columns))
    layout.weight = find_weight(table, layout.columns)


def _refuse_transposed(text: Text, layout: Layout, rows: list[Row]) -> None:
    if len(rows) != 2 or layout.headings or text.options.columns:
        return
    if len(counts(rows[0].fields)) == len(rows[1].fields) > _MOST_NUMBERS:
        cause = "two long rows seem to hold an edge in each column. Save them transposed"
        advice = f"or give {option('columns', '1,2')} if they are two edges"
        raise text.source.error(f"{cause}, {advice}.", rows[0].line)


def _texts(fields: Sequence[bytes]) -> list[str]:
    return label_text(b"\n".join(fields)).split("\n")


def _name_columns(text: Text, layout: Layout, table: list[Column]) -> bool:
    """Finds the header among the headings. Says whether it took a guess to align it."""
    width = len(table)
    fitting = [
        row
        for row in reversed(layout.headings)
        if len(row.fields) == width and not headings.is_rule(row.fields)
    ]
    short = [
        row
        for row in reversed(layout.headings)
        if len(row.fields) == width - 1 > 1
        and (
            row.text[:1] == b'"'
            or table[0].numbers[:ENOUGH_ROWS] in ([0, 1, 2], [1, 2, 3])
            or text.options.header
            or _is_wanted(text, row)
            or b"\t" in row.text
        )
    ]
    fitting.sort(key=lambda row: not _is_wanted(text, row))  # a row of units may follow the names
    given: Sequence[str | None] = [None] * width
    if fitting:
        layout.header, given = fitting[0], list(map(label_text, fitting[0].fields))
    elif short:
        layout.header = short[0]
        given = headings.align_short_header(short[0], table)
    for column, name in zip(table, given, strict=True):
        column.name = name
    return not fitting and bool(short) and short[0].text[:1] != b'"'


def _is_wanted(text: Text, row: Row) -> bool:
    """Whether a heading has the names that were asked for, or else names of ends."""
    if any(not name.isdecimal() for name in text.options.columns or ()):
        return headings.holds(row.fields, text.options.columns)
    return headings.names_both_ends(row.fields)


def _refuse_split_labels(text: Text, table: list[Column], first: Row) -> None:
    """NetworkX writes the vertex (0, 1) as it prints, with a comma and a space."""
    for column in (column for column in table[:2] if not column.numeric):
        cut = sum(
            cell.startswith(opening) and closing not in cell
            for cell in column.cells
            for opening, closing in ("()", "[]")
        )
        if 2 * cut > len(column.cells):
            cause = f"the separator splits a tuple or a list in brackets, in {quote(first.text)}"
            advice = "Save the edges with one tab between their ends, and no brackets around a row."
            raise text.source.error(f"{cause}. {advice}", first.line)


def _note_lists(first: Column, second: Column) -> list[str]:
    """A cell that lists several vertices would pass for one more."""
    for cell in () if second.numeric else second.labels:
        parts = {part.strip(" '[]") for part in re.split("[,;|]", cell)}
        if len(parts) > 1 and cell not in first.labels and parts <= first.labels.keys():
            return [f"{cell[:40]!r} is taken as one label, not as a list; give each edge a row"]
    return []


def _may_split_labels(layout: Layout, table: list[Column]) -> bool:
    return len(table) > 3 and layout.dialect.separator == BLANKS and not table[0].numeric
