"""bitplex and bitdefect without their warm start, since a good start hides a bad bound."""

import functools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from kplexbench.catalog.resolve import load_graph
from kplexbench.graphs.graph import Graph
from kplexbench.solvers.execute import execute
from kplexbench.solvers.registry import find_solver
from kplexbench.solvers.spec import in_core
from tests.support.graphs import random_graph, small_graphs
from tests.support.oracle import optimum

pytestmark = pytest.mark.core

STRATEGIES = {"colouring", "large-classes", "pivoting", "lagrange"}
RULES = {
    *("root-filter", "narrowing", "look-ahead", "matchings", "slack-budget", "dominance", "pairs"),
    *("multiple-cover", "degree-bound"),
}
# (solver, strategy, the one rule that stays on)
ALONE = [
    ("bitplex", "colouring", ""),
    ("bitplex", "colouring", "look-ahead"),
    ("bitplex", "colouring", "matchings"),
    ("bitplex", "colouring", "root-filter"),
    ("bitplex", "colouring", "narrowing"),
    ("bitplex", "large-classes", ""),
    ("bitplex", "pivoting", ""),
    ("bitplex", "pivoting", "look-ahead"),
    ("bitplex", "pivoting", "slack-budget"),
    ("bitplex", "pivoting", "dominance"),
    ("bitplex", "pivoting", "pairs"),
    ("bitplex", "lagrange", ""),
    ("bitdefect", "colouring", ""),
    ("bitdefect", "colouring", "multiple-cover"),
    ("bitdefect", "colouring", "degree-bound"),
    ("bitdefect", "colouring", "degree-bound dominance"),
    ("bitdefect", "colouring", "root-filter"),
    ("bitdefect", "colouring", "narrowing"),
]
PUBLISHED = {"bitplex": "relaxpub-kplex", "bitdefect": "kdclub"}


def cold(name, *without):
    search = in_core(name, without=" ".join(["warm-start", *without]))
    return replace(find_solver(name), search=search)


def alone(name, strategy, rule):
    return cold(name, *(STRATEGIES | RULES) - {strategy, *rule.split()})


def assert_proves(solver, graph, k, size, **limits):
    record = execute(graph, solver, k, cutoff=100, **limits)
    assert (record.status, record.size) == ("optimal", size), (graph.name, k, record.message)
    return record


@functools.cache
def solved_by_published(name, n, density, seed, k):
    graph = random_graph(n, density, seed)
    record = execute(graph, find_solver(PUBLISHED[name]), k)
    assert record.status == "optimal"
    return graph, record.size


@pytest.mark.parametrize(("name", "strategy", "rule"), ALONE)
@settings(max_examples=25)
@given(graph=small_graphs())
def test_each_rule_alone_keeps_the_enumerated_optimum(name, strategy, rule, graph):
    solver = alone(name, strategy, rule)
    for k in (1, 2, 3, 5):
        assert_proves(solver, graph, k, optimum(graph, solver.problem, k))


@pytest.mark.parametrize(("name", "strategy", "rule"), ALONE)
def test_each_rule_alone_agrees_with_a_published_solver_on_deeper_trees(name, strategy, rule):
    for seed in range(24):
        k, density = 1 + seed % 6, (0.5, 0.7, 0.8, 0.9)[seed % 4]
        graph, size = solved_by_published(name, 26, density, seed, k)
        assert_proves(alone(name, strategy, rule), graph, k, size)


@pytest.mark.parametrize("n", [63, 65, 128, 129, 192, 193, 256, 257, 513])
@pytest.mark.parametrize(
    ("name", "strategy"), sorted({(name, strategy) for name, strategy, _ in ALONE})
)
def test_every_strategy_agrees_with_a_published_solver_at_every_width(name, strategy, n):
    solver = cold(name, *STRATEGIES - {strategy})
    for density, k in [(min(0.4, 45 / n), 2), (1 - 40 / n**2, 2)]:
        graph, size = solved_by_published(name, n, density, n, k)
        assert_proves(solver, graph, k, size, min_size=size - 2)


@pytest.mark.parametrize("name", PUBLISHED)
@pytest.mark.parametrize("threads", [1, 2, 5])
def test_the_optimum_depends_neither_on_threads_nor_on_how_tasks_split(name, threads):
    for seed in range(8):
        k = 2 + seed % 3
        graph, size = solved_by_published(name, 44, 0.7, seed, k)
        assert_proves(cold(name, "long-slices"), graph, k, size, threads=threads)
        assert_proves(find_solver(name), graph, k, size, threads=threads)


@pytest.mark.parametrize(("name", "k"), [("bitplex", 130), ("bitdefect", 130)])
def test_k_may_exceed_a_byte_counter(name, k):
    """The complement is two stars with k + 20 leaves each, so exactly their centres must go."""
    leaves = k + 20
    adjacent = ~np.eye(2 * leaves + 2, dtype=bool)
    adjacent[0, 2 : 2 + leaves] = adjacent[1, 2 + leaves :] = False
    graph = Graph.from_edges(len(adjacent), np.argwhere(np.triu(adjacent)))
    assert_proves(cold(name), graph, k, 2 * leaves, min_size=2 * leaves - 2)


@pytest.mark.parametrize(("name", "k", "size"), [("bitplex", 1, 400), ("bitdefect", 3, 403)])
def test_a_search_may_be_deeper_than_its_workspace(name, k, size):
    """The complement is a perfect matching on 800 vertices."""
    adjacent = np.ones((800, 800), dtype=bool)
    adjacent[np.arange(0, 800, 2), np.arange(1, 800, 2)] = False
    graph = Graph.from_edges(800, np.argwhere(np.triu(adjacent, 1)))
    solver = cold(name, "narrowing", *STRATEGIES - {"colouring"})
    assert_proves(solver, graph, k, size, min_size=size)


def test_trials_find_the_strategy_that_suits_the_graph():
    """Only the Lagrangian bound sees why this regular graph has no larger 6-plex."""
    record = assert_proves(find_solver("bitplex"), load_graph("hamming6-2"), 6, 52)
    assert record.nodes < 50_000


@pytest.mark.parametrize("name", PUBLISHED)
def test_one_thread_repeats_its_tree_exactly(name):
    graph = random_graph(90, 0.6, 1)
    first, second = (execute(graph, find_solver(name), 3) for _ in range(2))
    assert (first.nodes, first.vertices) == (second.nodes, second.vertices)
    assert first.stats["ticks"] == second.stats["ticks"] > 0
