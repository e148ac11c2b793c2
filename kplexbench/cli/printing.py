"""Warnings, and plain-text layouts for the commands that need no pandas."""

from collections.abc import Mapping, Sequence

import click


def warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def print_fields(fields: Mapping[str, object]) -> None:
    """One name and value a line, leaving out those that are empty or None."""
    shown = {name: value for name, value in fields.items() if value not in (None, "")}
    width = max(map(len, shown))
    for name, value in shown.items():
        click.echo(f"{name:{width}}  {value}")


def print_columns(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """A table with its numbers to the right, leaving out the columns that are empty."""
    columns = [
        _aligned(title, [row[place] for row in rows])
        for place, title in enumerate(header)
        if any(row[place] not in (None, "") for row in rows)
    ]
    for cells in zip(*columns, strict=True):
        click.echo("  ".join(cells).rstrip())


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
