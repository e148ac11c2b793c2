"""bitplex and bitdefect without their warm start, since a good start hides a bad bound."""

import functools
import re

import numpy as np
import pytest
from hypothesis import given, settings

from kplexbench._core import bitdefect, bitplex
from kplexbench._core.job import Job
from kplexbench.catalog.resolve import load_graph
from kplexbench.graphs.graph import Graph
from kplexbench.problems import PROBLEMS
from kplexbench.solvers.registry import find_solver
from tests.support.graphs import (
    edges_of,
    graph_of_near_twins,
    partite_graph,
    random_graph,
    small_graphs,
    with_twins,
)
from tests.support.oracle import optimum
from tests.support.solving import execute

pytestmark = pytest.mark.core

MODULES = {"bitplex": bitplex, "bitdefect": bitdefect}
WITHIN = {  # a rule that acts only inside another
    ("bitdefect", "dominance"): "degree-bound",
    **{(name, "dominated-roots"): "root-filter" for name in MODULES},
}


def strategies_of(name):
    return MODULES[name].STRATEGIES or [""]


def pruning_rules(name):
    others = {*MODULES[name].STRATEGIES, "warm-start", "hubs-first", "long-slices", "patience"}
    return [rule for rule in MODULES[name].RULES if rule not in others]


STRATEGIES = [(name, strategy) for name in MODULES for strategy in strategies_of(name)]
# (solver, strategy, the one rule that stays on)
ALONE = [(*pair, rule) for pair in STRATEGIES for rule in ["", *pruning_rules(pair[0])]]
PUBLISHED = {"bitplex": "relaxpub-kplex", "bitdefect": "kdclub"}


def cold(name, *without):
    return find_solver(name).configured({"without": "+".join(["warm-start", *without])})


def other_strategies(name, strategy):
    return sorted({*MODULES[name].STRATEGIES} - {strategy})


def alone(name, strategy, rule):
    off = {*pruning_rules(name)} - {rule, WITHIN.get((name, rule))}
    return cold(name, "patience", *other_strategies(name, strategy), *off)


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
        k, density = 1 + seed % 9, (0.5, 0.7, 0.8, 0.9)[seed % 4]
        graph, size = solved_by_published(name, 26, density, seed, k)
        assert_proves(alone(name, strategy, rule), graph, k, size)


@pytest.mark.parametrize("n", [63, 65, 128, 129, 192, 193, 256, 257, 513])
@pytest.mark.parametrize(("name", "strategy"), STRATEGIES)
def test_every_strategy_agrees_with_a_published_solver_at_every_width(name, strategy, n):
    solver = cold(name, *other_strategies(name, strategy))
    for density, k in [(min(0.4, 45 / n), 2), (1 - 40 / n**2, 2)]:
        graph, size = solved_by_published(name, n, density, n, k)
        assert_proves(solver, graph, k, size, min_size=size - 2)


@pytest.mark.parametrize("n", [60, 70, 130, 200, 256, 280])
def test_wide_and_fixed_nodes_decide_alike(n):
    """Each kind inherits its degrees, and makes its tallies, by code of its own."""
    others = [*other_strategies("bitplex", "pivoting"), "symmetry", "eigenvalues"]
    graph, size = solved_by_published("bitplex", n, 0.5 - n / 800, n, 3)
    inherited, fresh = (
        assert_proves(cold("bitplex", *others, *off), graph, 3, size, min_size=size)
        for off in ([], ["narrowing"])
    )
    assert inherited.nodes == fresh.nodes > 0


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
    solver = cold(name, "narrowing", *other_strategies(name, "colouring"))
    assert_proves(solver, graph, k, size, min_size=size)


def graph_with_conflicts(seed):
    n, density = [(50, 0.9), (66, 0.8), (130, 0.55)][seed % 3]
    return random_graph(n, density, seed)


