"""What every registered solver owes its users. A new solver joins by being registered."""

import functools
import itertools
import json
import math
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from kplexbench import _core
from kplexbench.catalog.generators import generate, graph_of_matrix
from kplexbench.catalog.published import known_value
from kplexbench.graphs.io.reading import read_graph
from kplexbench.problems import PROBLEMS
from kplexbench.solvers.execute import Interrupted
from kplexbench.solvers.registry import DEFAULT_SOLVERS, all_solvers, find_solver
from tests.support.graphs import graph_of, random_graph, small_graphs
from tests.support.oracle import optimum
from tests.support.reference import needs_reference, reference_graph_path
from tests.support.solving import execute

pytestmark = pytest.mark.core


def each(*kinds, problem=None):
    solvers = [s for s in all_solvers() if s.kind in kinds and problem in (None, s.problem)]
    return pytest.mark.parametrize("solver", solvers, ids=lambda solver: solver.name)


def run(graph, solver, k, **limits):
    if solver.open_ended:
        solver = solver.configured({"steps": 300})
    return execute(graph, solver, k, **limits)


KS = {"kplex": (1, 2, 3, 4, 5, 6, 8, 13), "defective": (0, 1, 2, 3, 5, 8, 13, 21, 70)}


def assert_proves(record, size):
    found = record.status, record.size, record.upper_bound, len(record.vertices), record.verified
    assert found == ("optimal", size, size, size, True), (record.instance, record.k, record.message)


def assert_brackets(record, size):
    assert record.verified, record.message
    assert len(record.vertices) == record.size <= size <= record.upper_bound, record.k
    assert record.status != "optimal" or record.size == size


@each("exact")
@settings(max_examples=40)
@given(graph=small_graphs())
def test_an_exact_solver_finds_the_optimum_however_small(solver, graph):
    for k in KS[solver.problem]:
        assert_proves(run(graph, solver, k), optimum(graph, solver.problem, k))


@each("exact")
@settings(max_examples=12)
@given(graph=small_graphs())
def test_a_minimum_size_gives_the_optimum_or_infeasible(solver, graph):
    for k in KS[solver.problem][1:5]:
        best = optimum(graph, solver.problem, k)
        for given_size, size in (("paper", PROBLEMS[solver.problem].two_hop_size(k)), (best, best)):
            record = run(graph, solver, k, min_size=given_size)
            assert record.min_size == size
            if best >= size:
                assert_proves(record, best)
            else:
                assert record.status == "infeasible"
                assert_brackets(record, best)


@each("heuristic", "bound")
@settings(max_examples=25)
@given(graph=small_graphs())
def test_heuristics_and_bounds_stay_on_their_side_of_the_optimum(solver, graph):
    for k in KS[solver.problem]:
        record = run(graph, solver, k)
        assert record.status in ("feasible", "optimal")
        assert_brackets(record, optimum(graph, solver.problem, k))


@each("exact", problem="kplex")
def test_k_plexes_that_trip_released_programs(solver):
    assert_proves(run(graph_of(8, "0-1 1-3 2-6 4-7"), solver, 4), 5)  # not the floor 2k − 2
    assert_proves(run(graph_of(9, "0-8 1-5 1-6 3-6 6-7"), solver, 5), 6)  # disconnected
    skipped_root = graph_of(8, "0-1 0-3 0-4 0-5 0-7 1-2 1-3 1-4 1-5 1-7 2-3 2-7 3-6 5-6 6-7")
    assert run(skipped_root, solver, 2).vertices == [0, 1, 2, 3, 7]


DEFECTIVE_OPTIMA = {  # at k = 0, 1, 2, 3, 5, 9, 10
    (6, ""): (1, 2, 2, 3, 3, 4, 5),
    (6, "0-1 1-2 2-3 3-4 4-5"): (2, 3, 3, 4, 4, 5, 6),
    (6, "0-1 1-2 0-2 3-4 4-5 3-5"): (3, 3, 3, 4, 4, 6, 6),
    (6, "0-1 0-2 0-3 1-2 1-3 2-3"): (4, 4, 4, 4, 5, 6, 6),
    (6, "0-3 0-4 0-5 1-3 1-4 1-5 2-3 2-4 2-5"): (2, 3, 4, 4, 5, 6, 6),
    (10, "0-1 1-2 2-3 3-4 4-0 0-5 1-6 2-7 3-8 4-9 5-7 7-9 9-6 6-8 8-5"): (2, 3, 3, 4, 5, 6, 6),
}


