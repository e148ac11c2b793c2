"""Graphs for tests: literal, random, and drawn by hypothesis."""

import numpy as np
from hypothesis import strategies as st

from kplexbench.graphs.graph import Graph


def graph_of(n, edges):
    """A graph from text such as "0-1 1-2"."""
    return Graph.from_edges(n, [[int(v) for v in edge.split("-")] for edge in edges.split()])


def random_graph(n, density, seed):
    coins = np.random.RandomState(seed).random_sample((n, n)) < density
    return Graph.from_edges(n, np.argwhere(np.triu(coins, 1)), name=f"random-{n}-{density}-{seed}")


def small_graphs(max_vertices=12):
    """Graphs of every density that enumeration can solve."""
    densities = st.sampled_from([0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.85, 0.95])
    return st.builds(random_graph, st.integers(0, max_vertices), densities, st.integers(0, 10**6))


def edges_of(graph):
    ends = np.repeat(np.arange(graph.vertex_count), np.diff(graph.offsets))
    return np.stack([ends, graph.neighbours], axis=1)[ends < graph.neighbours]


def with_twins(graph):
    """Each vertex becomes two adjacent ones."""
    copies = [2 * edges_of(graph) + shift for shift in [(0, 0), (0, 1), (1, 0), (1, 1)]]
    n = 2 * graph.vertex_count
    return Graph.from_edges(n, np.concatenate([*copies, np.arange(n).reshape(-1, 2)]))


def partite_graph(parts, size, density, seed):
    """Random edges between independent sets of one size, whose vertices are shuffled."""
    n = parts * size
    part = np.random.RandomState(seed + 1).permutation(n) % parts
    edges = edges_of(random_graph(n, density, seed))
    return Graph.from_edges(n, edges[part[edges[:, 0]] != part[edges[:, 1]]], name=f"parts-{seed}")