@pytest.mark.parametrize("without", [(), ("narrowing",)], ids=["fixed", "wide"])
def test_conflicts_spare_no_vertex_that_a_largest_clique_needs(without):
    solver = cold("bitplex", *other_strategies("bitplex", "colouring"), *without)
    for seed in range(36):
        graph = graph_with_conflicts(seed)
        size = execute(graph, cold("bitdefect", "conflicts"), 0).size
        assert_proves(solver, graph, 1, size)
        assert_proves(solver, graph, 1, size, min_size=size)


@pytest.mark.parametrize("without", [(), ("narrowing",)], ids=["fixed", "wide"])
def test_conflicts_spare_no_vertex_that_a_largest_defective_clique_needs(without):
    solver, spared = cold("bitdefect", *without), 0
    for seed in range(36):
        graph, k = graph_with_conflicts(seed), 1 + seed % 4
        plain = execute(graph, cold("bitdefect", "conflicts", *without), k)
        spared += assert_proves(solver, graph, k, plain.size).nodes < plain.nodes
        assert_proves(solver, graph, k, plain.size, min_size=plain.size)
    assert spared > 18


@pytest.mark.parametrize("without", [(), ("narrowing",), ("conflicts",)], ids="+".join)
@pytest.mark.parametrize(
    ("parts", "size", "density"),
    [(9, 5, 0.69), (11, 6, 0.7), (10, 13, 0.55), (7, 37, 0.28), (6, 86, 0.155)],
)
def test_tight_classes_keep_the_largest_clique(parts, size, density, without):
    """At these densities, some graphs have a clique that meets every part and some do not."""
    others = [*other_strategies("bitplex", "colouring"), *without]
    changed = 0
    for seed in range(6):
        graph = partite_graph(parts, size, density, seed)
        largest = execute(graph, cold("bitdefect", "conflicts"), 0).size
        ticks = assert_proves(cold("bitplex", *others), graph, 1, largest).stats["ticks"]
        plain = execute(graph, cold("bitplex", "tight-classes", *others), 1)
        changed += ticks != plain.stats["ticks"]
        assert_proves(cold("bitplex", *others), graph, 1, largest, min_size=largest)
    assert changed


@pytest.mark.parametrize(("name", "strategy"), STRATEGIES)
def test_replacing_keeps_the_optimum_among_near_twins(name, strategy):
    solver, plain, spared = alone(name, strategy, "replacing"), alone(name, strategy, ""), 0
    for seed in range(150):
        graph, k = graph_of_near_twins(14 + seed % 3 * 25, seed), 1 + seed % 5
        whole = execute(graph, plain, k)
        if graph.vertex_count == 14:
            assert whole.size == optimum(graph, solver.problem, k)
        spared += assert_proves(solver, graph, k, whole.size).nodes < whole.nodes
        assert_proves(solver, graph, k, whole.size, min_size=whole.size)
    assert spared > 15


@pytest.mark.parametrize("n", [65, 129, 257, 513])
@pytest.mark.parametrize("name", MODULES)
def test_replacing_keeps_the_optimum_at_every_width(name, n):
    graph = graph_of_near_twins(n, n)
    size = execute(graph, find_solver(name).configured({"without": "replacing"}), 2).size
    assert_proves(cold(name), graph, 2, size, min_size=size)


@pytest.mark.parametrize(("name", "k"), [("bitplex", 1), ("bitdefect", 0), ("bitdefect", 2)])
def test_the_order_of_a_partition_keeps_the_optimum(name, k):
    reordered = 0
    for seed in range(20):
        graph = partite_graph(8 + seed % 5, 4 + seed % 3, 0.75 + seed % 4 / 20, seed)
        plain = execute(graph, cold(name, "partition-order"), k)
        reordered += assert_proves(cold(name), graph, k, plain.size).nodes != plain.nodes
    assert reordered > 10


