"""Tables as text, CSV and Markdown. In each, a user's name stays plain text."""

import csv
import io
import re
import shutil
import textwrap
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import Any

import pandas as pd

from kplexbench.analysis.tables.headings import for_readers
from kplexbench.analysis.tables.latex import as_latex
from kplexbench.analysis.tables.layout import (
    GAP,
    column_groups,
    narrowed,
    span_width,
    split_to_width,
)
from kplexbench.analysis.tables.model import Cell, Column, Table
from kplexbench.wording import inert, markdown_table, printable

_TEXT_WIDTH, _NOTE_WIDTH, _NARROWEST = 160, 100, 40  # the first is for output to no terminal
_BOLD, _PLAIN = "\x1b[1m", "\x1b[0m"
_MARKDOWN_SPECIALS = re.compile(r"[\\`*_\[\]|~$#!]")


def as_text(tables: Sequence[Table]) -> str:
    return as_ansi(tables).replace(_BOLD, "").replace(_PLAIN, "")


def as_ansi(tables: Sequence[Table]) -> str:
    """Text with a terminal's codes for bold."""
    width = max(_NARROWEST, shutil.get_terminal_size((_TEXT_WIDTH, 0)).columns)

    def wrapped(text: str) -> str:
        return textwrap.fill(printable(text), min(width, _NOTE_WIDTH))

    blocks = []
    for table in map(for_readers, tables):
        parts = ["\n".join(_text_lines(part, width)) for part in split_to_width(table, width)]
        title = f"{_BOLD}{textwrap.fill(printable(table.title), width)}{_PLAIN}"
        alert = table.alert and wrapped(f"Warning: {table.alert}.")
        blocks.append(
            "\n".join(filter(None, [title, alert, "\n\n".join(parts), wrapped(table.note)]))
        )
        blocks.append(wrapped(table.paragraph))
    return "\n\n".join(filter(None, blocks)) + "\n"


def _text_lines(table: Table, limit: int) -> Iterator[str]:
    widths, gap = narrowed(table, limit), " " * GAP

    def lines(cells: Sequence[Cell]) -> Iterator[str]:
        texts = [printable(cell.text) for cell in cells]
        folds = (
            [t] if len(t) <= w else textwrap.wrap(t, w) for t, w in zip(texts, widths, strict=True)
        )
        for pieces in zip_longest(*folds, fillvalue=""):
            padded = []
            for piece, cell, column, width in zip(
                pieces, cells, table.columns, widths, strict=True
            ):
                text = piece.rjust(width) if column.numeric else piece.ljust(width)
                padded.append(f"{_BOLD}{text}{_PLAIN}" if cell.bold else text)
            yield gap.join(padded).rstrip()

    groups = [(name, span_width(widths, places)) for name, places in column_groups(table.columns)]
    if any(name for name, _ in groups):
        yield gap.join(printable(name).center(width) for name, width in groups).rstrip()
    yield from lines([Cell(None, column.name) for column in table.columns])
    yield gap.join("-" * width for _, width in groups)
    for row in table.rows:
        yield from lines(row)


def as_csv(tables: Sequence[Table]) -> str:
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(map(_inert, row) for row in _data(tables))
    return output.getvalue()


def as_frame(tables: Sequence[Table]) -> pd.DataFrame:
    """The columns of the CSV, with users' text as it is."""
    header, *rows = _data(tables)
    return pd.DataFrame(rows, columns=list(header))


def _data(tables: Sequence[Table]) -> Iterator[Sequence[Any]]:
    """One header for all the tables, which are of one kind, and then rows of unrounded values."""
    headers = [[*table.scope, *map(_full_name, table.columns)] for table in tables]
    fields = list(dict.fromkeys(name for header in headers for name in header))
    flagged = any(table.flags is not None for table in tables)
    yield [*fields, "flags"] if flagged else fields
    for table, header in zip(tables, headers, strict=True):
        places = {name: place for place, name in enumerate(header)}
        picks = [places.get(name, -1) for name in fields]  # -1 picks the blank at the end
        picks += [-2] * flagged
        for row, flags in zip(table.rows, table.flags or [""] * len(table.rows), strict=True):
            values = [*table.scope.values(), *[cell.value for cell in row], flags, None]
            yield [values[pick] for pick in picks]


def _inert(value: object) -> object:
    return inert(printable(value)) if isinstance(value, str) else value


def _full_name(column: Column) -> str:
    return f"{column.group} {column.name}".strip()


def as_markdown(tables: Sequence[Table]) -> str:
    blocks = []
    for table in map(for_readers, tables):
        header = [_escaped(_full_name(column)) for column in table.columns]
        numeric = [place for place, column in enumerate(table.columns) if column.numeric]
        rows = (
            [f"**{_escaped(cell.text)}**" if cell.bold else _escaped(cell.text) for cell in row]
            for row in table.rows
        )
        blocks += [
            f"### {_escaped(table.title)}",
            table.alert and f"**Warning: {table.alert}.**",
            markdown_table(header, rows, numeric),
            _escaped(table.note),
            _escaped(table.paragraph),
        ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _escaped(text: str) -> str:
    text = _MARKDOWN_SPECIALS.sub(r"\\\g<0>", printable(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


FORMATS: dict[str, Callable[[Sequence[Table]], str]] = {
    "text": as_text,
    "ansi": as_ansi,
    "csv": as_csv,
    "markdown": as_markdown,
    "latex": as_latex,
}
