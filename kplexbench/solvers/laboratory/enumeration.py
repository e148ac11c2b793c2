"""The right answer, by looking at every vertex subset. Good for up to about 18 vertices."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from kplexbench.graphs.graph import Graph
from kplexbench.problems import ProblemName

Counts = NDArray[np.int64]


def solutions(graph: Graph, problem: ProblemName, k: int) -> tuple[Counts, Counts]:
    """Every solution as a bit mask, and their sizes."""
    n = graph.vertex_count
    subsets, size = np.arange(1 << n), _popcounts(n)
    missed = np.zeros((n + 1, 1 << n), dtype=np.int64)  # by member, itself included
    for v in range(n):
        missed[v] = size[subsets & ~mask_of(graph.neighbours_of(v))] * (subsets >> v & 1)
    excess = {"kplex": missed.max(axis=0), "defective": (missed.sum(axis=0) - size) // 2}
    feasible = excess[problem] <= k
    return subsets[feasible], size[feasible]


def mask_of(vertices: Iterable[int | np.integer]) -> int:
    return sum(1 << int(v) for v in vertices)


def _popcounts(n: int) -> Counts:
    counts = np.zeros(1, dtype=np.int64)
    for _ in range(n):
        counts = np.concatenate([counts, counts + 1])
    return counts
