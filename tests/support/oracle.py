"""The right answer, by looking at every vertex subset. Good for up to about 18 vertices."""

import numpy as np


def _popcounts(n):
    counts = np.zeros(1, dtype=np.int64)
    for _ in range(n):
        counts = np.concatenate([counts, counts + 1])
    return counts


def _mask(vertices):
    return sum(1 << int(v) for v in vertices)


def solutions(graph, problem, k):
    """Every solution as a bit mask, and their sizes."""
    n = graph.vertex_count
    subsets, size = np.arange(1 << n), _popcounts(n)
    missed = np.zeros((n + 1, 1 << n), dtype=np.int64)  # by member, itself included
    for v in range(n):
        missed[v] = size[subsets & ~_mask(graph.neighbours_of(v))] * (subsets >> v & 1)
    if problem == "kplex":
        feasible = missed.max(axis=0) <= k
    else:
        feasible = (missed.sum(axis=0) - size) // 2 <= k
    return subsets[feasible], size[feasible]


def optimum(graph, problem, k, containing=(), within=None):
    """The largest solution that holds `containing`, with its other vertices from `within`."""
    masks, sizes = solutions(graph, problem, k)
    forced = _mask(containing)
    allowed = -1 if within is None else _mask(within) | forced
    return int(sizes[(masks & forced == forced) & (masks & ~allowed == 0)].max(initial=0))


def maximal_solutions(graph, problem, k):
    """Every solution that no vertex extends, as a sorted list of tuples."""
    masks, _ = solutions(graph, problem, k)
    vertices = range(graph.vertex_count)
    feasible = np.zeros(1 << graph.vertex_count, dtype=bool)
    feasible[masks] = True
    for v in vertices:
        masks = masks[(masks >> v & 1 == 1) | ~feasible[masks | 1 << v]]
    return sorted(tuple(v for v in vertices if mask >> v & 1) for mask in masks.tolist() if mask)
