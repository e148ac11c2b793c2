"""The bounds of the RelaxPUB paper, as numbers and under a budget."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kplexbench._core.job import Job
from kplexbench.graphs.graph import Graph
from kplexbench.solvers.builtin.hosts import HOST_BOUNDS
from kplexbench.solvers.spec import in_core
from tests.support.graphs import graph_of, random_graph, small_graphs
from tests.support.oracle import optimum
from tests.support.solving import find_violation

pytestmark = pytest.mark.core

branching_set = in_core("bounds", "branching_set")
BY_NAME = {bound.name: bound for bound in HOST_BOUNDS}
each_bound = pytest.mark.parametrize("bound", HOST_BOUNDS, ids=lambda bound: bound.name)

PUBLISHED = ("gcb", "tisub", "relaxgcb", "pub", "disepub", "gcbpub", "norules", "relaxpub")
EXAMPLES = {
    "figure 1": (
        12,
        "1-6 1-7 2-4 2-5 3-4 3-5 3-8 6-7 9-10 9-11 10-11 1-9 3-9 6-9 8-9 "
        "1-10 2-10 6-10 7-10 1-11 2-11 3-11 7-11",
        4,
        [9, 10, 11],
        (11, 9, 6, 10, 10, 10, 10, 6),
    ),
    "figure 2a": (6, "0-1 0-2 0-3 0-4 0-5 1-4 2-4 3-4 4-5", 2, [0], (4, 4, 4, 6, 6, 4, 4, 4)),
    "figure 2b": (6, "0-1 1-2 1-3 1-4 2-4 2-5 3-4 3-5 4-5", 2, [0], (6, 4, 4, 3, 3, 3, 3, 3)),
    "each refinement gains": (
        10,
        "0-1 0-2 0-3 0-5 0-6 0-7 0-8 0-9 1-2 1-3 1-4 1-5 1-6 1-7 2-5 2-6 2-8 2-9 "
        "3-4 3-5 3-7 3-8 3-9 4-5 4-6 5-6 5-7 6-7 7-9",
        3,
        [0, 1, 2],
        (10, 9, 8, 10, 9, 9, 8, 7),
    ),
    "combining loses": (7, "0-1 0-6 1-2 1-6 2-3 2-5 2-6", 3, [0, 1], (7, 4, 4, 5, 5, 5, 5, 5)),
}


def value(name, graph, k, members):
    return BY_NAME[name].evaluate(Job(graph, k), members)


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_worked_examples_have_their_values(example):
    n, edges, k, members, expected = EXAMPLES[example]
    graph = graph_of(n, edges)
    if example == "figure 1":  # it numbers from 1
        graph = Graph(graph.offsets[1:], graph.neighbours - 1, range(1, n))
        members = [v - 1 for v in members]
    assert tuple(value(name, graph, k, members) for name in PUBLISHED) == expected


def fits(graph, k, members, v):
    return v not in members and find_violation(graph, "kplex", k, [*members, v]) is None


def random_members(graph, k, rng):
    members, wanted = [], rng.randint(0, 5)
    for v in rng.sample(range(graph.vertex_count), graph.vertex_count):
        if len(members) < wanted and fits(graph, k, members, v):
            members.append(v)
    return members


@each_bound
@settings(max_examples=120)
@given(small_graphs(11), st.integers(1, 6), st.integers(0, 10**6))
def test_no_k_plex_with_the_members_exceeds_the_bound(bound, graph, k, seed):
    members = random_members(graph, k, random.Random(seed))
    best = optimum(graph, "kplex", k, containing=members)
    assert best <= value(bound.name, graph, k, members) <= graph.vertex_count


@each_bound
@settings(max_examples=80)
@given(small_graphs(11), st.integers(1, 6), st.integers(0, 10**6))
def test_what_a_budget_covers_gives_no_more_than_the_budget(bound, graph, k, seed):
    rng = random.Random(seed)
    members = random_members(graph, k, rng)
    candidates = [v for v in range(graph.vertex_count) if fits(graph, k, members, v)]
    order = rng.sample(candidates, max(0, len(candidates) - rng.randint(0, 2)))
    for budget in range(len(order) + 1):
        branches = branching_set(Job(graph, k), bound.load(), members, order, budget)
        covered = set(order) - set(branches)
        assert len(covered) + len(branches) == len(order)
        assert len(covered) >= budget
        assert optimum(graph, "kplex", k, members, covered) <= len(members) + budget


def described_value(name, graph, k, members):
    """The paper's Algorithms 1 to 4 on Python sets, for graphs that enumeration cannot solve."""
    near = [set(graph.neighbours_of(v).tolist()) for v in range(graph.vertex_count)]
    slack = [k - len(set(members) - near[v]) for v in range(graph.vertex_count)]

    def colour_class(left):
        taken = set()
        for v in left:
            taken |= set() if near[v] & taken else {v}
        if name in ("gcb", "gcbpub"):
            return taken, min(len(taken), k)
        cost = max(h for h in range(1, k + 1) if sum(slack[v] >= h for v in taken) >= h)
        if name in ("relaxgcb", "relaxpub"):
            marked = {v for v in taken if slack[v] > cost}
            for v in left:
                if v not in taken and len(grown := marked | {v} | near[v] & taken) <= cost:
                    taken, marked = taken | {v}, grown
            for v in left:
                taken |= {v} if len(near[v] & taken) + slack[v] <= cost else set()
        return taken, cost

    total, left = len(members), [v for v in range(len(near)) if fits(graph, k, members, v)]
    while left:
        missed = [(set(left) - near[u], slack[u]) for u in sorted(members)]
        classes = [(vertices, min(len(vertices), most)) for vertices, most in missed if vertices]
        if name not in ("pub", "disepub"):
            classes = [*(classes if name.endswith(("pub", "rules")) else []), colour_class(left)]
        if name == "pub":
            classes = classes[:1]
        taken, cost = max(
            classes, key=lambda c: (len(c[0]) / c[1], len(c[0])), default=(set(left), len(left))
        )
        total, left = total + cost, [v for v in left if v not in taken]
    return total


@pytest.mark.parametrize("n", [30, 63, 64, 65, 129, 200])
def test_the_bounds_are_the_papers_across_word_boundaries(n):
    for k, density in [(2, 0.8), (4, 0.6), (9, 0.3)]:
        graph = random_graph(n, density, seed=k)
        members = random_members(graph, k, random.Random(n + k))
        for name in PUBLISHED:
            assert value(name, graph, k, members) == described_value(name, graph, k, members), name


@pytest.mark.parametrize("members", [[0, 1, 2], [0, 0], [3], [-1]])
def test_members_that_are_no_k_plex_are_refused(members):
    with pytest.raises(ValueError, match="no k-plex"):
        value("relaxpub", graph_of(3, ""), 2, members)
