"""Graphs for tests: literal, random, and drawn by hypothesis."""

import networkx as nx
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


def side_by_side(parts):
    starts = np.cumsum([0, *(part.vertex_count for part in parts)])
    edges = [start + edges_of(part) for start, part in zip(starts, parts, strict=False)]
    return Graph.from_edges(int(starts[-1]), np.vstack(edges))


def with_twins(graph):
    """Each vertex becomes two adjacent ones."""
    copies = [2 * edges_of(graph) + shift for shift in [(0, 0), (0, 1), (1, 0), (1, 1)]]
    n = 2 * graph.vertex_count
    return Graph.from_edges(n, np.concatenate([*copies, np.arange(n).reshape(-1, 2)]))


def graph_of_near_twins(n, seed):
    """Vertices of a few kinds, with some pairs flipped. A kind is a clique or independent."""
    random = np.random.RandomState(seed)
    kind = random.randint(n // 3, size=n)
    joined = np.triu(random.random_sample((n, n)) < min(0.7, 70 / n))
    adjacent = (joined | joined.T)[np.ix_(kind, kind)] ^ (random.random_sample((n, n)) < 1 / n)
    return Graph.from_edges(n, np.argwhere(np.triu(adjacent, 1)))


def partite_graph(parts, size, density, seed):
    """Random edges between independent sets of one size, whose vertices are shuffled."""
    n = parts * size
    part = np.random.RandomState(seed + 1).permutation(n) % parts
    edges = edges_of(random_graph(n, density, seed))
    return Graph.from_edges(n, edges[part[edges[:, 0]] != part[edges[:, 1]]], name=f"parts-{seed}")


def mesh_with_a_knot(seed):
    """A triangulated strip in its own order, with a few pendant vertices and a denser spot."""
    n = 6000
    steps = [np.stack([np.arange(n - step), np.arange(step, n)], axis=1) for step in (1, 50, 51)]
    knot = 3000 + edges_of(random_graph(12, 0.6, seed))
    pendant = [[v, n + v] for v in range(10)]
    return Graph.from_edges(n + 10, np.concatenate([*steps, knot, pendant]), name=f"mesh-{seed}")


def shuffled(graph, seed):
    order = np.random.RandomState(seed).permutation(graph.vertex_count)
    return Graph.from_edges(graph.vertex_count, order[edges_of(graph)], name=graph.name)


def symmetric_graph(n, seed):
    """A shuffled circulant, product, union or blow-up on about n vertices, or its complement.

    Every third has one pair flipped, which leaves it only nearly symmetric.
    """
    random = np.random.RandomState(seed)

    def circulant(size):
        jumps = np.flatnonzero(random.random_sample(size // 2) < random.uniform(0.3, 0.8)) + 1
        return nx.circulant_graph(size, jumps.tolist())

    factor = random.randint(2, 5)
    part = nx.gnp_random_graph(n // factor, 0.6, seed) if seed % 2 else circulant(n // factor)
    kind = random.choice(
        ["circulant", "circulant", "union", "cartesian", "strong", "lexicographic"]
    )
    if kind == "circulant":
        graph = circulant(n)
    elif kind == "union":
        graph = nx.disjoint_union_all([part] * factor)
    else:
        graph = getattr(nx, f"{kind}_product")(part, circulant(factor))
    adjacent = nx.to_numpy_array(graph, dtype=bool) ^ (random.random_sample() < 0.5)
    if seed % 3 == 0:
        adjacent[0, random.randint(1, len(adjacent))] ^= True
    pairs = np.argwhere(np.triu(adjacent, 1))
    return shuffled(Graph.from_edges(len(adjacent), pairs, name=f"{kind}-{n}-{seed}"), seed)


def skewed_edges(n, count, skew, seed):
    random = np.random.RandomState(seed)
    weights = np.arange(1, n + 1) ** -float(skew)
    return random.permutation(n)[random.choice(n, (count, 2), p=weights / weights.sum())]
