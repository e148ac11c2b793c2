"""McClosky and Hicks: the compiled code against enumeration and the figures in plain sets."""

from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kplexbench._core.job import Job
from kplexbench.graphs.graph import Graph
from kplexbench.solvers.registry import find_bound, find_solver
from tests.support.graphs import graph_of, random_graph, small_graphs
from tests.support.oracle import optimum, solutions
from tests.support.solving import execute

pytestmark = pytest.mark.core

SEARCHES = ["basicplex", "kplex1a", "kplex1b", "kplex2"]
WIDE_CASES = [(65, 0.9, 2), (70, 0.5, 3), (100, 0.7, 5), (129, 0.1, 4), (130, 0.6, 1)]


def bound(name, graph, k, partial=()):
    return find_bound(name).evaluate(Job(graph, k), list(partial))


def neighbour_sets(graph):
    return [set(graph.neighbours_of(v).tolist()) for v in range(graph.vertex_count)]


def hamming(bits, distance):
    pairs = combinations(range(2**bits), 2)
    return Graph.from_edges(2**bits, [(u, v) for u, v in pairs if (u ^ v).bit_count() >= distance])


def printed_bounds(graph, k):
    """ICCH and FCCH, a vertex at a time as in Figures 1 and 2."""
    adjacent, classes = neighbour_sets(graph), []

    def accepts(part, v):
        grown = part | {v}
        return v not in part and all(len(adjacent[u] & grown) < k for u in grown)

    def charge(part):
        degrees = [len(adjacent[u] & part) for u in part]
        j = max((m for m in range(1, k) if sum(d >= m for d in degrees) >= k + m), default=0)
        return min(2 * k - 2 + k % 2, k + j, len(part))

    averages = []
    for passes in range(1, max(5 * graph.vertex_count, 1) + 1):
        for v in range(graph.vertex_count):
            if not any(accepts(part, v) for part in classes):
                classes.append(set())
            next(part for part in classes if accepts(part, v)).add(v)
        averages.append(Fraction(sum(map(charge, classes)), passes))
        if passes > 1 and averages[-1] >= averages[-2]:
            break
    return int(averages[0]), int(min(averages))


def printed_lbound(graph, k, roots):
    """Figure 4."""
    adjacent, everything = neighbour_sets(graph), set(range(graph.vertex_count))

    def halves(root):
        unreached, layer, sides, parity = everything - {root}, {root}, (set(), set()), 0
        while layer:
            sides[parity].update(layer)
            layer, parity = {v for v in unreached if layer - adjacent[v]}, 1 - parity
            if not layer and unreached:
                layer, parity = {min(unreached)}, 0
            unreached -= layer
        return sides

    def plexes(start):
        ranks = [lambda v: len(adjacent[v] & start), lambda v: len(adjacent[v]), int.__neg__, int]
        for rank in ranks:
            plex = set(start)
            for u, v in combinations(sorted(start), 2):
                if u in plex and v in plex and v not in adjacent[u]:
                    plex.remove(u if rank(v) >= rank(u) else v)
            for v in sorted(everything):
                grown = plex | {v}
                if all(len(grown - adjacent[u]) <= k for u in (v, *plex)):
                    plex = grown
            yield plex

    first = [plex for root in roots for half in halves(root) for plex in plexes(half)]
    kicked = [plex | {v for v in everything if len(plex - adjacent[v]) <= 1} for plex in first]
    return max(map(len, first + [plex for start in kicked for plex in plexes(start)]))


@given(small_graphs(), st.integers(1, 6), st.integers(0, 10**6))
def test_the_bounds_hold_for_any_partial_solution(graph, k, choice):
    masks, _ = solutions(graph, "kplex", k)
    partial = [v for v in range(graph.vertex_count) if masks[choice % len(masks)] >> v & 1][:3]
    best = optimum(graph, "kplex", k, containing=partial)
    assert best <= bound("fcch", graph, k, partial) <= bound("icch", graph, k, partial)


@settings(max_examples=50)
@given(small_graphs(14), st.integers(1, 5))
def test_the_bounds_are_those_of_the_figures(graph, k):
    assert (bound("icch", graph, k), bound("fcch", graph, k)) == printed_bounds(graph, k)


@pytest.mark.parametrize(("n", "density", "k"), WIDE_CASES)
def test_bounds_and_lb1_follow_the_figures_across_word_boundaries(n, density, k):
    graph = random_graph(n, density, seed=n)
    assert (bound("icch", graph, k), bound("fcch", graph, k)) == printed_bounds(graph, k)
    assert execute(graph, find_solver("lb1"), k).size == printed_lbound(graph, k, range(n // 40))


def test_a_class_refuses_the_neighbour_of_a_saturated_member():
    assert bound("icch", graph_of(3, "0-1 0-2"), 2) == 3


@settings(max_examples=40)
@given(small_graphs(14).filter(lambda graph: graph.vertex_count), st.integers(1, 4))
def test_lb1_and_lb2_are_the_heuristic_of_the_figure(graph, k):
    for name, roots in ("lb1", [0]), ("lb2", range(graph.vertex_count)):
        record = execute(graph, find_solver(name), k)
        assert record.verified
        assert record.size == printed_lbound(graph, k, roots)


@given(small_graphs(13), st.integers(1, 9))
def test_every_search_finds_the_optimum(graph, k):
    records = [execute(graph, find_solver(name), k) for name in SEARCHES]
    assert {(r.status, r.size) for r in records} == {("optimal", optimum(graph, "kplex", k))}


def test_basicplex_counts_the_nodes_of_table_5():
    assert execute(hamming(6, 4), find_solver("basicplex"), 2).nodes == 4709


@pytest.mark.parametrize(("k", "size", "nodes"), [(2, 6, 4526), (3, 8, 37113), (4, 10, 395729)])
def test_kplex2_comes_within_a_few_nodes_of_table_8(k, size, nodes):
    record = execute(hamming(6, 4), find_solver("kplex2"), k)
    assert record.size == size
    assert 0 <= record.nodes - nodes <= 10


@pytest.mark.parametrize("name", ["kplex1a", "kplex1b"])
def test_a_tight_root_bound_leaves_no_node(name):
    record = execute(hamming(6, 2), find_solver(name), 2)
    assert (record.status, record.size, record.nodes) == ("optimal", 32, 0)


@pytest.mark.parametrize("name", [*SEARCHES, "lb1", "lb2", "root-icch", "root-fcch"])
def test_a_matrix_beyond_the_memory_limit_is_a_memout(name):
    record = execute(graph_of(100_000, "0-1 1-2"), find_solver(name), 2, memory=2**26)
    assert record.status == "memout"
