"""Counts, lists, amounts, small tables and users' names as text."""

import html
import re
from collections.abc import Collection, Iterable, Mapping, Sequence

BYTE_UNITS = {"K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def abridged(items: Iterable[str], most: int) -> list[str]:
    """At most so many entries, the last of which may be "and 7 more"."""
    every = list(items)
    if len(every) <= most:
        return every
    return [*every[: most - 1], f"and {len(every) - most + 1:,} more"]


def listed(items: Sequence[str], most: int = 6) -> str:
    shown = abridged(items, most)
    return ", ".join(shown) if len(items) <= most else f"{', '.join(shown[:-1])} {shown[-1]}"


def printable(text: str) -> str:
    """Without control characters, which would break a row or drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def inert(cell: str) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe prevents that."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def format_duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.1f} {unit}"
    return f"{seconds:.1f} s"


def format_bytes(size: float) -> str:
    unit = next((unit for unit in "TGM" if size >= BYTE_UNITS[unit]), "K")
    return f"{size / BYTE_UNITS[unit]:.1f}".removesuffix(".0") + unit


def format_numbers(values: Iterable[int]) -> str:
    ranges: list[list[int]] = []
    for value in values:
        if ranges and ranges[-1][1] == value - 1:
            ranges[-1][1] = value
        else:
            ranges.append([value, value])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in ranges)


def markdown_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], numeric: Collection[int] = ()
) -> str:
    """The cells are Markdown already. The columns at the `numeric` places go to the right."""
    rule = ["---:" if place in numeric else ":---" for place in range(len(header))]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def html_fields(fields: Mapping[str, object]) -> str:
    """Names and values for a notebook, leaving out those that are empty or None."""
    rows = (
        f'<tr><th style="text-align:left">{html.escape(name)}</th>'
        f'<td style="text-align:left">{html.escape(printable(str(value)))}</td></tr>'
        for name, value in fields.items()
        if value not in (None, "")
    )
    # The classes keep Jupyter from reading a user's dollar signs as mathematics.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def columns(header: Sequence[str], rows: Sequence[Sequence[object]]) -> list[str]:
    """The lines of a table with its numbers to the right, without the columns that are empty."""
    shown = [
        _aligned(title, [row[place] for row in rows])
        for place, title in enumerate(header)
        if any(row[place] not in (None, "") for row in rows)
    ]
    return ["  ".join(cells).rstrip() for cells in zip(*shown, strict=True)]


def _aligned(title: str, values: Sequence[object]) -> list[str]:
    cells = [title, *map(_text, values)]
    width = max(map(len, cells))
    numeric = any(isinstance(value, int | float) for value in values)
    return [cell.rjust(width) if numeric else cell.ljust(width) for cell in cells]


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:#.3g}"
    if isinstance(value, int):
        return f"{value:,}"
    return "" if value is None else str(value)


def natural_order(text: str) -> list[str | int]:
    """A sort key that puts p_hat300 before p_hat1000."""
    parts = re.split(r"([0-9]+)", text.lower())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]