def test_counts_may_exceed_a_tally():
    """The complement is two stars with k + 20 leaves each, as above, and k is beyond 255."""
    k, leaves = 270, 290
    adjacent = ~np.eye(2 * leaves + 2, dtype=bool)
    adjacent[0, 2 : 2 + leaves] = adjacent[1, 2 + leaves :] = False
    graph = Graph.from_edges(len(adjacent), np.argwhere(np.triu(adjacent)))
    solver = cold("bitplex", "dominance", *other_strategies("bitplex", "pivoting"))
    assert_proves(solver, graph, k, 2 * leaves, min_size=2 * k)


def test_trials_find_the_strategy_that_suits_the_graph():
    """Only the Lagrangian bound sees why this regular graph has no larger 6-plex."""
    solver = find_solver("bitplex").configured({"without": "symmetry+eigenvalues"})
    record = assert_proves(solver, load_graph("hamming6-2"), 6, 52)
    assert record.nodes < 50_000


@pytest.mark.parametrize("name", PUBLISHED)
def test_one_thread_repeats_its_tree_exactly(name):
    graph = random_graph(90, 0.6, 1)
    first, second = (execute(graph, find_solver(name), 3) for _ in range(2))
    assert (first.nodes, first.vertices) == (second.nodes, second.vertices)
    assert first.stats["ticks"] == second.stats["ticks"] > 0


@functools.cache
def ticks(name, without, figure="ticks"):
    found = []
    cases = [(70, 0.5, 2), (50, 0.7, 4), (40, 0.97, 3), (300, 0.02, 3)]
    graphs = [(random_graph(n, density, 1), k) for n, density, k in cases]
    graphs += [(with_twins(random_graph(30, 0.5, 1)), 2), (partite_graph(16, 6, 0.8, 1), 1)]
    graphs += [(load_graph("johnson8-4-4"), 3), (load_graph("hamming6-2"), 10)]
    planted = [edges_of(random_graph(*each, 1)) for each in [(120, 0.2), (12, 1)]]
    graphs += [(partite_graph(2, 20, 0.5, 1), 2), (Graph.from_edges(120, np.vstack(planted)), 1)]
    for graph, k in [*graphs, (random_graph(80, 0.7, 1), 2), (random_graph(56, 0.75, 1), 3)]:
        job = Job(graph, k)
        job.seek_at_least(PROBLEMS[find_solver(name).problem].two_hop_size(k))
        stats = MODULES[name].solve(job, without)
        found += [stats[figure]]
        found += [size for _, size in job.improvements]
    return found


@pytest.mark.parametrize(
    ("name", "rule"), [(name, rule) for name in MODULES for rule in MODULES[name].RULES]
)
def test_every_declared_rule_does_something_in_its_solver(name, rule):
    assert re.fullmatch("[a-z]+(-[a-z]+)*", rule)
    # These act before any tick is counted.
    figure = "reduced_vertices" if rule in ("sifting", "two-mode", "root-colours") else "ticks"
    others = {
        "sifting": ["patience+root-colours+"],
        "root-colours": ["patience+sifting+"],
        "dominated-roots": ["warm-start+patience+"],
        "eigenvalues": ["warm-start+", "patience+", ""],
    }.get(rule, ["warm-start+", ""])
    assert any(
        ticks(name, other + rule, figure) != ticks(name, other[:-1], figure) for other in others
    )


@pytest.mark.parametrize(
    ("name", "without", "message"),
    [
        ("bitplex", "multiple-cover", "unknown rule 'multiple-cover'; the rules are warm-start, "),
        ("bitdefect", "narrowing+matchings", "unknown rule 'matchings'"),
        ("bitplex", "matchings dominance", "unknown rule 'matchings dominance'"),
        ("bitplex", "matchings+", "unknown rule ''"),
        ("bitplex", "+".join(bitplex.STRATEGIES), "no strategy is left"),
    ],
)
def test_bad_rules_are_refused(name, without, message):
    with pytest.raises(ValueError, match=message):
        MODULES[name].solve(Job(random_graph(10, 0.5, 1), 2), without)


def test_neither_order_nor_repeats_matter_among_rules():
    assert ticks("bitplex", "dominance+narrowing+dominance") == ticks(
        "bitplex", "narrowing+dominance"
    )
