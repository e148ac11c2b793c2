"""The core and truss of a root's neighbours. With the optimum as the floor, each edge counts."""

import numpy as np
import pytest

from kplexbench.graphs.graph import Graph
from tests.support.bit_solvers import EAGER, PUBLISHED, both_solvers, proved
from tests.support.graphs import edges_of, random_graph

pytestmark = pytest.mark.core

OFF = f"{EAGER}+root-filter+sifting+root-colours"


def without_a_matching(n):
    return np.array([(u, v) for u in range(n) for v in range(u) if u // 2 != v // 2])


@both_solvers
def test_it_keeps_the_optimum_of_random_graphs(name):
    changed = 0
    for seed in range(120):
        n, density = [(14, 0.75), (30, 0.6), (70, 0.35), (140, 0.2)][seed % 4]
        graph, k = random_graph(n, density, seed), 2 + seed % 3 // 2
        size = proved(PUBLISHED[name], graph, k).size
        assert proved(name, graph, k, OFF, min_size=size).size == size
        thinned, plain = (proved(name, graph, k, OFF + more) for more in ("", "+root-truss"))
        assert thinned.size == plain.size == size
        changed += thinned.nodes != plain.nodes
    assert changed > 20


@pytest.mark.parametrize(("name", "k"), [("bitplex", 2), ("bitdefect", 6)])
@pytest.mark.parametrize("side", [63, 70, 135, 260, 520])
def test_it_keeps_a_solution_that_only_just_has_the_triangles(name, k, side):
    """It lacks a perfect matching, and lies mostly in one side of a complete bipartite graph."""
    across = [(u, side + v) for u in range(side) for v in range(side)]
    graph = Graph.from_edges(2 * side, np.vstack([without_a_matching(12), across]))
    size = 12 + (2 if name == "bitplex" else 1)
    assert proved(name, graph, k, OFF, min_size=size).size == size


@pytest.mark.parametrize(("name", "k"), [("bitplex", 2), ("bitdefect", 1)])
def test_it_spares_a_thin_random_graph_most_of_the_work(name, k):
    graph = random_graph(1500, 0.08, 1)
    thinned, plain = (proved(name, graph, k, off) for off in (None, "root-truss"))
    assert thinned.size == plain.size
    assert 3 * thinned.stats["ticks"] < plain.stats["ticks"]


def test_the_core_of_many_neighbours_may_be_no_more_than_a_solution_needs():
    """A 2-plex of 8 that lacks a perfect matching, among about 120 neighbours of each vertex."""
    noise = edges_of(random_graph(3000, 0.04, 1))
    for seed in range(12):
        members = np.random.RandomState(seed).choice(3000, 8, replace=False)
        outside = noise[~np.isin(noise, members).all(axis=1)]
        graph = Graph.from_edges(3000, np.vstack([outside, members[without_a_matching(8)]]))
        assert proved("bitplex", graph, 2, "warm-start", min_size=8).size == 8
