"""How much two columns look like the ends of edges, by their cells alone."""

from enum import IntEnum

from kplexbench.graphs.formats.edge_table.columns import (
    CONSTANT,
    EMPTY,
    INDEX,
    MEASURES,
    TIMES,
    Column,
    Pair,
)

BEYOND_CHANCE = 8  # rows

_MOST_KINDS = 20  # of edges, or of weights
_SHARED_NUMBERS = 0.25  # an overlap that weights and counts seldom have with vertices


class Fit(IntEnum):
    NONE = 0  # one holds dates or fractions, or most rows would be loops
    DOUBTFUL = 1  # one is like an index, a time or a kind; so are the ends of a star or a tree
    POSSIBLE = 2  # nothing speaks for or against it, as in a bipartite graph
    LIKELY = 3  # they share numbers, and make few loops
    CLEAR = 4  # they share words, or avoid loops beyond chance


def fit(pair: Pair) -> Fit:
    if any(_is_no_end(column, pair) for column in pair.columns) or 2 * pair.loops > pair.rows:
        return Fit.NONE
    sharing = pair.shared and (pair.textual or pair.overlap >= _SHARED_NUMBERS)
    # Row numbers overlap with whatever else counts from 0 or 1. In a path, both ends run.
    numbered = (pair.first.flaw == INDEX) != (pair.second.flaw == INDEX)
    if sharing and not numbered and pair.loops <= pair.rows // (8 if pair.textual else 50):
        return Fit.CLEAR if pair.textual or pair.avoids_loops else Fit.LIKELY
    odd = any(_is_odd(column, other, pair) for column, other in (pair.columns, pair.columns[::-1]))
    loopy = 8 * pair.loops >= pair.rows
    return Fit.DOUBTFUL if odd or loopy or not pair.of_one_kind else Fit.POSSIBLE


def rank(pair: Pair) -> tuple[Fit, bool, float]:
    """Orders the pairs of one table."""
    return fit(pair), pair.of_one_kind, round(pair.overlap, 1)


def _is_no_end(column: Column, pair: Pair) -> bool:
    if column.flaw in (EMPTY, MEASURES) or (column.flaw == TIMES and not column.numeric):
        return True
    if column.flaw == CONSTANT and not column.numeric:  # unless it is the hub of a star
        return not (pair.textual and (pair.first.unique or pair.second.unique))
    return column.flaw == INDEX and not pair.of_one_kind


def _is_odd(column: Column, other: Column, pair: Pair) -> bool:
    few = len(column.labels) <= min(len(other.labels) // 3, _MOST_KINDS)
    timed = column.scattered and not other.scattered and not pair.shared
    return few or timed or not column.viable
