"""The search for small defective cliques that starts from triangles and squares."""

import itertools

import numpy as np
import pytest

from kplexbench.graphs.graph import Graph
from tests.support.graphs import (
    edges_of,
    random_graph,
)
from tests.support.small_defective import PLANE, beside_a_decoy, searched, solved

pytestmark = pytest.mark.core

PLANE_WITH_DIAMOND = Graph.from_edges(
    65, [*edges_of(PLANE), (0, 62), (0, 63), (0, 64), (62, 63), (63, 64)]
)
PLANE_WITH_CLIQUE = Graph.from_edges(65, [*edges_of(PLANE_WITH_DIAMOND), (62, 64)])


@pytest.mark.parametrize(
    ("rows", "k", "gain"),
    [(3, 10, 10), (3, 14, 10), (3, 16, 10), (3, 17, 10), (3, 20, 10), (12, 9, 2), (12, 14, 2)],
)
def test_the_cycles_of_a_random_graph_settle_it_sooner_than_the_table(rows, k, gain):
    """With the longer rows, they need many turns."""
    n = 4000
    graph = Graph.from_edges(n, np.random.RandomState(1).randint(n, size=(rows * n, 2)))
    alone, job = (searched(graph, k, from_cycles) for from_cycles in (False, True))
    assert alone.size == job.size
    assert gain * job.nodes < alone.nodes


@pytest.mark.parametrize(
    ("edges", "k", "size"),
    [
        pytest.param([(v, (v + 1) % 5) for v in range(5)], 5, 5, id="pentagon"),
        pytest.param([*itertools.combinations(range(5), 2)], 5, 6, id="clique and any vertex"),
        pytest.param(
            [(0, 1), (1, 2), (2, 3), (3, 0), *((v % 4, v) for v in range(4, 5000))],
            2,
            4,
            id="square of hubs",
        ),
    ],
)
def test_the_search_from_cycles_proves_nothing_where_it_cannot_look(edges, k, size):
    graph = beside_a_decoy(edges, PLANE)
    assert solved(graph, k).size == solved(graph, k, at_least=size).size == size


@pytest.mark.parametrize("n", [60, 140, 270, 520, 2000])
def test_the_search_from_cycles_finds_a_small_set_in_a_sparse_graph(n):
    for seed in range(40):
        random, part = np.random.RandomState(seed), random_graph(5 + seed % 5, 0.6, seed)
        hidden = random.choice(n, part.vertex_count, False)[edges_of(part)]
        graph = beside_a_decoy(np.concatenate([hidden, random.randint(n, size=(n, 2))]), PLANE)
        k = part.vertex_count * (part.vertex_count - 1) // 2 - part.edge_count
        assert solved(graph, k).size >= part.vertex_count


@pytest.mark.parametrize(("size", "k"), [(4, 1), (4, 2), (5, 2), (5, 3), (5, 4)])
def test_the_search_from_cycles_finds_a_set_in_any_order(size, k):
    """A member that lies in a plane of its own comes late, and is in no further short cycle."""
    pairs = list(itertools.combinations(range(size), 2))
    random, plane = np.random.RandomState(k), edges_of(PLANE)
    for _ in range(100):
        edges = [PLANE.vertex_count * random.permutation(pairs)[k:]]
        edges += [plane + PLANE.vertex_count * v for v in range(size) if random.randint(3)]
        n = size * PLANE.vertex_count
        graph = beside_a_decoy(random.permutation(n)[np.concatenate(edges)], PLANE)
        assert searched(graph, k, from_cycles=True, at_least=size).size == size


def size_beside(edges, decoy, size, k):
    graph = beside_a_decoy(edges, decoy)
    return searched(graph, k, from_cycles=True, at_least=size).size


@pytest.mark.parametrize(("size", "count"), [(6, 7), (7, 9), (8, 11), (8, 12), (9, 13), (10, 16)])
def test_a_thin_set_is_grown_from_a_triangle_or_a_square(size, count):
    """Every way to place so many edges makes one. The decoy's diamond leads the witnesses away."""
    pairs = list(itertools.combinations(range(size), 2))
    decoy = PLANE_WITH_DIAMOND if size > 6 else PLANE
    random = np.random.RandomState(count)
    for _ in range(150):
        edges = random.permutation(pairs)[:count]
        assert size_beside(edges, decoy, size, len(pairs) - count) == size


def test_beyond_each_square_of_a_cube_lies_another():
    cube = [(v, v ^ bit) for v in range(8) for bit in (1, 2, 4)]
    assert size_beside(cube, PLANE_WITH_CLIQUE, 8, 16) == 8


@pytest.mark.parametrize("seed", [97, 322, 475])
def test_growing_from_a_cycle_may_run_out_of_credit(seed):
    """Many paths lead away from the members of these sets."""
    edges = [*np.random.RandomState(seed).permutation([*itertools.combinations(range(8), 2)])[:11]]
    edges += [edge for v in range(8, 9000, 2) for edge in ((v // 2 % 8, v), (v, v + 1))]
    assert size_beside(edges, PLANE_WITH_CLIQUE, 8, 17) == 8


def test_a_square_of_hubs_stops_the_search_from_cycles_in_every_turn():
    edges = [*itertools.product((0, 1, 2), (3, 4, 5)), *((v % 6, v) for v in range(6, 7000))]
    decoy = Graph.from_edges(8192, np.random.RandomState(21).randint(8192, size=(3 * 8192, 2)))
    assert solved(decoy, 6).size == 5
    assert size_beside(edges, decoy, 6, 6) == 6


@pytest.mark.parametrize(("size", "count"), [(7, 8), (8, 10), (9, 12), (10, 15)])
def test_parts_of_the_petersen_graph_are_the_densest_without_short_cycles(size, count):
    outer = [(v, (v + 1) % 5) for v in range(5)]
    petersen = [
        *outer,
        *((v, v + 5) for v in range(5)),
        *((v + 5, (v + 2) % 5 + 5) for v in range(5)),
    ]
    k = size * (size - 1) // 2 - count
    assert size_beside(petersen, PLANE, size, k) == size


@pytest.mark.parametrize("n", [64, 129, 257, 513])
def test_growing_from_cycles_agrees_with_the_table_on_thin_graphs(n):
    for seed in range(40):
        edges = np.random.RandomState(seed).randint(n, size=((5 + seed % 4) * n // 4, 2))
        graph, k = Graph.from_edges(n, edges), (12, 16, 17, 22, 23)[seed % 5]
        size = solved(graph, k).size
        assert solved(graph, k, at_least=size).size == size


@pytest.mark.parametrize("n", [64, 129, 257, 513])
def test_the_search_from_cycles_may_pause_at_any_root(n):
    """These graphs have so many cycles that the two searches take several turns."""
    for seed in range(30):
        edges = np.random.RandomState(seed).randint(n, size=((4 + seed % 7) * n, 2))
        graph, k = Graph.from_edges(n, edges), 2 + seed % 9
        size = solved(graph, k).size
        assert solved(graph, k, at_least=size).size == size
