"""Numbers and users' names as text."""

import math
from collections.abc import Sequence

from kplexbench.analysis.metrics import SHORTEST_SECONDS

_LONGEST_LIST = 6


def listed(items: Sequence[str]) -> str:
    if len(items) > _LONGEST_LIST:
        return f"{', '.join(items[: _LONGEST_LIST - 1])} and {len(items) - _LONGEST_LIST + 1} more"
    return ", ".join(items)


def printable(text: str) -> str:
    """Without control characters, which would break a row or drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def whole(value: float) -> str:
    return f"{value:,.0f}"


def significant(value: float) -> str:
    """Three significant digits, or the whole number."""
    rounded = float(f"{value:.3g}")
    decimals = 2 - math.floor(math.log10(abs(rounded))) if rounded else 0
    return f"{value:,.{max(decimals, 0)}f}"


def seconds(value: float) -> str:
    return f"{max(value, SHORTEST_SECONDS):.3f}" if value < 0.1 else significant(value)


def span(low: float, high: float, unit: str = "") -> str:
    return (f"{low:g}" if low == high else f"{low:g} to {high:g}") + unit