@each("exact", problem="defective")
def test_defective_cliques_need_not_be_connected(solver):
    for description, sizes in DEFECTIVE_OPTIMA.items():
        for k, size in zip((0, 1, 2, 3, 5, 9, 10), sizes, strict=True):
            assert_proves(run(graph_of(*description), solver, k), size)


@each("exact", "heuristic", "bound")
def test_any_k_and_the_empty_graph_are_answered(solver):
    assert_proves(run(graph_of(0, ""), solver, PROBLEMS[solver.problem].smallest_k), 0)
    assert_proves(run(graph_of(5, "0-1"), solver, 10**30), 5)


# Each solver that is held to one of these is also a check on it.
SECOND_OPINIONS = {"kplex": "relaxpub-kplex", "defective": "kdclub"}
# Budgets are in nodes, so that a busy machine weakens no test.
NODES_TO_FINISH = 250_000
NODES_OF_A_SLOW_SEARCH = 10


def run_within(nodes, graph, solver, k):
    """An exact solver is stopped soon after it has spent these nodes, and never before."""

    def watch(job):
        if solver.exact and job.nodes >= nodes:
            job.request_stop()

    return run(graph, solver, k, watch=watch)


def assert_answers(graph, solver, k, best, too_slow_from):
    """Every exact solver must finish, but those that `too_slow_from` names from some size on."""
    excused = graph.vertex_count >= too_slow_from.get(solver.name, math.inf)
    record = run_within(NODES_OF_A_SLOW_SEARCH if excused else NODES_TO_FINISH, graph, solver, k)
    assert_brackets(record, best)
    if excused:
        assert record.size > k
        assert record.status == "optimal" or record.nodes >= NODES_OF_A_SLOW_SEARCH
    elif solver.exact:
        assert_proves(record, best)
        assert record.nodes <= NODES_TO_FINISH
    return record


@functools.cache
def agreed_optimum(graph, problem, k):
    record = run(graph, find_solver(SECOND_OPINIONS[problem]), k)
    assert record.status == "optimal"
    return record.size


WIDE = {64: 50, 65: 50, 129: 25, 257: 15, 513: 8}  # vertices: percent of the pairs that are edges
SLOW_ON_WIDE = {"kplex1a": 513, "kplex1b": 257, "madec": 513}
# The other bounds of the papers say nothing until a solution has members.
COLOURING_BOUNDS = {
    "gcb",
    "tisub",
    "relaxgcb",
    "gcbpub",
    "norules",
    "relaxpub",
    "icch",
    "fcch",
    "club",
}


@functools.cache
def wide_graph(n):
    return generate(f"random {n} {WIDE[n]} {n}")


@each("exact", "heuristic", "bound")
def test_solvers_agree_across_word_boundaries(solver):
    k = PROBLEMS[solver.problem].smallest_k + 1
    for graph in map(wide_graph, WIDE):
        best = agreed_optimum(graph, solver.problem, k)
        record = assert_answers(graph, solver, k, best, SLOW_ON_WIDE)
        assert solver.kind != "heuristic" or record.size > k
        assert solver.bound not in COLOURING_BOUNDS or record.upper_bound < graph.vertex_count


@functools.cache
def joined_to_a_clique(core, n):
    """`core` on vertices at the ends of words, in a graph whose other pairs are all edges."""
    edges_of_words = (0, 31, 32, 63, 64, 127, 128, 255, 256, 511, 512)
    places = list(dict.fromkeys([*(v for v in edges_of_words if v < n), *range(n - 1, 0, -1)]))
    places = np.array(places[: core.vertex_count])
    adjacent = ~np.eye(n, dtype=bool)
    adjacent[np.ix_(places, places)] = False
    for v, place in enumerate(places):
        adjacent[place, places[core.neighbours_of(v)]] = True
    return graph_of_matrix(adjacent)


CORE = random_graph(14, 0.55, 3)
SLOW_ON_JOINED = {"basicplex": 65, "kplex1a": 129, "kplex1b": 129, "kplex2": 513, "maplex": 513}


@each("exact", "heuristic", "bound")
def test_solutions_may_span_several_words(solver):
    """No reduction shrinks these graphs, and enumerating the core gives their optimum."""
    k = 3
    for n in (65, 129, 257, 513):
        best = optimum(CORE, solver.problem, k) + n - CORE.vertex_count
        record = assert_answers(joined_to_a_clique(CORE, n), solver, k, best, SLOW_ON_JOINED)
        assert solver.kind != "heuristic" or record.size >= n - CORE.vertex_count


