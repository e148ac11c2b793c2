"""Closing and sampling the roots of bitplex and bitdefect by a greedy colouring."""

import numpy as np
import pytest

from kplexbench.graphs.graph import Graph
from kplexbench.solvers.registry import find_solver
from tests.support.bit_solvers import PUBLISHED, both_solvers, is_narrowed_by, proved
from tests.support.graphs import edges_of, random_graph, shuffled, skewed_edges
from tests.support.oracle import optimum

pytestmark = pytest.mark.core

BOUNDED = [("bitplex", 1), *(("bitdefect", k) for k in (0, 1, 2, 4))]


def coloured_away(name, graph, k, size):
    return is_narrowed_by("root-colours", "sifting", name, graph, k, size)


@pytest.mark.parametrize(("name", "k"), BOUNDED)
@pytest.mark.parametrize("skew", [0, 0.9])
def test_colours_keep_the_enumerated_optimum(name, k, skew):
    smaller = 0
    for seed in range(100):
        knot = edges_of(random_graph(seed % 10, 0.85, seed))
        others = skewed_edges(15, 30 + seed, skew, seed)
        graph = Graph.from_edges(15, np.concatenate([others, knot]))
        smaller += coloured_away(name, graph, k, optimum(graph, find_solver(name).problem, k))
    assert smaller > 0


@pytest.mark.parametrize(("name", "k"), BOUNDED)
@pytest.mark.parametrize("n", [63, 129, 257, 513, 3000])
def test_colours_agree_with_a_published_solver(name, k, n):
    smaller = 0
    for seed in range(3):
        knot = np.random.RandomState(seed).choice(n, 18, False)[edges_of(random_graph(18, 0.9, n))]
        graph = Graph.from_edges(n, np.concatenate([skewed_edges(n, 12 * n, 0.5, seed), knot]))
        size = proved(PUBLISHED[name], graph, k).size
        smaller += coloured_away(name, graph, k, size)
    assert smaller > 0 or n < 100


@both_solvers
@pytest.mark.parametrize("size", [61, 62, 63, 64, 65, 128, 129, 254, 255, 256, 300])
def test_a_clique_may_need_more_colours_than_a_word_or_a_byte_holds(name, size):
    """Its last vertex has the lowest degree, and misses one that is therefore no root."""
    clique = edges_of(random_graph(size + 1, 1, 1))
    clique = clique[(clique != [0, size]).any(axis=1)]
    leaves = np.stack([np.arange(size), size + 1 + np.arange(size)], axis=1)
    graph = shuffled(Graph.from_edges(2 * size + 1, np.concatenate([clique, leaves])), size)
    wanted = size + (name == "bitdefect")
    for without in ("warm-start+patience", "patience"):
        assert proved(name, graph, 1, without, min_size=wanted).size == wanted


@both_solvers
def test_leaders_find_a_community_without_hubs(name):
    """Its members have about the mean degree, and the core numbers of the rest are as high."""
    n, size = 5000, 22
    others = skewed_edges(n, 30 * n, 0.55, 1)
    members = np.argsort(np.bincount(others.ravel()), kind="stable")[1000 : 1000 + size]
    clique = members[edges_of(random_graph(size, 1, 1))]
    graph = Graph.from_edges(n, np.concatenate([others, clique]))
    led, plain = (proved(name, graph, 1, without) for without in (None, "root-colours"))
    assert led.size == plain.size == size
    assert led.stats["reduced_vertices"] < 100 < plain.stats["reduced_vertices"]
