"""What bitplex and bitdefect do about large graphs, hubs, twins and small optima."""

import functools

import numpy as np
import pytest
from hypothesis import given, settings

from kplexbench._core.job import Job
from kplexbench.graphs.graph import Graph
from kplexbench.problems import PROBLEMS
from kplexbench.solvers import execute as executing
from kplexbench.solvers.registry import find_solver
from tests.support.bit_solvers import PUBLISHED, both_solvers, proved
from tests.support.graphs import (
    edges_of,
    mesh_with_a_knot,
    random_graph,
    shuffled,
    small_graphs,
    with_twins,
)
from tests.support.oracle import optimum
from tests.support.solving import execute

pytestmark = pytest.mark.core


def star_edges(hub, leaves):
    return np.stack([np.full(len(leaves), hub), leaves], axis=1)


@functools.cache
def planted_in_rings(steps):
    """A random graph beside a ring of 70,000 vertices without triangles, all shuffled."""
    n, part = 70_000, random_graph(40, 0.55, len(steps))
    ring = [np.stack([np.arange(n), (np.arange(n) + step) % n], axis=1) for step in steps]
    edges = np.concatenate([*ring, edges_of(part) + n, [[0, n]]])
    return Graph.from_edges(n + 40, np.random.RandomState(1).permutation(n + 40)[edges]), part


@both_solvers
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("without", [None, "warm-start"])
@pytest.mark.parametrize("steps", [(1,), (1, 3, 9, 27, 81)], ids=["dropped", "kept"])
def test_a_dense_part_is_found_in_a_large_graph(name, threads, without, steps):
    graph, part = planted_in_rings(steps)
    size = proved(PUBLISHED[name], part, 2).size
    assert proved(name, graph, 2, without, threads=threads, min_size=size - 1).size == size


@both_solvers
def test_the_core_of_a_large_graph_does_not_depend_on_the_threads(name):
    graph, _ = planted_in_rings((1, 3, 9, 27, 81))
    cores = [
        proved(name, graph, 1, off, threads=threads, min_size=6).stats["reduced_vertices"]
        for off in ("warm-start+sifting", "warm-start")
        for threads in (1, 4)
    ]
    assert graph.vertex_count == cores[0] == cores[1] > 41 >= cores[2] == cores[3]


@both_solvers
@pytest.mark.parametrize("without", [None, "warm-start"])
@pytest.mark.parametrize("degree", [6, 40], ids=["thin", "thick"])
def test_a_graph_that_is_peeled_core_by_core_keeps_its_optimum(name, without, degree):
    for seed in range(4):
        k, part = 1 + seed, random_graph(20, 0.8, seed)
        edges = np.concatenate([edges_of(random_graph(900, degree / 900, seed)), edges_of(part)])
        graph = Graph.from_edges(900, edges)
        floor = proved(name, part, k).size
        size = proved(PUBLISHED[name], graph, k, min_size=floor).size
        assert proved(name, graph, k, without, min_size=floor - 1).size == size


@both_solvers
@pytest.mark.parametrize("threads", [1, 3])
def test_rows_of_every_length_keep_the_optimum_of_a_large_graph(name, threads):
    """The rows are read in runs and sorted by code that differs with their length."""
    random, n = np.random.RandomState(threads), 90_000
    weights = np.arange(1, n + 1) ** -0.6
    ends = random.permutation(n)[random.choice(n, (3 * n, 2), p=weights / weights.sum())]
    graph = Graph.from_edges(n, ends[ends[:, 0] != ends[:, 1]])
    size = proved(PUBLISHED[name], graph, 1, min_size=5).size
    for floor in (4, size):
        assert proved(name, graph, 1, "warm-start", threads=threads, min_size=floor).size == size


