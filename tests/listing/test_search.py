"""The compiled listing finds the very sets that plainer searches do."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from kplexbench._core import listing
from kplexbench._core.job import Job
from kplexbench.graphs.graph import Graph
from tests.support.graphs import edges_of, mesh_with_a_knot, random_graph, shuffled
from tests.support.oracle import maximal_solutions

pytestmark = pytest.mark.core

# The rules that are off, and the threads. Without long slices a task splits at every node.
SETTINGS = [("", 1), ("long-slices", 3), *((rule, 1) for rule in listing.RULES)]
each_problem = pytest.mark.parametrize("problem", ["kplex", "defective"])


def search(graph, problem, k, least, without="", threads=1, required=(), counting=False):
    job, received = Job(graph, k, threads=threads), []
    listing.list_maximal(
        job,
        received.append,
        defective=problem == "defective",
        least=least,
        most=graph.vertex_count,
        counting=counting,
        required=required,
        without=without,
    )
    return job, received


def listed(*question, **options):
    numbers = iter(np.frombuffer(b"".join(search(*question, **options)[1]), np.int32).tolist())
    return sorted(tuple(sorted(itertools.islice(numbers, size))) for size in numbers)


def counted(*question, **options):
    return sum(map(Counter, search(*question, **options, counting=True)[1]), Counter())


def small_cases(problem, count):
    random = np.random.RandomState(count)
    for seed in range(count):
        n, density = random.randint(2, 14), random.choice([0.1, 0.25, 0.4, 0.55, 0.7, 0.8, 0.9])
        k = random.randint(1, min(n, 6) + 1) if problem == "kplex" else random.randint(0, 9)
        graph = random_graph(n, density, seed)
        yield graph, k, maximal_solutions(graph, problem, k)


def grown(graph, problem, k):
    """The maximal solutions, by growing every solution one vertex at a time."""
    rows = [sum(1 << int(u) for u in graph.neighbours_of(v)) for v in range(graph.vertex_count)]
    everyone = (1 << graph.vertex_count) - 1

    def grow(members, inside):
        misses = [(inside & ~rows[v]).bit_count() for v in members]
        spare = k - 1 if problem == "kplex" else k - (sum(misses) - len(members)) // 2
        at_most = [everyone & ~inside] * (spare + 1)  # the vertices that miss so many members
        for v, missed in zip(members, misses, strict=True):
            full = problem == "kplex" and missed == k
            fewer = [0] * len(at_most) if full else [0, *at_most[:-1]]
            at_most = [own & rows[v] | less for own, less in zip(at_most, fewer, strict=True)]
        if not at_most[-1]:
            yield members
        later = at_most[-1] >> members[-1] << members[-1] if members else everyone
        while later:
            v = (later & -later).bit_length() - 1
            later &= later - 1
            yield from grow((*members, v), inside | 1 << v)

    return sorted(grow((), 0))


@each_problem
def test_every_minimum_size_gives_the_sets_of_enumeration(problem):
    for graph, k, expected in small_cases(problem, 150):
        for least in range(1, graph.vertex_count + 1):
            wanted = [solution for solution in expected if len(solution) >= least]
            for setting in SETTINGS:
                found = listed(graph, problem, k, least, *setting)
                assert found == wanted, (graph.name, k, least, setting)
            assert counted(graph, problem, k, least) == Counter(map(len, wanted))


@each_problem
def test_required_vertices_select_among_the_same_sets(problem):
    for place, (graph, k, expected) in enumerate(small_cases(problem, 100)):
        required = expected[place % len(expected)][: 1 + place % 3]
        for least, setting in itertools.product(range(1, graph.vertex_count + 1), SETTINGS):
            wanted = [s for s in expected if len(s) >= least and set(required) <= set(s)]
            found = listed(graph, problem, k, least, *setting, required=required)
            assert found == wanted, (graph.name, k, least, setting, required)


@each_problem
def test_the_largest_solution_with_required_vertices(problem):
    for place, (graph, k, expected) in enumerate(small_cases(problem, 300)):
        required = expected[place % len(expected)][: 1 + place % 3]
        holding = [s for s in expected if set(required) <= set(s)]
        for without, threads in SETTINGS:
            job = Job(graph, k, threads=threads)
            listing.solve(job, defective=problem == "defective", required=required, without=without)
            assert tuple(job.vertices) in holding, (graph.name, k, required, without)
            assert max(map(len, holding)) == job.size <= job.upper_bound


@each_problem
@pytest.mark.parametrize("n", [63, 65, 129, 193, 257, 513])
def test_sparse_subproblems_across_the_word_boundaries(problem, n):
    """A hub puts every vertex within two hops of every other."""
    spokes = [(0, v) for v in range(1, n)]
    graph = Graph.from_edges(n, [*edges_of(random_graph(n, 4 / n, n)), *spokes])
    k = 2 if problem == "kplex" else 1
    expected = grown(graph, problem, k)
    cases = [(2, SETTINGS[0]), *itertools.product((3, 4), SETTINGS)]
    for least, setting in cases if n < 200 else [(3, SETTINGS[0]), (4, SETTINGS[1])]:
        wanted = [solution for solution in expected if len(solution) >= least]
        assert listed(graph, problem, k, least, *setting) == wanted, (least, setting)
    assert listed(graph, problem, k, 3, required=[7]) == [s for s in expected if 7 in s]


@each_problem
@pytest.mark.parametrize("n", [64, 65, 127, 128, 129, 192, 256, 257, 513])
def test_dense_subproblems_across_the_word_boundaries(problem, n):
    """Vertices that are adjacent to all others are in every maximal solution."""
    small, k = random_graph(12, 0.6, n), 3
    names = np.random.RandomState(n).permutation(n)
    others = [(u, v) for v in range(12, n) for u in range(v)]
    graph = Graph.from_edges(n, names[np.concatenate([edges_of(small), others])])
    expected = [
        tuple(sorted(names[[*solution, *range(12, n)]].tolist()))
        for solution in maximal_solutions(small, problem, k)
    ]
    for least, setting in itertools.product((n - 10, n - 6), SETTINGS[: 1 if n > 200 else 3]):
        wanted = sorted(solution for solution in expected if len(solution) >= least)
        assert listed(graph, problem, k, least, *setting) == wanted, (least, setting)


@pytest.mark.parametrize(
    ("problem", "n", "density", "k", "least"),
    [
        ("kplex", 30, 0.5, 3, 5),
        ("kplex", 24, 0.3, 4, 6),
        ("kplex", 80, 0.25, 2, 4),
        ("defective", 30, 0.5, 3, 5),
        ("defective", 80, 0.2, 2, 4),
    ],
)
def test_deeper_trees(problem, n, density, k, least):
    graph = random_graph(n, density, 1)
    expected = grown(graph, problem, k)
    for size, setting in itertools.product(range(least, least + 3), SETTINGS):
        wanted = [solution for solution in expected if len(solution) >= size]
        assert listed(graph, problem, k, size, *setting) == wanted, (size, setting)


@pytest.mark.parametrize(("n", "density"), [(40, 0.8), (140, 0.4), (600, 0.1), (1500, 0.002)])
def test_cliques_are_those_of_networkx(n, density):
    graph = random_graph(n, density, 2)
    theirs = nx.empty_graph(n)
    theirs.add_edges_from(edges_of(graph).tolist())
    expected = sorted(tuple(sorted(clique)) for clique in nx.find_cliques(theirs))
    assert listed(graph, "kplex", 1, 1, threads=2) == expected
    assert listed(graph, "defective", 0, 1) == expected


@each_problem
def test_k_beyond_the_byte_counters(problem, k=130):
    """A clique and a lone vertex, which takes as many of the others as it may miss."""
    others = k if problem == "kplex" else k + 1
    graph = Graph.from_edges(others + 1, list(itertools.combinations(range(others), 2)))
    expected = sorted(itertools.combinations(range(others + 1), others))
    assert listed(graph, problem, k, others) == expected


@pytest.mark.parametrize("rule", listing.RULES)
def test_each_rule_does_something(rule):
    graph = random_graph(100, 0.3, 1)
    jobs = [search(graph, "kplex", 2, 7, off, counting=True)[0] for off in ("", rule)]
    assert jobs[0].nodes != jobs[1].nodes


@each_problem
def test_a_mesh_in_its_own_order_has_the_sets_of_a_shuffled_copy(problem):
    graph = mesh_with_a_knot(1)
    own = counted(graph, problem, 2, 4)
    assert own == counted(shuffled(graph, 1), problem, 2, 4)
    assert own.total() > graph.vertex_count
