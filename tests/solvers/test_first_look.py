"""What bitplex and bitdefect settle before they order a graph: sifting, and two-mode graphs."""

import numpy as np
import pytest

from kplexbench.graphs.graph import Graph
from kplexbench.solvers.registry import find_solver
from tests.support.bit_solvers import EAGER, PUBLISHED, both_solvers, is_narrowed_by, proved
from tests.support.graphs import edges_of, partite_graph, random_graph, shuffled, skewed_edges
from tests.support.oracle import optimum

pytestmark = pytest.mark.core


def sifted_away(name, graph, k, size):
    return is_narrowed_by("sifting", "root-colours", name, graph, k, size)


@both_solvers
@pytest.mark.parametrize("skew", [0, 0.9])
def test_sifting_keeps_the_enumerated_optimum(name, skew):
    smaller = 0
    for seed in range(150):
        k, graph = 1 + seed % 3, Graph.from_edges(15, skewed_edges(15, 40 + seed % 50, skew, seed))
        smaller += sifted_away(name, graph, k, optimum(graph, find_solver(name).problem, k))
    assert smaller > 10


@both_solvers
@pytest.mark.parametrize("skew", [0, 0.7])
@pytest.mark.parametrize(
    ("n", "degree"), [(63, 20), (129, 50), (257, 70), (513, 80), (1025, 30), (9000, 12)]
)
def test_sifting_agrees_with_a_published_solver_at_every_length_of_row(name, skew, n, degree):
    smaller = 0
    for k in (1, 2):
        knot = np.random.RandomState(k).choice(n, 14, False)[edges_of(random_graph(14, 0.85, n))]
        edges = np.concatenate([skewed_edges(n, n * degree // 2, skew, k), knot])
        graph = Graph.from_edges(n, edges)
        size = proved(name, graph, k, "sifting").size
        assert proved(PUBLISHED[name], graph, k, min_size=size).size == size
        smaller += sifted_away(name, graph, k, size)
    assert smaller > 0 or n < 1000


@both_solvers
def test_signatures_keep_the_enumerated_optimum_where_its_members_share_bits(name):
    """Among so many numbers, two of a dozen often hash to the same one of 256 bits."""
    for seed in range(120):
        k, part = 1 + seed % 3, random_graph(15, 0.9 + seed % 10 / 100, seed)
        graph = shuffled(Graph.from_edges(3000, edges_of(part)), seed)
        size = optimum(part, find_solver(name).problem, k)
        assert proved(name, graph, k, f"{EAGER}+root-colours", min_size=size).size == size


@both_solvers
def test_signatures_of_the_core_keep_a_clique_that_is_scattered_over_it(name):
    """The ring has no triangle. It keeps its own order, in which members often share bits."""
    n, size = 1500, 12
    ring = [(v, (v + step) % n) for v in range(n) for step in range(1, 24, 2)]
    for seed in range(40):
        members = 48 * np.arange(size) + 2 * np.random.RandomState(seed).randint(12, size=size)
        graph = Graph.from_edges(n, [*ring, *(2 * members)[edges_of(random_graph(size, 1, 1))]])
        assert proved(name, graph, 1, f"{EAGER}+root-colours+sifting", min_size=size).size == size


@both_solvers
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("degree", [24, 50, 90])
def test_a_thick_graph_without_clusters_is_sifted_by_signatures_of_each_width(
    name, threads, degree
):
    n, part = 40_000, random_graph(18, 0.95, degree)
    edges = np.concatenate([skewed_edges(n, n * degree // 2, 0.45, 1), n + edges_of(part)])
    graph = shuffled(Graph.from_edges(n + 18, edges), 1)
    size = optimum(part, find_solver(name).problem, 2)
    sifted, plain = (
        proved(name, graph, 2, f"warm-start+root-colours{other}", threads=threads, min_size=size)
        for other in ("", "+sifting")
    )
    assert sifted.size == plain.size == size
    assert sifted.stats["reduced_vertices"] < plain.stats["reduced_vertices"] // 10


def test_a_root_with_too_many_neighbours_to_sift_stays_open():
    """The ring has no triangle. One hub leaves it flat, and so has all its neighbours below it."""
    n, spokes = 20_000, np.arange(0, 6000, 2)
    ring = [np.stack([np.arange(n), (np.arange(n) + step) % n], 1) for step in range(1, 40, 2)]
    hub = np.stack([spokes, np.full(len(spokes), n)], axis=1)
    triangle = 2000 * edges_of(random_graph(3, 1, 1))
    assert sifted_away(
        "bitplex", Graph.from_edges(n + 1, np.concatenate([*ring, hub, triangle])), 1, 4
    )


@both_solvers
@pytest.mark.parametrize("threads", [1, 3])
def test_a_sample_of_open_roots_raises_the_incumbent_of_a_large_graph(name, threads):
    """The hubs hold little, and a tenth of the other vertices lie in cliques of 7 or 8."""
    n, cliques = 60_000, [edges_of(random_graph(7 + (i == 5), 1, 1)) + 8 * i for i in range(750)]
    others = 6000 + skewed_edges(n - 6000, 220_000, 0.4, 1)
    graph = shuffled(Graph.from_edges(n, np.concatenate([*cliques, others])), 1)
    record = proved(name, graph, 1, threads=threads)
    assert record.improvements[0][1] < 7
    assert record.size == 8
    assert record.stats["reduced_vertices"] < 100


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("largest", [5, 6])
def test_a_sifting_goes_on_after_its_pause(threads, largest):
    """A few cliques among the highest vertices make it pause, and one more is among the lowest."""
    n, five = 60_000, edges_of(random_graph(5, 1, 1))
    cliques = [n - 200 * i + five for i in range(1, 80)] + [edges_of(random_graph(largest, 1, 1))]
    others = 10 + skewed_edges(n - 10, 5 * n, 0, 1)
    others = others[(others % 200 > 4).all(axis=1)]
    graph = Graph.from_edges(n, np.concatenate([*cliques, others]))
    record = proved("bitplex", graph, 1, threads=threads)
    assert record.improvements[0][1] < 5
    assert record.size == largest
    assert record.stats["reduced_vertices"] < 50


@both_solvers
@pytest.mark.parametrize("without", ["sifting", "sifting+root-filter"])
def test_a_large_graph_that_is_never_peeled_keeps_its_optimum(name, without):
    """The knot has no hub, and only a peeling would drop the isolated vertex."""
    n, part = 70_000, random_graph(9, 0.85, 1)
    edges = skewed_edges(n - 10, 20 * n, 0, 1)
    graph = Graph.from_edges(n, np.concatenate([edges, n - 9 + edges_of(part)]))
    record = proved(name, graph, 1, without)
    assert record.size == optimum(part, find_solver(name).problem, 1) > record.improvements[0][1]
    assert record.stats["reduced_vertices"] == n


@both_solvers
@pytest.mark.parametrize("without", [None, "warm-start"])
def test_two_mode_graphs_keep_the_enumerated_optimum(name, without):
    """Every other one gets an edge within a side, or between two of its components."""
    for seed in range(120):
        edges = edges_of(partite_graph(2, 6, (0.15, 0.5, 0.8, 1)[seed // 2 % 4], seed))
        stray = np.random.RandomState(seed).randint(13, size=(seed % 2, 2))
        k, graph = 1 + seed % 7, Graph.from_edges(13, np.concatenate([edges, stray]))
        assert proved(name, graph, k, without).size == optimum(graph, find_solver(name).problem, k)


@both_solvers
@pytest.mark.parametrize("n", [64, 129, 257, 513, 5000])
def test_one_odd_cycle_lifts_the_bound_of_a_two_mode_graph(name, n):
    edges = 2 * skewed_edges(n // 2, 4 * n, 0.8, n) + [0, 1]
    sizes = []
    for last in ([[n, n + 1]], n + edges_of(random_graph(5, 1, 1))):
        graph = Graph.from_edges(n + 5, np.concatenate([edges, last]))
        record = proved(name, graph, 1)
        assert record.size == proved(PUBLISHED[name], graph, 1).size
        sizes.append(record.size)
    assert sizes[0] < sizes[1] == 5


@both_solvers
def test_a_clique_has_just_enough_lower_neighbours(name):
    for n in (2, 5, 70):
        assert proved(name, random_graph(n, 1, 1), 1, "warm-start", min_size=n).size == n


@pytest.mark.parametrize("without", [None, "warm-start"])
@pytest.mark.parametrize(("side", "density"), [(7, 0.75), (33, 0.4), (70, 0.22), (260, 0.07)])
def test_a_two_mode_graph_keeps_a_plex_of_one_less_than_twice_k(without, side, density):
    odd = 0
    for seed in range(24):
        k, graph = 3 + seed % 2, partite_graph(2, side, density * (0.4 + seed / 30), seed)
        size = optimum(graph, "kplex", k) if side < 9 else proved("kplex", graph, k).size
        assert proved("bitplex", graph, k, without).size == size
        odd += size == 2 * k - 1
    assert odd > 2
