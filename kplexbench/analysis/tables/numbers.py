"""Numbers as a table prints them."""

import math
from collections.abc import Callable

from kplexbench.analysis.comparisons.metrics import SHORTEST_SECONDS

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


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


def thousandths(value: float) -> str:
    return f"{value:.3f}" if value >= 0.001 else "<0.001"


def in_units(unit: int) -> Callable[[float], str]:
    def style(value: float) -> str:
        share = value / unit
        return significant(share) if share >= 0.1 else thousandths(share) if value else "0"

    return style if unit > 1 else whole


def power_of_ten(value: float) -> str:
    return "10" + str(round(math.log10(value))).translate(_SUPERSCRIPTS)
