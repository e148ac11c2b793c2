"""Fast text for the writers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from kplexbench._core.assembly import format_numbers
from kplexbench.graphs.graph import Graph


def edge_chunks(graph: Graph, higher_first: bool = False) -> Iterator[NDArray[np.int64]]:
    """Every edge once, as rows of two indices, ordered by the lower and then the higher."""
    for start, stop in graph.row_chunks():
        tails, heads = graph.arcs(start, stop)
        once = tails < heads
        pairs = np.stack([tails[once], heads[once]], axis=1, dtype=np.int64)
        yield pairs[:, ::-1] if higher_first else pairs


def pair_lines(pairs: NDArray[np.int64], separator: bytes = b" ", prefix: bytes = b"") -> bytes:
    endings = np.frombuffer((separator + b"\n") * len(pairs), np.uint8)
    return format_numbers(pairs.ravel(), endings, prefix)