@both_solvers
@pytest.mark.parametrize("without", [None, "warm-start+handover"])
def test_a_mesh_in_its_own_order_keeps_its_optimum(name, without):
    """It is searched whole, where the shuffled copy loses its pendant vertices."""
    for k in (1, 2, 3):
        graph = mesh_with_a_knot(k)
        size = proved(PUBLISHED[name], graph, k, min_size="paper").size
        own, other = (
            proved(name, each, k, without, min_size=k + 3 if without else 0)
            for each in (graph, shuffled(graph, k))
        )
        assert own.size == other.size == size
        if without:
            assert own.stats["reduced_vertices"] == graph.vertex_count
            assert other.stats["reduced_vertices"] < graph.vertex_count


@both_solvers
def test_peeling_alone_finds_a_clique_of_more_vertices_than_are_always_peeled_strictly(name):
    edges = [edges_of(random_graph(600, 1, 1)), star_edges(0, np.arange(600, 9000))]
    record = proved(name, Graph.from_edges(9000, np.concatenate(edges)), 1, "hubs-first")
    assert [size for _, size in record.improvements] == [600]


@pytest.mark.parametrize(("name", "k"), [("bitplex", 1), ("bitdefect", 1)])
def test_what_holds_among_the_hubs_bounds_nothing_else(name, k):
    """The 100 hubs form a complete five-partite graph, and a clique of 12 has far lower degrees."""
    hubs, leaves = np.arange(100), 112 + np.arange(12_000)
    among = np.argwhere(np.triu(hubs[:, None] % 5 != hubs % 5))
    spokes = [star_edges(hub, leaves[hub % 5 :: 5]) for hub in hubs]
    clique = 100 + edges_of(random_graph(12, 1, 1))
    graph = Graph.from_edges(leaves[-1] + 1, np.concatenate([among, clique, *spokes]))
    record = proved(name, graph, k)
    assert record.improvements[0][1] < record.size == 12


@both_solvers
@settings(max_examples=40)
@given(graph=small_graphs(6))
def test_twins_keep_the_enumerated_optimum(name, graph):
    doubled = with_twins(graph)
    for k in (1, 2, 3):
        assert proved(name, doubled, k, "warm-start").size == optimum(
            doubled, find_solver(name).problem, k
        )


@both_solvers
def test_sizes_left_to_the_search_on_lists_keep_the_optimum(name):
    """A small dense part takes some optima past the sizes that are left, and so back.

    Without the hub, a sample of the roots would keep the k-plex from the lists.
    """
    handed_back, rim = 0, np.arange(400, 6400)
    wheel = [star_edges(399, rim), np.stack([rim, np.roll(rim, 1)], axis=1)]
    for seed in range(30):
        k, part = 2 + seed % 4, random_graph(12, 0.3 + seed / 50, seed)
        edges = [edges_of(random_graph(400, 0.012, seed)), edges_of(part), *wheel * (seed % 3 == 0)]
        graph = Graph.from_edges(6400, np.concatenate(edges))
        size = proved(name, graph, k, "handover").size
        cold = proved(name, graph, k, "warm-start")
        assert proved(name, graph, k).size == cold.size == size
        handed_back += "small_optimum_nodes" in cold.stats and cold.stats["reduced_vertices"] > 0
    assert handed_back > 0


@pytest.mark.parametrize(("rim", "is_left"), [(1000, False), (20_000, True)])
def test_only_a_costly_hub_leaves_the_k_plex_to_lists(rim, is_left):
    """A wheel holds no 4-plex of seven, and each root has all the others within two hops."""
    ring = np.arange(1, rim + 1)
    edges = np.concatenate([star_edges(0, ring), np.stack([ring, np.roll(ring, 1)], axis=1)])
    record = execute(Graph.from_edges(rim + 1, edges), find_solver("bitplex"), 4, min_size="paper")
    assert record.status == "infeasible"
    assert ("small_optimum_nodes" in record.stats) == is_left


