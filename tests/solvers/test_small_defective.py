import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.reading import read_graph
from kplexbench.solvers.registry import find_solver
from tests.support.bit_solvers import proved
from tests.support.graphs import (
    edges_of,
    graph_of,
    graph_of_near_twins,
    random_graph,
    shuffled,
    side_by_side,
    skewed_edges,
    small_graphs,
    with_twins,
)
from tests.support.oracle import optimum
from tests.support.reference import needs_reference, reference_graph_path
from tests.support.small_defective import PLANE, beside_a_decoy, searched, solved
from tests.support.solving import execute

pytestmark = pytest.mark.core


@settings(max_examples=400)
@given(small_graphs(14), st.integers(0, 45))
def test_it_agrees_with_enumeration(graph, k):
    assert solved(graph, k).size == optimum(graph, "defective", k)


@settings(max_examples=150)
@given(small_graphs(13), st.integers(0, 30))
def test_a_floor_without_a_witness_hides_nothing_above_it(graph, k):
    best = optimum(graph, "defective", k)
    assert solved(graph, k, at_least=best).size == best
    assert solved(graph, k, at_least=best + 1).size <= best


@pytest.mark.parametrize(
    ("n", "edges", "optima"),
    [
        pytest.param(6, "", [1, 2, 2, 3, 3, 4, 5], id="isolated vertices"),
        pytest.param(6, "0-1 1-2 2-3 3-4 4-5", [2, 3, 3, 4, 4, 5, 6], id="path"),
        pytest.param(6, "0-1 1-2 0-2 3-4 4-5 3-5", [3, 3, 3, 4, 4, 6, 6], id="two triangles"),
        pytest.param(6, "0-1 0-2 0-3 1-2 1-3 2-3", [4, 4, 4, 4, 5, 6, 6], id="clique and dust"),
        pytest.param(6, "0-3 0-4 0-5 1-3 1-4 1-5 2-3 2-4 2-5", [2, 3, 4, 4, 5, 6, 6], id="K3,3"),
    ],
)
def test_optima_may_be_disconnected(n, edges, optima):
    assert [solved(graph_of(n, edges), k).size for k in (0, 1, 2, 3, 5, 9, 10)] == optima


def test_two_distant_cliques_beat_any_connected_set():
    cliques = [itertools.combinations(range(start, start + 4), 2) for start in (0, 500)]
    graph = Graph.from_edges(1000, [*itertools.pairwise(range(1000)), *itertools.chain(*cliques)])
    assert solved(graph, 16).vertices == [0, 1, 2, 3, 500, 501, 502, 503]
    assert solved(graph, 15).size == 7


@pytest.mark.parametrize(
    ("n", "density", "k"),
    [(26, 0.15, 16), (28, 0.5, 12), (40, 0.1, 9), (70, 0.3, 6), (140, 0.2, 4), (270, 0.1, 3)],
)
def test_it_agrees_with_kd_club_beyond_enumeration(n, density, k):
    graph = random_graph(n, density, seed=n)
    assert solved(graph, k).size == execute(graph, find_solver("kdclub"), k).size


def test_triangles_that_one_size_has_counted_serve_the_next():
    for seed in range(800, 900):
        graph = random_graph(16, 0.375, seed)
        assert solved(graph, 2).size == optimum(graph, "defective", 2)


@pytest.mark.parametrize("density", [0.2, 0.3, 0.45, 0.6])
def test_the_tests_of_roots_keep_the_enumerated_optimum(density):
    """Sixteen vertices have too many dense sets for the greedy start to find the best."""
    for seed in range(150):
        graph, k = random_graph(16, density, seed), 2 + seed % 13
        best = optimum(graph, "defective", k)
        assert solved(graph, k).size == solved(graph, k, at_least=best).size == best


@pytest.mark.parametrize("n", [60, 140, 270, 520])
def test_it_agrees_with_the_search_in_two_hops_on_skewed_graphs(n):
    for seed in range(25):
        k, graph = 1 + seed % 5, Graph.from_edges(n, skewed_edges(n, 9 * n, 0.5, seed))
        size = proved("bitdefect", graph, k, "handover", min_size="paper").size
        assert solved(graph, k).size == solved(graph, k, at_least=size).size == size


@pytest.mark.parametrize("n", [12, 16])
def test_near_twins_keep_the_enumerated_optimum(n):
    for seed in range(250):
        graph, k = graph_of_near_twins(n, seed), 1 + seed % 17
        best = optimum(graph, "defective", k)
        assert solved(graph, k).size == solved(graph, k, at_least=best).size == best


@pytest.mark.parametrize(("n", "seeds"), [(60, 600), (140, 50), (270, 10), (520, 4)])
def test_it_agrees_with_the_search_in_two_hops_among_near_twins(n, seeds):
    for seed in range(seeds):
        graph, k = graph_of_near_twins(n, seed), 1 + seed % 7
        size = proved("bitdefect", graph, k, "handover").size
        assert solved(graph, k).size == solved(graph, k, at_least=size).size == size


@pytest.mark.parametrize(
    ("n", "density", "seeds"), [(40, 0.7, 150), (75, 0.55, 20), (185, 0.4, 14), (280, 0.3, 6)]
)
def test_priced_covers_of_every_width_agree_with_the_search_in_two_hops(n, density, seeds):
    for seed in range(seeds):
        graph, k = random_graph(n, density, seed), 4 + seed % 7
        size = proved("bitdefect", graph, k, "multiple-cover", min_size="paper").size
        assert searched(graph, k, False).size == searched(graph, k, False, size).size == size


