"""Finds the columns that a user asks for, and the one that holds the weights."""

from collections.abc import Sequence

from kplexbench.advice import option
from kplexbench.graphs.formats.edge_table import names
from kplexbench.graphs.formats.edge_table.columns import ENOUGH_ROWS, Column
from kplexbench.graphs.formats.edge_table.ends import ColumnError
from kplexbench.wording import listed, printable


def find_columns(table: Sequence[Column], wanted: tuple[str, str]) -> tuple[int, int]:
    """The positions of two columns that a user gives by name, or by number from 1."""
    one, other = (_find_column(table, name) for name in wanted)
    if one == other:
        raise ColumnError(f"{option('columns')} names the same column twice")
    return one, other


def find_weight(table: Sequence[Column], ends: tuple[int, int]) -> int:
    """The position of the column whose zeros may mean that there is no edge, or −1."""
    others = [column for column in table if column.position not in ends]
    weights = [column for column in others if names.is_weight(column.name or "")]
    if not weights and len(table) == 3 and 2 not in ends:
        name, numbers = table[2].name or "value", table[2].numbers
        counts_up = len(table[2].labels) > ENOUGH_ROWS and numbers and numbers == sorted(numbers)
        other = names.rules_out(name) and not names.is_weight(name)
        weights = [] if other or counts_up or names.is_identifier(name) else others
    return weights[0].position if weights else -1


def _find_column(table: Sequence[Column], wanted: str) -> int:
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(table):
        return int(wanted) - 1
    for spelling in (str, names.plain):
        for column in table:
            if column.name and spelling(column.name) == spelling(wanted):
                return column.position
    given = printable(listed([column.name for column in table if column.name], 12))[:300]
    known = f": {given}" if given else ", which are numbered from 1"
    raise ColumnError(f"no column {wanted[:80]!r}; there are {len(table)}{known}")
