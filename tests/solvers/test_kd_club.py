import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kplexbench._core import kd_club
from kplexbench._core.job import Job
from kplexbench.catalog.resolve import load_graph
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.reading import read_graph
from kplexbench.solvers.builtin.defective import SOLVERS
from kplexbench.solvers.registry import find_bound, find_solver
from tests.support.graphs import random_graph, small_graphs
from tests.support.oracle import optimum, solutions
from tests.support.reference import needs_reference, reference_graph_path
from tests.support.solving import execute

pytestmark = pytest.mark.core
each_solver = pytest.mark.parametrize("solver", SOLVERS, ids=lambda solver: solver.name)
HEURISTICS = ["none", "fastlb", "fastlb-dynamic"]


def adjacency(graph):
    return {v: set(graph.neighbours_of(v).tolist()) for v in range(graph.vertex_count)}


def members(mask):
    return [v for v in range(int(mask).bit_length()) if mask >> v & 1]


def bound(name, graph, k, partial):
    return find_bound(name).evaluate(Job(graph, k), partial)


def printed_club(adjacent, k, partial):
    """The paper's ColorBound and Extract, line by line."""
    budget = k - sum(v not in adjacent[u] for u, v in itertools.combinations(partial, 2))
    prices = []
    for cost in range(k + 1):
        layer = [
            v for v in adjacent if v not in partial and len(set(partial) - adjacent[v]) == cost
        ]
        colour = {}
        for v in sorted(layer):
            taken = {colour.get(u) for u in adjacent[v]}
            colour[v] = next(c for c in itertools.count() if c not in taken)
        prices += [cost + j // len(set(colour.values())) for j in range(len(layer))]
    return len(partial) + sum(total <= budget for total in itertools.accumulate(sorted(prices)))


def survivors(graph, k, size_to_beat, rules):
    job = Job(graph, k)
    job.seek_at_least(size_to_beat + 1)
    return {v: set(row) for v, row in kd_club.survivors(job, rules).items()}


@pytest.mark.parametrize(
    ("n", "missing", "k", "kdbb", "club", "best"),
    [
        pytest.param(7, "06 14 35", 1, 7, 5, 5, id="the paper's example"),
        pytest.param(7, "12 13 14 23 24 34", 2, 7, 6, 5, id="unequal classes"),
        pytest.param(5, "03 04 13 24", 1, 4, 4, 3, id="classes spanning layers"),
        pytest.param(5, "01 03 12 24", 1, 4, 3, 3, id="a colouring per layer"),
        pytest.param(5, "12 13 24 34", 1, 5, 4, 3, id="misses between classes"),
        pytest.param(5, "01 02 03 04", 2, 3, 3, 3, id="no free candidate"),
        pytest.param(5, "12 13 14", 2, 5, 5, 4, id="neither tight"),
    ],
)
def test_the_bounds_have_their_worked_values(n, missing, k, kdbb, club, best):
    pairs = itertools.combinations(range(n), 2)
    graph = Graph.from_edges(n, [(u, v) for u, v in pairs if f"{u}{v}" not in missing.split()])
    assert bound("kdbb", graph, k, [0]) == kdbb
    assert bound("club", graph, k, [0]) == club
    assert optimum(graph, "defective", k, containing=[0]) == best


@settings(max_examples=300)
@given(small_graphs(11), st.integers(0, 12), st.integers(0, 2**11))
def test_club_is_as_printed_and_lies_between_the_optimum_and_kdbb(graph, k, pick):
    masks, _ = solutions(graph, "defective", k)
    partial = members(masks[pick % len(masks)])
    club = bound("club", graph, k, partial)
    assert club == printed_club(adjacency(graph), k, partial)
    assert optimum(graph, "defective", k, partial) <= club <= bound("kdbb", graph, k, partial)


@pytest.mark.parametrize("rules", [[1], [2], [3], [4], [1, 3, 2, 3, 4, 3, 4]], ids=str)
@settings(max_examples=120)
@given(graph=small_graphs(11), k=st.integers(0, 4), slack=st.integers(0, 2))
def test_a_rule_keeps_every_larger_solution_with_all_its_edges(rules, graph, k, slack):
    masks, sizes = solutions(graph, "defective", k)
    size_to_beat = max(int(sizes.max()) - 1 - slack, 0)
    left, before = survivors(graph, k, size_to_beat, rules), adjacency(graph)
    for solution in map(members, masks[sizes > size_to_beat]):
        for v in solution:
            assert before[v].intersection(solution) <= left[v]


def with_clique(size, density, seed):
    noise = adjacency(random_graph(36, density, seed))
    edges = [(u, v) for u in noise for v in noise[u]]
    return Graph.from_edges(36, [*edges, *itertools.combinations(range(size), 2)])


@pytest.mark.parametrize("k", [1, 2, 3, 5])
@pytest.mark.parametrize("density", [0.2, 0.3, 0.4, 0.5, 0.55, 0.6, 0.65])
def test_outside_the_starting_clique_the_rules_leave_only_what_the_printed_ones_do(k, density):
    size = 7 + k
    graph = with_clique(size, density, seed=k)

    def outside(rules):
        left = survivors(graph, k, size, rules)
        vertices = [v for v in left if v >= size]
        return left, vertices, [(u, v) for v in vertices for u in left[v] if u < v]

    left, vertices, _ = outside([1])
    assert all(1 + len(left[v]) + k > size for v in vertices)
    left, _, edges = outside([2])
    assert all(2 + len(left[u] & left[v]) + k > size for u, v in edges)
    left, vertices, edges = outside([3, 4] * 8)
    assert all(printed_club(left, k, [v]) > size for v in vertices)
    assert all(printed_club(left, k, [u, v]) > size for u, v in edges)


def test_rules_3_and_4_see_through_a_bipartite_graph():
    graph = Graph.from_edges(20, list(itertools.product(range(10), range(10, 20))))
    assert len(survivors(graph, 1, 4, [1])) == 20
    assert survivors(graph, 1, 4, [3]) == {}
    three_parts = Graph.from_edges(18, [(u, v) for u in range(18) for v in range(u) if (u - v) % 3])
    assert survivors(three_parts, 1, 4, [2]) == adjacency(three_parts)
    assert not any(survivors(three_parts, 1, 4, [4]).values())


@each_solver
@settings(max_examples=100)
@given(small_graphs(), st.integers(0, 10), st.sampled_from(HEURISTICS), st.integers(0, 9))
def test_every_start_and_seed_leads_to_the_optimum(solver, graph, k, heuristic, seed):
    record = execute(graph, solver.configured({"heuristic": heuristic}), k, seed=seed)
    assert (record.status, record.size) == ("optimal", optimum(graph, "defective", k))


@pytest.mark.parametrize(("n", "density", "k"), [(70, 0.4, 3), (135, 0.25, 2), (270, 0.1, 1)])
def test_the_searches_agree_without_a_start_on_graphs_of_several_words(n, density, k):
    graph = random_graph(n, density, seed=n)
    records = [execute(graph, solver.configured({"heuristic": "none"}), k) for solver in SOLVERS]
    assert len({(record.status, record.size) for record in records}) == 1


def printed_fast_lb(adjacent, best, dynamic):
    for start, neighbours in adjacent.items():
        size, left = 1, {v for v in neighbours if len(adjacent[v]) >= best}
        while left:
            rank = {v: len(adjacent[v] & left if dynamic else adjacent[v]) for v in sorted(left)}
            size, left = size + 1, left & adjacent[max(rank, key=rank.get)]
        best = max(best, size) if len(adjacent[start]) >= best else best
    return best


@pytest.mark.parametrize("seed", range(12))
def test_the_start_is_the_clique_that_fast_lb_finds(seed):
    graph = random_graph(45, 0.3 + 0.05 * seed, seed)
    plain = printed_fast_lb(adjacency(graph), 0, dynamic=False)
    expected = [0, plain, printed_fast_lb(adjacency(graph), plain, dynamic=True)]
    solvers = [find_solver("madec").configured({"heuristic": name}) for name in HEURISTICS]
    assert [execute(graph, solver, 0).stats["start_size"] for solver in solvers] == expected


def test_the_seed_breaks_ties_reproducibly():
    graph, solver = random_graph(50, 0.6, seed=1), find_solver("kdclub")
    first, again, other = (execute(graph, solver, 3, seed=seed).nodes for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("name", "graph", "k", "released"),
    [
        ("kdclub", "johnson8-4-4", 3, 37_173),
        ("kdclub", "hamming6-4", 5, 100_039),
        ("kdbb", "johnson8-4-4", 1, 163_915),
        ("kdbb", "hamming6-2", 3, 145_967),
        ("madec", "hamming6-4", 5, 2_586_586),
    ],
)
def test_trees_are_about_as_large_as_those_of_the_released_programs(name, graph, k, released):
    assert execute(load_graph(graph), find_solver(name), k).nodes == pytest.approx(released, 0.25)


@needs_reference
def test_kdbb_reduces_a_graph_to_the_size_in_the_paper():
    graph = read_graph(reference_graph_path("socfb-Vassar85"))
    stats = execute(graph, find_solver("kdbb"), 3).stats
    assert (stats["reduced_vertices"], stats["reduced_edges"]) == (940, 22_547)


def long_path(n, *more_edges):
    return Graph.from_edges(n, [*itertools.pairwise(range(n)), *more_edges])


@each_solver
def test_only_the_reduced_graph_gets_a_matrix(solver):
    graph = long_path(50_000, *itertools.combinations(range(0, 80, 10), 2))
    record = execute(graph, solver, 2, memory=16 << 20)
    assert (record.status, record.size, record.stats["reduced_vertices"]) == ("optimal", 8, 8)
    assert execute(long_path(50_000), solver, 2, memory=16 << 20).status == "memout"


def test_hubs_neither_lose_a_solution_nor_need_a_matrix():
    spokes = [(hub, v) for hub in (0, 1) for v in range(2, 20_000)]
    graph = Graph.from_edges(20_000, [(0, 1), *spokes, (2, 3), (3, 4), (2, 4), (4, 5), (3, 5)])
    record = execute(graph, find_solver("kdclub"), 1, memory=16 << 20)
    assert (record.status, record.vertices) == ("optimal", [0, 1, 2, 3, 4, 5])
