"""What dense matrices have in common, whether in a file of their own, in another or in memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.text import Text, quote, words

SMALL = 4  # up to this many columns, a square of numbers may well be a table of edges
_CORNER = 500  # rows and columns, which are enough to judge by


def values_of(text: Text, line: bytes) -> NDArray[np.float64]:
    try:
        return np.array([float(field) for field in words(line)])
    except ValueError:
        raise text.error(f"expected the numbers of a matrix, not {quote(line)}") from None


def is_binary(values: NDArray[Any]) -> bool:
    return bool(((values == 0) | (values == 1) | (values != values)).all())


def is_adjacency(rows: NDArray[Any]) -> bool:
    """Whether the first rows of a square table are zeros and ones, symmetric or triangular."""
    corner = np.nan_to_num(rows[:_CORNER, : min(len(rows), _CORNER)])
    triangular = not np.tril(corner).any() or not np.triu(corner).any()
    return is_binary(rows) or bool(np.allclose(corner, corner.T, atol=0)) or triangular


def matrix_notes(graph: Graph, missing: int) -> list[str]:
    notes = [f"entries without a value, {missing:,} in all, are taken as no edge"] * (missing > 0)
    if graph.origin.weights and graph.density == 1 and graph.vertex_count > 2:
        notes.append(
            "every entry that is not zero is an edge, so all vertices are adjacent. "
            "If these are distances or correlations, apply a threshold first"
        )
    return notes
