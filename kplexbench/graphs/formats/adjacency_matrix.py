"""Adjacency matrices as text, with or without names for their rows and columns."""

import re
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kplexbench.advice import option
from kplexbench.graphs.formats.edge_table.columns import MISSING
from kplexbench.graphs.formats.edge_table.headings import is_numbering, names_both_ends
from kplexbench.graphs.formats.edge_table.rows import (
    Dialect,
    Row,
    find_dialect,
    is_last,
    sample_rows,
    split_cells,
)
from kplexbench.graphs.formats.edge_table.vocabulary import label_text, labels_in_order, renumber
from kplexbench.graphs.formats.matrix import SMALL, is_adjacency, is_binary, matrix_notes
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.text import BLANKS, Text, counts, quote

_MOST_TITLES = 3
_WIDE = 9  # columns, which an edge table that happens to be square seldom has
_WORDS = {b"": 0.0, b".": 0.0, b"true": 1.0, b"false": 0.0} | {
    word.lower().encode(): np.nan for word in MISSING
}


class _Shape(NamedTuple):
    dialect: Dialect  # it starts at the first row of values
    header: list[bytes] | None  # the names of the columns of values
    named_rows: bool
    rows: list[Row]  # a sample
    whole: bool  # the sample has every row
    titles: list[Row]

    @property
    def width(self) -> int:
        return len(self.header or self.rows[0].fields[self.named_rows :])

    @property
    def row_names(self) -> list[bytes]:
        return [row.fields[0] for row in self.rows] if self.named_rows else []


