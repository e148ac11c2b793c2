"""The engine's tabu search, through tabudefect and through the default solvers' first solutions."""

import numpy as np
import pytest

from kplexbench.graphs.graph import Graph
from kplexbench.solvers.registry import find_solver
from tests.support.graphs import edges_of, random_graph
from tests.support.oracle import optimum
from tests.support.solving import execute

pytestmark = pytest.mark.core


def tabu(**parameters):
    return find_solver("tabudefect").configured(parameters)


@pytest.mark.parametrize("k", [0, 1, 3, 8, 30])
def test_it_nearly_always_finds_the_enumerated_optimum_and_never_bounds_below_it(k):
    found = 0
    for seed in range(40):
        graph = random_graph(14, 0.1 + seed % 8 / 9, seed)
        record, best = execute(graph, tabu(steps=3000), k), optimum(graph, "defective", k)
        assert record.verified and record.size <= best <= record.upper_bound
        found += record.size == best
    assert found >= 38


@pytest.mark.parametrize("n", [63, 65, 128, 129, 255, 256, 257, 513])
def test_it_reaches_the_optimum_at_every_width(n):
    graph = random_graph(n, 0.4, n)
    best = execute(graph, find_solver("bitdefect"), 3).size
    record = execute(graph, tabu(target=best, steps=2_000_000), 3)
    assert (record.verified, record.size) == (True, best)
    assert record.stats["steps"] < 2_000_000


def test_it_finds_a_dense_spot_that_peeling_misses_in_a_sparse_graph():
    random = np.random.RandomState(1)
    spot = random.choice(20_000, 12, replace=False)[edges_of(random_graph(12, 1, 0))[3:]]
    graph = Graph.from_edges(
        20_000, np.concatenate([random.randint(20_000, size=(250_000, 2)), spot])
    )
    assert execute(graph, tabu(target=12, steps=2_000_000), 3).size == 12


def test_a_seed_and_a_number_of_steps_repeat_a_run():
    graph = random_graph(300, 0.9, 1)
    first, again, other = (execute(graph, tabu(steps=20_000), 5, seed=seed) for seed in (1, 1, 2))
    assert first.vertices == again.vertices != other.vertices
    assert first.stats["steps"] == 20_000


@pytest.mark.parametrize(("name", "k"), [("bitplex", 2), ("bitdefect", 4)])
def test_a_long_search_keeps_its_optimum_beside_the_search_for_cliques(name, k):
    """The clique's vertices have the lowest degrees, so the local search is drawn elsewhere."""
    for seed in range(3):
        edges = edges_of(random_graph(190, 0.62, seed))
        kept = (edges[:, 0] >= 24) | (np.arange(len(edges)) % 2 == 0)
        graph = Graph.from_edges(
            190, np.concatenate([edges[kept], edges_of(random_graph(24, 1, 0))])
        )
        record = execute(graph, find_solver(name), k, threads=1 + seed % 2)
        cold = execute(graph, find_solver(name).configured({"without": "warm-start"}), k)
        assert (record.status, record.size) == ("optimal", cold.size) and record.size >= 24
