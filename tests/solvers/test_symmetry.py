"""A false symmetry gives a wrong optimum that no other program could expose."""

import igraph
import networkx as nx
import numpy as np
import pytest

from kplexbench._core import orbits
from kplexbench._core.job import Job
from kplexbench.catalog.resolve import load_graph
from kplexbench.graphs.graph import Graph
from kplexbench.solvers.registry import find_solver
from tests.support.graphs import edges_of, random_graph, shuffled, symmetric_graph
from tests.support.oracle import optimum
from tests.support.solving import execute

pytestmark = pytest.mark.core

SOLVERS = ["bitplex", "bitdefect"]
AMPLE = 10**9


def without(name, *rules):
    return find_solver(name).configured({"without": "+".join(rules)})


def eager(name, *rules):
    return without(name, "warm-start", "patience", "eigenvalues", *rules)


def tops_by_bliss(graph, colours):
    n = graph.vertex_count
    generators = igraph.Graph(n, edges_of(graph).tolist()).automorphism_group(color=colours)
    moves = nx.empty_graph(n)
    moves.add_edges_from(pair for image in generators for pair in enumerate(image))
    top = {v: max(orbit) for orbit in nx.connected_components(moves) for v in orbit}
    return np.array([top[v] for v in range(n)])


def compare_with_bliss(graph, colours, ticks=AMPLE):
    """Fails on a false orbit, and tells whether the true ones were found whole."""
    found, _ = orbits.orbit_tops(Job(graph, 1), colours, ticks)
    true = tops_by_bliss(graph, colours)
    assert list(true[found]) == list(true), graph.name
    return found == list(true)


@pytest.mark.parametrize("n", [12, 40, 63, 64, 65, 128, 129, 256, 257, 513])
def test_orbits_are_those_of_bliss_or_now_and_then_finer(n):
    whole = []
    for seed in range(6 if n > 200 else 30):
        graph = symmetric_graph(n, seed)
        colours = [int(v < seed % 4) for v in range(graph.vertex_count)]
        whole.append(compare_with_bliss(graph, colours))
    assert sum(whole) >= 0.8 * len(whole)


@pytest.mark.parametrize("ticks", [0, 300, 3000, 30_000])
def test_a_search_that_gives_up_joins_no_false_pair(ticks):
    whole = [compare_with_bliss(symmetric_graph(36, seed), [0] * 36, ticks) for seed in range(30)]
    assert ticks or not all(whole)


def test_graphs_that_colour_refinement_cannot_tell_apart_stay_apart():
    """The rook's graph and Shrikhande's have the same parameters; regular graphs are rigid."""
    rook = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
    shrikhande = nx.Graph(
        ((x, y), ((x + dx) % 4, (y + dy) % 4))
        for x, y in rook
        for dx, dy in ((0, 1), (1, 0), (1, 1))
    )
    regular = [nx.random_regular_graph(3 + seed, 30, seed) for seed in range(4)]
    for each in nx.disjoint_union(rook, shrikhande), *regular:
        graph = Graph.from_edges(len(each), list(each.edges))
        assert compare_with_bliss(graph, [0] * len(each))


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize(("threads", "rules"), [(1, ()), (1, ("root-filter",)), (3, ())])
def test_orbital_branching_keeps_the_enumerated_optimum(name, threads, rules):
    solver, used = eager(name, *rules), 0
    for seed in range(90):
        graph = symmetric_graph(12 + seed % 5, seed)
        for k in (1, 2, 3, 4):
            record = execute(graph, solver, k, threads=threads)
            assert (record.status, record.size) == ("optimal", optimum(graph, solver.problem, k))
            used += record.stats.get("orbits", 0) < record.stats.get("reduced_vertices", 0)
    assert used > 100


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("threads", [1, 3])
def test_it_agrees_with_the_plain_search_on_deeper_trees(name, threads):
    for seed in range(60):
        graph, k = symmetric_graph(28 + seed % 9, seed), 1 + seed % 4
        plain = execute(graph, without(name, "symmetry", "eigenvalues"), k)
        for solver in eager(name), eager(name, "long-slices"), without(name, "warm-start"):
            record = execute(graph, solver, k, threads=threads)
            assert (record.status, record.size) == ("optimal", plain.size), graph.name


@pytest.mark.parametrize("n", [63, 65, 128, 129, 256, 257, 513])
@pytest.mark.parametrize(("name", "published"), [("bitplex", "kplext"), ("bitdefect", "kdclub")])
def test_it_agrees_with_a_published_solver_at_every_width(name, published, n):
    jumps = np.random.RandomState(n).choice(range(1, n // 2), 12, replace=False)
    graph = shuffled(Graph.from_edges(n, list(nx.circulant_graph(n, jumps.tolist()).edges)), n)
    record = execute(graph, eager(name, "handover"), 2)
    assert (record.status, record.size) == (
        "optimal",
        execute(graph, find_solver(published), 2).size,
    )
    assert record.stats["orbits"] == 1


@pytest.mark.parametrize(("name", "k", "size"), [("bitplex", 3, 16), ("bitdefect", 5, 10)])
def test_the_default_finds_the_symmetry_of_a_shuffled_graph(name, k, size):
    graph = shuffled(load_graph("johnson16-2-4"), 1)
    record = execute(graph, without(name, "eigenvalues"), k, cutoff=100)
    assert (record.status, record.size, record.stats["orbits"]) == ("optimal", size, 1)
    assert record.nodes < 100_000


@pytest.mark.parametrize("name", SOLVERS)
def test_a_graph_without_symmetry_keeps_its_tree_and_pays_little(name):
    graph = random_graph(140, 0.7, 1)
    plain, looking = (execute(graph, without(name, rule), 2) for rule in ("symmetry", "none"))
    assert plain.nodes == looking.nodes
    assert plain.stats["ticks"] < looking.stats["ticks"] < 1.01 * plain.stats["ticks"]
