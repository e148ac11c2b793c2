import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kplexbench._core import small_defective
from kplexbench._core.job import Job
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.reading import read_graph
from kplexbench.solvers.registry import find_solver
from tests.support.graphs import graph_of, random_graph, small_graphs
from tests.support.oracle import optimum
from tests.support.reference import needs_reference, reference_graph_path
from tests.support.solving import execute, find_violation

pytestmark = pytest.mark.core


def solved(graph, k, at_least=0, memory=None):
    job = Job(graph, k, memory=memory)
    job.seek_at_least(at_least)
    small_defective.solve(job)
    assert find_violation(graph, "defective", k, job.vertices) is None
    assert job.upper_bound == max(job.size, at_least - 1)
    return job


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
