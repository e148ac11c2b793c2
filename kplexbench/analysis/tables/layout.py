"""Column groups and widths, for the formats that must fit a page."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from kplexbench.analysis.tables.model import Column, Table

GAP = 2
_NARROWEST = 12  # of a column whose text is wrapped


def column_groups(columns: Sequence[Column]) -> list[tuple[str, list[int]]]:
    """Each heading with its columns. A column without a heading stands alone."""
    runs = groupby(range(len(columns)), key=lambda place: columns[place].group or place)
    return [(group if isinstance(group, str) else "", list(places)) for group, places in runs]


def column_widths(table: Table) -> list[int]:
    widths = [
        max([len(column.name), *(len(row[place].text) for row in table.rows)])
        for place, column in enumerate(table.columns)
    ]
    for heading, places in column_groups(table.columns):
        widths[places[0]] += max(0, len(heading) - span_width(widths, places))
    return widths


def span_width(widths: Sequence[int], places: Sequence[int]) -> int:
    return sum(widths[place] + GAP for place in places) - GAP


def split_to_width(table: Table, limit: int) -> list[Table]:
    """Parts of at most `limit` characters where possible, split between column groups."""
    widths, keys = column_widths(table), list(range(table.keys))
    parts = [keys.copy()]
    groups = [group for group in column_groups(table.columns) if group[1][0] >= table.keys]
    # The solvers of a host compete for bold, so they stay together if they fit.
    for _, family in groupby(groups, key=lambda group: table.index[group[0]].host or group):
        blocks = [places for _, places in family]
        together = [place for places in blocks for place in places]
        if span_width(widths, keys + together) <= limit:
            blocks = [together]
        for places in (piece for block in blocks for piece in _pieces(widths, keys, block, limit)):
            if parts[-1] != keys and span_width(widths, parts[-1] + places) > limit:
                parts.append(keys.copy())
            parts[-1] += places
    return [
        replace(
            table,
            columns=[table.columns[place] for place in part],
            rows=[[row[place] for place in part] for row in table.rows],
        )
        for part in parts
    ]


def _pieces(
    widths: Sequence[int], keys: list[int], group: list[int], limit: int
) -> list[list[int]]:
    """A group stays whole if it fits at all."""
    return [group] if span_width(widths, keys + group) <= limit else [[place] for place in group]


def narrowed(table: Table, limit: int) -> list[int]:
    """The widths, after the widest columns of text have given up what exceeds the limit."""
    widths = column_widths(table)
    texts = [place for place, column in enumerate(table.columns) if not column.numeric]
    while texts and span_width(widths, range(len(widths))) > limit:
        widest = max(texts, key=widths.__getitem__)
        widths[widest] -= 1
        if widths[widest] < max(_NARROWEST, len(table.columns[widest].name)):
            widths[widest] += 1
            texts.remove(widest)
    return widths