@pytest.mark.parametrize(
    ("k", "beyond"), [(2, 0), (3, 1), (4, 1), (5, 2), (9, 2), (20, 6), (40, 21)]
)
def test_lists_take_more_sizes_of_the_defective_clique_as_k_grows(k, beyond):
    """The optima lie on both sides of the size at which the first search takes over again."""
    n = 600 + 40 * k
    ring = [(v, (v + step) % n) for v in range(n) for step in (1, 9, 31)]
    for size in range(max(k + 2, k + beyond), k + beyond + 6):
        graph = Graph.from_edges(n + size, [*ring, *(n + edges_of(random_graph(size, 1, 1)))])
        best = proved("bitdefect", graph, k, "handover").size
        assert proved("bitdefect", graph, k, "warm-start").size == best == size
        job = Job(graph, k)
        job.seek_at_least(k + 2)
        find_solver("bitdefect").search(job, without="warm-start")
        assert job.resumes_at == k + 2 + beyond


@both_solvers
@pytest.mark.parametrize("n", [2048, 5000])
def test_a_thin_random_graph_in_its_own_order_keeps_its_optimum(name, n):
    for seed in range(12):
        random, part = np.random.RandomState(seed), random_graph(7, 0.7, seed)
        hidden = random.choice(n, part.vertex_count, False)[edges_of(part)]
        graph = Graph.from_edges(n, np.vstack([hidden, random.randint(n, size=(12 * n, 2))]))
        k = 1 + seed % 2
        assert proved(name, graph, k).size == proved(PUBLISHED[name], graph, k).size


def test_a_mesh_that_is_left_to_lists_unpeeled_keeps_a_larger_optimum():
    """All degrees are equal, so the sample misses the clique, and the ring holds no six."""
    n = 12_001
    ring = [np.stack([np.arange(n), (np.arange(n) + step) % n], axis=1) for step in (1, 9, 31)]
    clique = edges_of(random_graph(7, 1, 1))
    record = proved(
        "bitdefect", Graph.from_edges(n + 7, np.vstack([clique, *(7 + np.array(ring))])), 4
    )
    assert record.size == 7
    assert "small_optimum_nodes" in record.stats


@pytest.mark.parametrize(("n", "degree"), [(16, 5), (60, 8), (140, 11), (270, 14), (520, 17)])
def test_the_cover_of_roots_keeps_optima_near_twice_k(n, degree):
    """With the optimum as the floor, a single root that is closed in error may lose it."""
    cheaper, off = 0, "warm-start+handover+root-filter"
    for seed in range(12 if n > 100 else 60):
        k, graph = 2 + seed % 3, random_graph(n, degree / n, seed)
        size = optimum(graph, "kplex", k) if n < 18 else proved("kplex", graph, k).size
        assert proved("bitplex", graph, k, off, min_size=size).size == size
        covered, plain = (proved("bitplex", graph, k, off + more) for more in ("", "+root-cover"))
        assert covered.size == plain.size == size
        cheaper += covered.stats["ticks"] < plain.stats["ticks"]
    assert cheaper > 3


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_in_a_small_k_plex_the_neighbours_of_the_root_may_be_disconnected(k):
    """Vertex 0 has two cliques of k - 1 as neighbours, and k - 1 others have all but it."""
    n = 3 * k - 2
    adjacent = np.triu(np.ones((n, n), dtype=bool), 1)
    adjacent[1:k, k : 2 * k - 1] = adjacent[0, 2 * k - 1 :] = False
    graph = Graph.from_edges(n + 1, np.argwhere(adjacent))
    for seed in range(10):
        assert proved("bitplex", shuffled(graph, seed), k, "warm-start", min_size=n).size == n


