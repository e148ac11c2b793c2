"""The right answer, by looking at every vertex subset. Good for up to about 18 vertices."""

import numpy as np

from kplexbench.solvers.laboratory.enumeration import mask_of, solutions

_optima = {}  # many solvers and rules meet the same graphs


def optimum(graph, problem, k, containing=(), within=None):
    """The largest solution that holds `containing`, with its other vertices from `within`."""
    forced = mask_of(containing)
    allowed = -1 if within is None else mask_of(within) | forced
    key = graph.content_hash, problem, k, forced, allowed
    if key not in _optima:
        masks, sizes = solutions(graph, problem, k)
        fitting = (masks & forced == forced) & (masks & ~allowed == 0)
        _optima[key] = int(sizes[fitting].max(initial=0))
    return _optima[key]


def maximal_solutions(graph, problem, k):
    """Every solution that no vertex extends, as a sorted list of tuples."""
    masks, _ = solutions(graph, problem, k)
    vertices = range(graph.vertex_count)
    feasible = np.zeros(1 << graph.vertex_count, dtype=bool)
    feasible[masks] = True
    for v in vertices:
        masks = masks[(masks >> v & 1 == 1) | ~feasible[masks | 1 << v]]
    return sorted(tuple(v for v in vertices if mask >> v & 1) for mask in masks.tolist() if mask)
