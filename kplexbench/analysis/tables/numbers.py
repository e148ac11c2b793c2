"""Numbers as a table prints them."""

import math

from kplexbench.analysis.comparisons.metrics import SHORTEST_SECONDS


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