@both_solvers
def test_unread_hubs_keep_the_optimum(name):
    """Three hubs each hold most of 1,500 vertices, which have few other edges."""
    for seed in range(4):
        random = np.random.RandomState(seed)
        spokes = [star_edges(hub, 3 + random.choice(1500, 1100, False)) for hub in range(3)]
        others = 3 + random.randint(1500, size=(1200, 2))
        graph = Graph.from_edges(1503, np.concatenate([*spokes, others, [[0, 1]]]))
        k = 2 if name == "bitplex" else 1
        size = proved(PUBLISHED[name], graph, k, min_size="paper").size
        assert proved(name, graph, k, "warm-start", min_size=size).size == size
        assert proved(name, graph, k, "warm-start").size == size


@both_solvers
@pytest.mark.parametrize("hubs", [5, 6, 8])
def test_two_members_that_share_only_hubs_are_found(name, hubs):
    """The hubs are a clique. Each vertex of a ring without triangles has one, and two have all."""
    n, ring = 2400, np.arange(2400)
    edges = [np.stack([ring, (ring + step) % n], axis=1) for step in (1, 3, 5, 7, 9)]
    edges += [
        np.stack([ring, n + ring // 10 % hubs], axis=1),
        n + edges_of(random_graph(hubs, 1, 1)),
    ]
    edges += [star_edges(n + hubs + leaf, n + np.arange(hubs)) for leaf in (0, 1)]
    graph, k = Graph.from_edges(n + hubs + 2, np.concatenate(edges)), 2 if name == "bitplex" else 1
    assert proved(name, graph, k, "warm-start", min_size=hubs + 2).size == hubs + 2


def test_a_windmill_takes_linear_work():
    def ticks(leaves):
        blades = np.arange(1, leaves + 1)
        edges = np.concatenate([star_edges(0, blades), blades.reshape(-1, 2)])
        record = proved("bitplex", Graph.from_edges(leaves + 1, edges), 2)
        assert record.size == 3
        return record.stats["ticks"]

    assert ticks(40_000) < 5 * ticks(10_000)


@pytest.mark.parametrize(("hubs", "k", "size"), [(1, 5, 4), (3, 3, 4), (3, 10, 7)])
def test_the_leaves_of_hubs_need_no_matrix(hubs, k, size):
    leaves = hubs + np.arange(50_000)
    edges = np.concatenate([star_edges(hub, leaves) for hub in range(hubs)])
    graph = Graph.from_edges(hubs + len(leaves), edges)
    record = proved("bitdefect", graph, k, memory=30 << 20)
    assert record.size == size
    assert record.nodes < 1000


@pytest.mark.parametrize(("name", "size"), [("bitplex", 3), ("kplex", 3), ("bitdefect", 3)])
def test_a_run_stopped_before_its_first_peeling_has_a_solution(name, size, monkeypatch):
    def stopped_job(*arguments):
        job = Job(*arguments)
        job.request_stop()
        return job

    monkeypatch.setattr(executing, "Job", stopped_job)
    record = execute(random_graph(50, 0.5, 1), find_solver(name), 3)
    assert (record.status, record.size, record.verified) == ("timeout", size, True)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_size_of_any_set_is_the_optimum_without_edges(problem):
    for k in range(1, 11):
        assert PROBLEMS[problem].size_of_any_set(k) == optimum(random_graph(11, 0, 1), problem, k)


@both_solvers
@pytest.mark.parametrize("without", [None, "warm-start"])
@pytest.mark.parametrize(("n", "fringe"), [(1023, 0), (1024, 0), (1089, 0), (1089, 20000)])
def test_a_dense_part_that_is_peeled_in_a_matrix_keeps_its_clique(name, without, n, fringe):
    """The clique only just has the degrees, and every other vertex misses most of it."""
    random = np.random.RandomState(n)
    clique = edges_of(random_graph(800, 1, 1))
    loose = random.randint(n + fringe, size=(3 * fringe, 2))
    edges = np.vstack([clique, edges_of(random_graph(n, 0.2, n)), loose])
    graph = Graph.from_edges(n + fringe, random.permutation(n + fringe)[edges])
    off = "hubs-first+root-colours+sifting" + (f"+{without}" if without else "")
    assert proved(name, graph, 1, off).size == 800