def give_up(job):
    """Gives up as a search that ran out of time does, with nothing found and nothing proved."""
    job.request_stop()
    return find_solver("kplex2").search(job)


@pytest.mark.parametrize("name", ["kplex2", "basicplex", "lb1"])
@pytest.mark.parametrize(
    "check", [test_solvers_agree_across_word_boundaries, test_solutions_may_span_several_words]
)
def test_a_search_that_does_nothing_fails_both_checks(check, name):
    with pytest.raises(AssertionError):
        check(replace(find_solver(name), search=give_up))


@functools.cache
def hard_graph():
    """Beyond every solver, and with a hidden 3-plex of 40 that misses 40 edges."""
    return generate("planted 300 90 40 1")


@each("exact", "heuristic")
def test_a_stopped_run_keeps_a_solution_and_a_true_bound(solver):
    k = 3 if solver.problem == "kplex" else 40
    for cutoff in (1e-6, 0.02):
        record = execute(hard_graph(), solver, k, cutoff=cutoff)
        assert record.status in (("timeout",) if solver.exact else ("feasible", "timeout"))
        assert record.verified
        assert len(record.vertices) == record.size
        assert 40 <= record.upper_bound <= 300


@pytest.mark.parametrize("name", [*DEFAULT_SOLVERS.values(), *SECOND_OPINIONS.values()])
def test_ctrl_c_keeps_the_best_solution(name):
    def press_once_solved(job):
        if job.size:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        execute(hard_graph(), find_solver(name), 3, threads=2, watch=press_once_solved)
    record = stop.value.record
    assert (record.status, record.verified) == ("timeout", True)
    assert 0 < record.size < record.upper_bound


@each("exact", "heuristic", "bound")
def test_too_little_memory_is_a_memout_at_any_point(solver):
    graph, k = random_graph(30, 0.5, 1), 3
    best = agreed_optimum(graph, solver.problem, k)
    for memory in (int(1.7**power) for power in itertools.count()):
        record = run(graph, solver, k, memory=memory)
        assert_brackets(record, best)
        if record.status != "memout":
            break
        assert record.message
    assert memory > 1
    assert record.size == run(graph, solver, k).size


def fingerprints():
    """Each solver's tree and answer on graphs of one word and of several."""
    found = {}
    for solver in all_solvers():
        smallest = PROBLEMS[solver.problem].smallest_k
        cases = ((random_graph(30, 0.6, 2), smallest + 3), (random_graph(70, 0.2, 2), smallest + 1))
        records = [run(graph, solver, k) for graph, k in cases]
        found[solver.name] = [[r.nodes, r.upper_bound, r.vertices] for r in records]
    thin = [run(random_graph(400, 0.04, k), find_solver("bitplex"), k) for k in (3, 4, 5)]
    dense = run(random_graph(800, 0.9985, 1), find_solver("bitplex"), 1)
    return found | {
        "short rows": [record.stats["ticks"] for record in thin],
        "peeled in a matrix": [dense.stats["ticks"], dense.vertices],
    }


@pytest.mark.skipif(
    _core.ISA == "baseline" or not list(Path(_core.__file__).parent.glob("baseline/*.so")),
    reason="only one instruction set is built or usable",
)
def test_both_instruction_sets_give_the_same_trees(request):
    script = (
        "import json, runpy, sys; print(json.dumps(runpy.run_path(sys.argv[1])['fingerprints']()))"
    )
    portable = subprocess.check_output(
        [sys.executable, "-c", script, __file__],
        env=os.environ | {"KPLEXBENCH_ISA": "baseline"},
        cwd=request.config.rootpath,
    )
    assert json.loads(portable) == fingerprints()


@functools.cache
def published(name, problem, k):
    graph = read_graph(reference_graph_path(name))
    return graph, known_value(name, graph.vertex_count, graph.edge_count, problem, k).optimum


SMALL_REAL_CASES = {
    "kplex": [("soc-karate", 3), ("soc-dolphins", 2), ("johnson8-2-4", 3), ("c-fat200-1", 2)],
    "defective": [("soc-karate", 5), ("dolphins", 1), ("polbooks", 5), ("football", 1)],
}


@needs_reference
@each("exact")
def test_published_optima_of_real_graphs_are_confirmed(solver):
    for name, k in SMALL_REAL_CASES[solver.problem]:
        graph, best = published(name, solver.problem, k)
        assert_proves(run(graph, solver, k), best)
    graph, best = published("ia-email-univ", solver.problem, 5)
    assert_brackets(run_within(NODES_OF_A_SLOW_SEARCH, graph, solver, 5), best)
