import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kplexbench._core import small_plex
from kplexbench._core.job import Job
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.reading import read_graph
from tests.support.graphs import graph_of, small_graphs
from tests.support.oracle import optimum
from tests.support.reference import needs_reference, reference_graph_path, reference_rows
from tests.support.solving import find_violation

pytestmark = pytest.mark.core
either_way = pytest.mark.parametrize("swapping", [True, False])


def solved(graph, k, swapping=True, at_least=0, enough=None):
    job = Job(graph, k)
    job.seek_at_least(at_least)
    small_plex.solve(job, swapping, enough)
    assert not job.cut_short
    assert find_violation(graph, "kplex", k, job.vertices) is None
    return job


def shuffled_union(*parts):
    """Disjoint copies of (vertex count, edges) pairs."""
    starts = np.cumsum([0, *(n for n, _ in parts)])
    edges = np.concatenate(
        [np.array(part[1]) + at for part, at in zip(parts, starts, strict=False)]
    )
    return Graph.from_edges(starts[-1], np.random.RandomState(1).permutation(starts[-1])[edges])


def circulant(n, *gaps):
    return n, [(v, (v + gap) % n) for gap in gaps for v in range(n)]


def cycle(n):
    return circulant(n, 1)


def clique(n):
    return n, list(itertools.combinations(range(n), 2))


@either_way
@settings(max_examples=300)
@given(small_graphs(13), st.integers(1, 10))
def test_it_agrees_with_enumeration(swapping, graph, k):
    assert solved(graph, k, swapping).size == optimum(graph, "kplex", k)


@given(small_graphs(), st.integers(2, 8), st.integers(0, 12))
def test_a_floor_hides_no_solution_above_it(graph, k, floor):
    best = optimum(graph, "kplex", k)
    assert best < floor or solved(graph, k, at_least=floor).size == best


@either_way
def test_the_optimum_may_be_disconnected(swapping):
    assert solved(graph_of(9, "0-8 1-5 1-6 3-6 6-7"), 5, swapping).size == 6


@either_way
@pytest.mark.parametrize(
    ("parts", "k", "size"),
    [
        ([clique(2)] * 300, 40, 40),
        ([clique(2)] * 300, 41, 42),
        ([cycle(3)] * 200, 18, 19),
        ([cycle(3)] * 200 + [cycle(4)], 18, 19),
        ([cycle(3)] * 200 + [cycle(4)] * 2, 18, 20),
        ([cycle(6)] * 50 + [cycle(7)], 23, 25),
        ([clique(40), clique(30), clique(30)], 45, 70),
    ],
)
def test_component_sizes_are_combined_without_trying_every_subset(parts, k, size, swapping):
    job = solved(shuffled_union(*parts), k, swapping)
    assert job.size == size
    assert job.nodes < 2_000_000


def with_universal_vertices(graph, count):
    n = graph.vertex_count + count
    edges = [(v, u) for v in range(graph.vertex_count) for u in graph.neighbours_of(v)]
    edges += [(hub, v) for hub in range(graph.vertex_count, n) for v in range(hub)]
    return Graph.from_edges(n, np.random.RandomState(1).permutation(n)[edges])


@either_way
@given(small_graphs(10).filter(lambda g: g.vertex_count), st.integers(1, 3), st.integers(1, 9))
def test_universal_vertices_join_the_solution(swapping, graph, count, k):
    cone = with_universal_vertices(graph, count)
    assert solved(cone, k, swapping).size == optimum(cone, "kplex", k)


@pytest.mark.parametrize(("k", "size"), [(4, 5), (5, 7), (6, 7), (20, 21)])
def test_the_blades_of_a_windmill_are_not_tried_in_every_combination(k, size):
    job = solved(with_universal_vertices(shuffled_union(*[clique(2)] * 2000), 1), k)
    assert job.size == size
    assert job.nodes < 500_000


@either_way
@pytest.mark.parametrize(("k", "size"), [(2, 4), (3, 4), (4, 6), (5, 7), (12, 14)])
def test_a_square_grid_holds_degree_two_at_every_size_but_five(k, size, swapping):
    torus = circulant(900, 1, 30)
    assert solved(shuffled_union(torus), k, swapping).size == size


@pytest.mark.parametrize("leaves", [0, 100, 400])
@pytest.mark.parametrize("k", [10, 14, 19])
def test_a_ball_settles_a_mesh_without_a_tree_and_leaves_out_what_hangs_on_it(leaves, k):
    n, edges = circulant(900, 1, 30, 31)
    edges += [(n + leaf, 2 * leaf) for leaf in range(leaves)]
    mesh = shuffled_union((n + leaves, edges))
    job = solved(mesh, k, at_least=k + 3, enough=k + 3)
    assert (job.size, job.nodes) == (k + 3, 0)


@needs_reference
def test_it_proves_every_published_optimum_below_the_two_hop_size():
    bundled = {row["name"] for row in reference_rows("graphs/manifest.csv")}
    cases = {
        (row["instance"], int(row["k"]), int(row["value"]))
        for row in reference_rows("values/published.csv")
        if (row["problem"], row["kind"]) == ("kplex", "optimum") and row["instance"] in bundled
        if int(row["value"]) < 2 * int(row["k"]) - 1
    }
    assert cases
    for name, k, size in sorted(cases):
        assert solved(read_graph(reference_graph_path(name)), k).size == size, (name, k)


def test_a_stop_request_leaves_no_proof():
    job = Job(shuffled_union(*[cycle(5)] * 9), 7)
    job.request_stop()
    small_plex.solve(job)
    assert job.cut_short