def looks_like(text: Text) -> bool:
    """Refuses what may be a matrix as well as an edge table, and a matrix that is no graph."""
    shape = _find_shape(text)
    if shape is None or shape.width < 2:
        return False
    cells = [_cells(row.fields, shape) for row in shape.rows]
    every = [cell for row in cells for cell in row]
    if any(len(row) != shape.width for row in cells) or _is_wordy(cells[0] + cells[-1], 1):
        return False
    if _is_wordy(every, max(1, len(every) // 1000)):
        return False
    # A stray word does not make it an edge table. The reader names it.
    known = {cell: _value(cell) or 0.0 for cell in set(every)}
    values, n = np.array([known[cell] for cell in every]).reshape(len(cells), -1), shape.width
    values = np.nan_to_num(values)
    square = len(cells) == n if shape.whole else _may_be_square(text, shape)
    if shape.header and square and _same_names(shape) and (n > SMALL or not counts(shape.header)):
        return True
    named_ends = n <= SMALL and names_both_ends(shape.header or [])
    if n + shape.named_rows < 3 or (named_ends and not is_binary(values)):
        return False
    if square and n > 2 and is_adjacency(values):
        if n > SMALL or is_binary(values) or shape.header or shape.named_rows:
            return True
    elif not (square and _may_be_adjacency(values, shape)):
        _refuse_incidence(text, shape, values)
        return False
    advice = f"Give {option('format', 'matrix')}, or {option('columns', '1,2')} for an edge a row."
    raise text.source.error(f"this looks like an adjacency matrix. {advice}", shape.rows[0].line)


def read(text: Text) -> Graph:
    builder, shape = Builder(text.source, "matrix"), _find_shape(text)
    if shape is None:
        raise text.source.error("it holds no matrix")
    n, names, gaps = shape.width, [], 0
    text.source.check_size("vertices", n, shape.rows[0].line)
    index = -1
    for index, (fields, values) in enumerate(_read_rows(text, shape)):
        if index == n:
            raise text.error(f"a matrix of {n} columns has more than {n} rows, so it is no graph")
        names += fields[:1] if shape.named_rows else []
        gaps += int(np.isnan(values).sum())
        builder.add(index, np.flatnonzero(np.nan_to_num(values)))
        builder.origin.weights |= not is_binary(values)
    if index + 1 < n:
        cause = f"the matrix has {index + 1} rows and {n} columns"
        raise text.error(f"{cause}, so it is truncated or is no adjacency matrix")
    notes = builder.origin.notes
    notes += [f"line {row.line}, {quote(row.text)}, is skipped as a title" for row in shape.titles]
    graph = builder.finish_lists(_label(builder, shape.header, names) or range(1, n + 1))
    notes += matrix_notes(graph, gaps)
    return graph


def _read_rows(text: Text, shape: _Shape) -> Iterator[tuple[list[bytes], NDArray[np.float64]]]:
    text.skip_to(shape.dialect.start)
    for line in text:
        if shape.dialect.skips(line):
            continue
        fields = split_cells(line, text, shape.dialect.separator)[1] or []
        cells = _cells(fields, shape)
        if len(cells) != shape.width:
            raise text.error(f"this row of the matrix has {len(cells)} entries, not {shape.width}")
        if (values := _values(cells)) is None:
            word = next(cell for cell in cells if _value(cell) is None)
            raise text.error(f"{quote(word)} is no entry of an adjacency matrix")
        yield fields, values


def _find_shape(text: Text) -> _Shape | None:
    dialect = find_dialect(text)
    rows = sample_rows(text, dialect) if dialect else []
    if dialect is None or not rows:
        return None
    tabs = {row.text.count(b"\t") for row in rows[-3:]}
    if dialect.separator == BLANKS and len(tabs) == 1 and min(tabs) >= len(rows[-1].fields) - 1:
        dialect = dialect._replace(separator=ord("\t"))  # only they tell where a cell is empty
    # A row's name starts with # if its column's does.
    tagged = any(field.startswith(b"#") for field in rows[0].fields[1:])
    dialect = dialect._replace(hashtags=tagged)
    rows = sample_rows(text, dialect)
    if not rows or (len(rows[-1].fields) < 3 and text.options.format != "matrix"):
        return None
    titles: list[Row] = []
    while len(titles) < _MOST_TITLES and len(rows) > 2 and _is_title(rows[0], rows[-1]):
        titles.append(rows.pop(0))
    whole = is_last(text, rows[-1])
    header = text.options.header
    if header is None:
        header = len(rows) > 1 and _is_header(rows, whole)
    body = rows[header:]
    if not body:
        return None
    named = _has_row_names(rows[0].fields if header else None, body, whole)
    names = None
    if header:
        names = rows[0].fields[named and len(rows[0].fields) == len(body[0].fields) :]
    if len(body[0].fields) > 2 and not any(row.fields[-1] for row in rows):  # a final separator
        names = names and names[:-1]
        body = [row._replace(fields=row.fields[:-1]) for row in body]
    return _Shape(dialect._replace(start=body[0].line), names, named, body, whole, titles)


def _is_title(row: Row, last: Row) -> bool:
    filled = [field for field in row.fields if field]
    if len(filled) <= 2 < len(last.fields) and set(counts(filled)) == {len(last.fields)}:
        return True  # the size
    short = len(row.fields) < len(last.fields) - 1 or len(filled) == 1 < len(last.fields) - 2
    return short and _values(filled) is None and _values(filled[1:] or filled) is None


def _is_header(rows: list[Row], whole: bool) -> bool:
    first, second = rows[0].fields, rows[1].fields
    if len(first) == len(second) - 1 or _values(first[1:]) is None:
        return True
    if len(set(first)) < len(first):
        return False
    if not first[0] or _value(first[0]) is None:  # a corner, or the first row's name
        return not first[0] or _value(second[0]) is not None
    return len(rows) == len(first) + 1 if whole else len(set(second)) < len(second)


def _has_row_names(header: list[bytes] | None, body: list[Row], whole: bool) -> bool:
    firsts, width = [row.fields[0] for row in body], len(body[0].fields)
    if _values(firsts) is None or (header and (not header[0] or len(header) == width - 1)):
        return True
    if len(set(firsts)) < len(firsts) or not body[0].fields[-1]:
        return False
    if whole:
        return width == len(body) + 1
    return len(set(body[0].fields)) < width


def _cells(fields: list[bytes], shape: _Shape) -> list[bytes]:
    cells = fields[shape.named_rows :]
    return cells[:-1] if len(cells) == shape.width + 1 and not cells[-1] else cells


def _value(cell: bytes) -> float | None:
    with suppress(ValueError):
        return _WORDS[cell.lower()] if cell.lower() in _WORDS else float(cell.replace(b",", b"."))
    return None


def _values(cells: list[bytes]) -> NDArray[np.float64] | None:
    known = {cell: _value(cell) for cell in set(cells)}
    if None in known.values():
        return None
    return np.fromiter(map(known.__getitem__, cells), np.float64, len(cells))


def _is_wordy(cells: list[bytes], allowed: int) -> bool:
    words = {cell for cell in set(cells) if _value(cell) is None}
    return bool(words) and sum(cell in words for cell in cells) > allowed


def _may_be_square(text: Text, shape: _Shape) -> bool:
    if len(shape.rows) >= shape.width:
        return False
    in_view = sum(not shape.dialect.skips(line) for line in text.peek())
    in_view -= len(shape.titles) + bool(shape.header)
    return in_view == shape.width if text.all_in_view else in_view <= shape.width


def _same_names(shape: _Shape) -> bool:
    return shape.named_rows and set(map(_key, shape.row_names)) <= set(
        map(_key, shape.header or [])
    )


def _may_be_adjacency(values: NDArray[np.float64], shape: _Shape) -> bool:
    """Weights, in a table that is square."""
    n = shape.width
    if n >= _WIDE:
        return True
    if n < 3 or names_both_ends(shape.header or []):
        return False
    return not values.diagonal().any() or (n > SMALL and np.mean(values == 0) > 0.3)


def _refuse_incidence(text: Text, shape: _Shape, values: NDArray[np.float64]) -> None:
    rows, n = values.shape
    names = shape.row_names
    by_name = len(set(names)) == rows and _values(names) is None
    if is_binary(values):
        refused = rows > 1 and (n > 2 or by_name) and bool(np.any(values != 0))
        # A few weighted edges between the vertices 0 and 1 are improbable, but possible.
        refused = refused and (n + shape.named_rows > 3 or rows > 2)
    else:
        many_zeros = np.mean(values == 0) >= (0.25 if by_name else 0.6)
        refused = rows > 2 and n > (2 if by_name else SMALL) and bool(many_zeros)
        refused = refused and not names_both_ends(shape.header or [])
        refused = refused and (by_name or bool(np.mean(values[:, :2] == 0) >= 0.5))
    if refused:
        size = f"{rows} × {n}" if shape.whole else f"{n} columns"
        cause = f"this looks like a matrix of {size}, but not like a square adjacency matrix"
        advice = "Is it cut short? Export an incidence matrix as a list of its edges."
        raise text.source.error(f"{cause}. {advice}", shape.rows[0].line)


def _label(
    builder: Builder, header: list[bytes] | None, names: list[bytes]
) -> Sequence[Hashable] | None:
    """The vertices' labels. Rows and columns may be in different orders."""
    if header and names and header != names:
        key = label_text if set(header) == set(names) else _key
        place = {key(name): index for index, name in enumerate(names)}
        if len(place) == len(names) and set(place) == set(map(key, header)):
            heads = np.array([place[key(name)] for name in header])
            builder.view()[:, 1] = heads[builder.view()[:, 1]]
        elif _is_automatic(names) and not _is_automatic(header):
            names = header
        elif not _is_automatic(header):
            stray = next((name for name in header if key(name) not in place), header[0])
            cause = f"the matrix has a column {quote(stray)} but no such row"
            raise builder.source.error(f"{cause}. Export an incidence matrix as a list of edges.")
    names = names or header or []
    if not names:
        return None
    labels, indices = labels_in_order(builder, list(map(label_text, names)))
    renumber(builder, indices)
    return labels


def _key(name: bytes) -> str:
    """R makes `X1` of the column name `1`, and `a.b` of `a b`."""
    return re.sub(r"^X(?=[\d._])", "", re.sub(r"\W", ".", label_text(name))).lower()


def _is_automatic(names: list[bytes]) -> bool:
    numbers = [re.sub(rb"^(V|X|Var|Column)", b"", name) for name in names]
    return is_numbering(numbers) or is_numbering([b"0", *numbers])
