"""A table, before it takes a format."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from kplexbench.analysis.caveats import STARVED
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.analysis.tables.numbers import whole


class Cell(NamedTuple):
    value: object  # unrounded, for CSV
    text: str
    bold: bool = False


class Column(NamedTuple):
    name: str
    group: str = ""  # a heading above neighbouring columns
    numeric: bool = True
    printed: bool = True  # or else it is only in the CSV


@dataclass
class Table:
    title: str
    columns: list[Column]
    rows: list[list[Cell]]
    note: str = ""
    unit: str = ""  # the part of the note without which its numbers would be misread
    keys: int = 1  # the leading columns that name a row; each part of a split table repeats them
    alert: str = ""
    scope: dict[str, str] = field(default_factory=dict)  # what CSV says in place of the title
    index: SolverIndex = field(default_factory=SolverIndex)  # of the solvers that it names
    label: str = ""  # in LaTeX
    flags: Sequence[str] | None = None  # by row: the CSV's last column
    paragraph: str = ""  # prose that follows the table

    @property
    def in_blocks(self) -> bool:
        """Whether the first column is a set or a k that many rows share."""
        return self.columns[0].name.lower() in ("set", "k")

    def starts_block(self, row: int) -> bool:
        return self.in_blocks and row > 0 and self.rows[row][0] != self.rows[row - 1][0]


BLANK = Cell(None, "")


def text_columns(*names: str) -> list[Column]:
    return [Column(name, numeric=False) for name in names]


def label(text: object) -> Cell:
    return Cell(text, str(text))


def number(value: Any, style: Callable[[float], str] = whole) -> Cell:
    if pd.isna(value):
        return BLANK
    return Cell(int(value) if style is whole and value == int(value) else value, style(value))


def marked(cell: Cell, is_starved: object) -> Cell:
    return cell._replace(text=cell.text + STARVED) if is_starved and cell.text else cell


def embolden(
    rows: Sequence[list[Cell]], places: Iterable[tuple[int, int]], best: Callable[..., Any] = min
) -> None:
    """Make the best of the cells at (row, column) bold, with all that read the same."""
    rivals = [(row, column) for row, column in places if rows[row][column] != BLANK]
    values = [rows[row][column] for row, column in rivals if rows[row][column].value is not None]
    if len(rivals) > 1 and values:
        winner = best(values, key=lambda cell: cell.value).text
        for row, column in rivals:
            if rows[row][column].text == winner:
                rows[row][column] = rows[row][column]._replace(bold=True)
