"""The engine below the two-hop size, where the searches for small optima hand a dense core back."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kplexbench.solvers.registry import find_solver
from tests.support.bit_solvers import EAGER, PUBLISHED, both_solvers, proved
from tests.support.graphs import random_graph, side_by_side, small_graphs, symmetric_graph
from tests.support.oracle import optimum
from tests.support.solving import execute

pytestmark = pytest.mark.core

COLD = "handover+warm-start"
OFF = ["handover", COLD, f"handover+{EAGER}", f"{COLD}+patience+long-slices"]


def by_the_engine_alone(name, graph, k, without, **limits):
    solver = replace(find_solver(name).configured({"without": without}), two_hop=False)
    record = execute(graph, solver, k, cutoff=100, **limits)
    assert record.status == "optimal"
    return record.size


@both_solvers
@settings(max_examples=300)
@given(graph=small_graphs(13), k=st.integers(2, 9), without=st.sampled_from(OFF))
def test_it_finds_the_enumerated_optimum_of_any_size(name, graph, k, without):
    k *= 1 if name == "bitplex" else 3
    best = optimum(graph, find_solver(name).problem, k)
    assert by_the_engine_alone(name, graph, k, without) == best
    assert by_the_engine_alone(name, graph, k, without, min_size=best) == best


@pytest.mark.parametrize("k", [30, 60, 125, 140])
def test_a_defective_clique_may_miss_more_edges_than_there_are_vertices(k):
    for seed in range(10):
        graph = random_graph(28, 0.6, seed)
        size = proved("kdclub", graph, k).size
        assert proved("bitdefect", graph, k, "warm-start").size == size
        assert by_the_engine_alone("bitdefect", graph, k, COLD) == size


@pytest.mark.parametrize(("name", "k"), [("bitplex", 5), ("bitdefect", 16)])
def test_it_finds_an_optimum_in_two_parts(name, k):
    graph = side_by_side([random_graph(4, 1, 1), random_graph(9, 0, 1), random_graph(4, 1, 1)])
    assert by_the_engine_alone(name, graph, k, COLD) == 8


@both_solvers
@pytest.mark.parametrize(("n", "seeds"), [(40, 40), (70, 12), (135, 4), (265, 2), (520, 1)])
def test_it_agrees_with_the_search_on_lists_across_word_boundaries(name, n, seeds):
    for seed in range(seeds):
        graph, k = random_graph(n, 5 / n, seed), (4 if n > 200 else 5) + seed % 3
        k += name == "bitdefect"
        size = proved(PUBLISHED[name], graph, k).size
        for without in OFF[: 2 if n > 100 else 4]:
            assert by_the_engine_alone(name, graph, k, without, min_size=size) == size
        assert by_the_engine_alone(name, graph, k, COLD, threads=2) == size


@pytest.mark.parametrize(("name", "k"), [("bitplex", 9), ("bitdefect", 20)])
def test_symmetry_keeps_a_small_optimum(name, k):
    for seed in range(40):
        graph = symmetric_graph(24, seed)
        size = proved(name, graph, k, "handover").size
        assert by_the_engine_alone(name, graph, k, f"{COLD}+patience", min_size=size) == size


@pytest.mark.parametrize(
    ("name", "n", "density", "k"), [("bitplex", 100, 0.2, 12), ("bitdefect", 50, 0.8, 40)]
)
def test_a_dense_core_is_handed_back_and_takes_far_fewer_nodes(name, n, density, k):
    graph = random_graph(n, density, 77)
    lists, engine = proved(name, graph, k, "handover"), proved(name, graph, k)
    assert engine.size == lists.size == proved(name, graph, k, "warm-start").size
    assert 5 * engine.stats["small_optimum_nodes"] < lists.stats["small_optimum_nodes"]
    assert 2 * engine.nodes < lists.nodes
    assert proved(name, graph, k, min_size=lists.size).size == lists.size
    assert execute(graph, find_solver(name), k, min_size=lists.size + 1).status == "infeasible"


def test_a_core_that_came_back_is_not_handed_over_again():
    """Its density is enough for the one decision, and low enough for the other."""
    graph = random_graph(600, 0.04, 1)
    lists, engine = proved("bitplex", graph, 8, "handover"), proved("bitplex", graph, 8)
    assert engine.size == lists.size
    assert 5 * engine.stats["small_optimum_nodes"] < lists.stats["small_optimum_nodes"]


@pytest.mark.parametrize(
    ("name", "n", "density", "k"), [("bitplex", 400, 0.025, 7), ("bitdefect", 60, 0.3, 20)]
)
def test_a_thinner_core_is_not(name, n, density, k):
    graph = random_graph(n, density, 77)
    lists, default = proved(name, graph, k, "handover"), proved(name, graph, k)
    assert default.stats["small_optimum_nodes"] >= 0.9 * lists.stats["small_optimum_nodes"] > 0


def test_nor_is_a_core_of_many_components():
    graph = side_by_side([random_graph(20, 1, 1)] * 30)
    lists, default = proved("bitplex", graph, 60, "handover"), proved("bitplex", graph, 60)
    assert default.size == lists.size
    assert default.stats["small_optimum_nodes"] == lists.stats["small_optimum_nodes"] > 0