def test_priced_covers_close_most_nodes_of_a_dense_graph():
    """Without them, it takes over six million nodes."""
    assert searched(random_graph(60, 0.8, 77), 30, from_cycles=False).nodes < 100_000


def test_one_part_among_many_alike_holds_the_optimum():
    for seed in range(30):
        parts, k = [random_graph(12, 0.6, 100 * seed + i) for i in range(20)], 2 + seed % 5
        sizes = [optimum(part, "defective", k) for part in parts]
        graph = side_by_side([shuffled(part, i) for i in range(10) for part in parts])
        assert solved(graph, k).size == solved(graph, k, at_least=max(sizes)).size == max(sizes)


def test_copies_are_not_searched_again():
    part = random_graph(40, 0.6, 1)
    one, all_of_them = (searched(side_by_side([part] * n), 5, False).nodes for n in (1, 40))
    assert all_of_them < 10 * one


def test_twins_are_not_searched_again():
    """Without that, it takes over thirty million nodes."""
    graph = with_twins(with_twins(random_graph(40, 0.6, 1)))
    assert searched(graph, 20, from_cycles=False).nodes < 100_000


@pytest.mark.parametrize("leaves", [0, 1100], ids=["read", "unread"])
@pytest.mark.parametrize("side", [4, 5, 7])
def test_a_set_without_triangles_is_found_by_its_squares(side, leaves):
    """The decoy is complete bipartite less a matching, so its best set is one edge short."""
    block = list(itertools.product(range(side), range(side, 2 * side)))
    spokes = [(i // leaves, 2 * side + i) for i in range(2 * side * leaves)]
    half = 2 * side - 1
    crown = [(u, half + v) for u, v in itertools.permutations(range(half), 2)]
    graph = beside_a_decoy(block + spokes, Graph.from_edges(2 * half, crown))
    assert solved(graph, side * (side - 1), at_least=2 * side).size == 2 * side


@pytest.mark.parametrize("size", [24, 256, 260])
def test_counts_beyond_a_byte_hide_no_clique(size):
    pairs = itertools.combinations(range(2 * size - 2), 2)
    decoy = Graph.from_edges(2 * size - 2, [(u, v) for u, v in pairs if u ^ v != 1])
    graph = beside_a_decoy(edges_of(random_graph(size, 1, 1)), decoy)
    assert solved(graph, 0).size == size


@pytest.mark.parametrize(
    ("n", "density", "seed", "k"), [(16, 0.738, 3494, 4), (14, 0.492, 4793, 12)]
)
def test_a_root_without_one_core_is_tried_again_for_a_lower_one(n, density, seed, k):
    graph = random_graph(n, density, seed)
    assert solved(graph, k).size == optimum(graph, "defective", k)


@pytest.mark.parametrize("corners", [255, 256, 257])
def test_corners_beyond_a_byte_hide_no_set(corners):
    """Only the root 0 sees three vertices joined to three. All others lie in planes, and later."""
    edges = [*itertools.product((0, 4, 5), (1, 2, 3))]
    edges += itertools.product((1, 2), range(6, corners + 4))
    planes = [edges_of(PLANE) + PLANE.vertex_count * v for v in range(1, corners + 4)]
    decoy = [(v, 57 + (v + step) % 57) for v in range(58) for step in (0, 1, 3, 13, 32, 36, 43, 52)]
    decoy = Graph.from_edges(115, [(114 if u == 57 else u, v) for u, v in decoy])  # 114 twins 0
    graph = beside_a_decoy(np.vstack([PLANE.vertex_count * np.array(edges), *planes]), decoy)
    assert solved(graph, 6, at_least=6).size == 6


@pytest.mark.parametrize("k", [3, 6, 9])
def test_most_roots_of_a_random_graph_are_never_searched(k):
    n = 50_000
    graph = Graph.from_edges(n, np.random.RandomState(1).randint(n, size=(6 * n, 2)))
    assert searched(graph, k, from_cycles=False).nodes < n


@pytest.mark.parametrize("k", [5, 10, 20, 30])
def test_a_large_grid_takes_little_memory(k):
    side = 150
    across = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    down = [(v, v + side) for v in range(side * side - side)]
    # Harary and Harborth: s cells of a square grid have at most 2s - ceil(2 sqrt(s)) edges.
    fitting = [s for s in range(1, 20) if s * (s - 1) // 2 - int(2 * s - 2 * s**0.5) <= k]
    assert (
        solved(Graph.from_edges(side * side, across + down), k, memory=4 << 20).size == fitting[-1]
    )


def test_a_subproblem_too_large_for_a_matrix_is_still_searched():
    n = 4500  # all within two hops of one another
    edges = [(0, 1), *itertools.product((0, 1), range(2, n)), (n - 2, n - 1)]
    assert solved(Graph.from_edges(n, edges), 2).size == 5


def test_k_may_be_huge():
    path = Graph.from_edges(3000, list(itertools.pairwise(range(3000))))
    assert solved(path, 999 * 998 // 2).size == 1000


@needs_reference
@pytest.mark.parametrize(
    ("name", "size"), [("delaunay_n15", 7), ("wing", 6), ("p2p-Gnutella31", 8)]
)
def test_meshes_and_peer_to_peer_graphs_are_solved_at_k_10(name, size):
    assert solved(read_graph(reference_graph_path(name)), 10).size == size
