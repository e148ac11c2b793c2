"""The right answer, by looking at every vertex subset. Good for up to about 18 vertices."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from kplexbench.graphs.graph import Graph
from kplexbench.problems import ProblemName

Counts = NDArray[np.int64]


def solutions(graph: Graph, problem: ProblemName, k: int) -> tuple[Counts, Counts]:
    """Every solution as a bit mask, and their sizes."""
    subsets, size = np.arange(1 << graph.vertex_count), _popcounts(graph.vertex_count)
    most, total = np.zeros_like(size), np.zeros_like(size)  # of the members' misses
    for v in range(graph.vertex_count):
        # Views of the subsets that hold v.
        masks, worst, summed = (a.reshape(-1, 2, 1 << v)[:, 1] for a in (subsets, most, total))
        missed = size[masks & ~mask_of(graph.neighbours_of(v))]  # itself included
        np.maximum(worst, missed, out=worst)
        summed += missed
    feasible = {"kplex": most, "defective": (total - size) // 2}[problem] <= k
    return subsets[feasible], size[feasible]


def mask_of(vertices: Iterable[int | np.integer]) -> int:
    return sum(1 << int(v) for v in vertices)


def _popcounts(n: int) -> Counts:
    counts = np.zeros(1, dtype=np.int64)
    for _ in range(n):
        counts = np.concatenate([counts, counts + 1])
    return counts
