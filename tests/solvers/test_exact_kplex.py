"""kPlexT and DBDD, and each of their own rules at random search nodes."""

import random
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kplexbench._core.exact_kplex import apply_rule
from kplexbench._core.job import Job
from kplexbench.graphs.io.reading import read_graph
from kplexbench.solvers.registry import find_solver
from tests.support.graphs import random_graph, small_graphs
from tests.support.oracle import optimum, solutions
from tests.support.reference import needs_reference, reference_graph_path
from tests.support.solving import execute

pytestmark = pytest.mark.core

DBDD = find_solver("dbdd")
SOLVERS = [find_solver("kplext"), DBDD, DBDD.configured({"higher_order": False})]


class RandomNode:
    """A node of a small graph, with its improving k-plexes by enumeration."""

    def __init__(self, seed):
        choose = random.Random(seed)
        self.graph = random_graph(choose.randint(7, 11), choose.choice([0.5, 0.7, 0.85]), seed)
        self.k = choose.randint(1, 4)
        everything = range(self.graph.vertex_count)
        masks, _ = solutions(self.graph, "kplex", self.k)
        plexes = [{v for v in everything if mask >> v & 1} for mask in masks.tolist()]
        self.members = choose.choice([plex for plex in plexes if 1 <= len(plex) <= 4])
        plexes = [plex for plex in plexes if self.members <= plex]
        self.threshold = max(len(self.members), max(map(len, plexes)) - choose.randint(0, 1))
        self.improving = [plex for plex in plexes if len(plex) > self.threshold]
        self.adjacent = [set(self.graph.neighbours_of(v).tolist()) for v in everything]
        self.candidates = self.after("none")[1]

    def after(self, rule, *excluded):
        job = Job(self.graph, self.k)
        job.seek_at_least(self.threshold + 1)
        members, candidates = apply_rule(job, rule, self.members, *excluded) or ((), ())
        return set(members), set(candidates)

    def kept(self, members, candidates):
        return [plex for plex in self.improving if members <= plex <= members | candidates]

    def slack(self, v):
        return self.k - len(self.members - self.adjacent[v])


@pytest.fixture(scope="module")
def nodes():
    return [node for node in map(RandomNode, range(500)) if node.candidates]


def largest(plexes):
    return max(map(len, plexes), default=0)


@pytest.mark.parametrize("rule", ["slack-budget", "higher-order"])
def test_a_reduction_keeps_every_improving_kplex(nodes, rule):
    for node in nodes:
        assert node.kept(*node.after(rule)) == node.improving
    assert sum(node.after(rule)[1] < node.candidates for node in nodes) >= 10


def test_the_slack_budget_drops_each_candidate_without_affordable_companions(nodes):
    for node in nodes:
        whole = node.members | node.candidates
        unsatisfied = {u for u in node.members if len(whole - node.adjacent[u]) > node.k}
        budget = sum(map(node.slack, unsatisfied))
        for v in node.after("slack-budget")[1] if len(unsatisfied) >= 2 else ():
            assert any(
                sum(len(unsatisfied - node.adjacent[u]) for u in (v, *others)) <= budget
                and len(set(others) - node.adjacent[v]) < node.slack(v)
                for others in combinations(
                    node.candidates - {v}, node.threshold - len(node.members)
                )
            )


def test_the_higher_order_reduction_is_the_printed_inequality(nodes):
    def passes(node, chosen):
        common = node.candidates.intersection(*(node.adjacent[v] for v in chosen))
        q, ends = len(chosen), sum(len(chosen & node.adjacent[v]) for v in chosen)
        return len(common) + q * node.k - q * (q - 1) + ends > node.threshold

    for node in nodes:
        expected = {v for v in node.candidates if passes(node, node.members | {v})}
        assert node.after("higher-order")[1] == (expected if passes(node, node.members) else set())


def test_harmless_candidates_join_without_losing_the_optimum(nodes):
    for node in nodes:
        members, candidates = node.after("harmless")
        assert members | candidates == node.members | node.candidates
        assert largest(node.kept(members, candidates)) == largest(node.improving)
    assert sum(node.after("harmless")[0] > node.members for node in nodes) >= 10


def test_saturating_the_sole_non_neighbour_leaves_the_optimum_in_one_of_the_two_branches(nodes):
    acted = 0
    for node in nodes:
        for v in node.candidates:
            members, candidates = node.after("saturation", v)
            branches = node.kept(members, candidates) + [p for p in node.improving if v in p]
            assert largest(branches) == largest(node.improving)
            acted += members != node.members
    assert acted >= 10


@given(small_graphs(14), st.integers(1, 7))
def test_the_solvers_agree_with_enumeration(graph, k):
    records = [execute(graph, solver, k) for solver in SOLVERS]
    assert {(r.status, r.size) for r in records} == {("optimal", optimum(graph, "kplex", k))}


@pytest.mark.parametrize("seed", range(40))
def test_the_solvers_agree_with_the_russian_doll_search_where_they_must_branch(seed):
    graph, k = random_graph(24, [0.5, 0.7, 0.8, 0.9][seed % 4], seed), 1 + seed % 5
    expected = execute(graph, find_solver("kplex2"), k).size
    assert [execute(graph, solver, k).size for solver in SOLVERS] == [expected] * len(SOLVERS)


def test_dbdd_reports_the_gap_and_at_most_k_plus_one_branches():
    record = execute(random_graph(40, 0.8, 1), DBDD, 3)
    assert record.stats["gap"] == record.stats["degeneracy"] + 3 - record.size
    assert 2 <= record.stats["branching_factor"] <= 3 + 1


def test_dbdd_needs_more_nodes_without_the_higher_order_reductions():
    graph = random_graph(70, 0.4, 1)
    with_them, without = (execute(graph, solver, 3) for solver in SOLVERS[1:])
    assert with_them.size == without.size
    assert 2 * with_them.nodes < without.nodes


@pytest.fixture(scope="module")
def slashdot():
    return read_graph(reference_graph_path("soc-slashdot"))


@needs_reference
@pytest.mark.parametrize(
    ("k", "size", "gap"), [(2, 31, 24), (5, 40, 18), (10, 51, 12), (20, 68, 5)]
)
def test_dbdd_gives_the_published_optima_and_gaps(slashdot, k, size, gap):
    record = execute(slashdot, DBDD, k)
    assert (record.status, record.size, record.stats["gap"]) == ("optimal", size, gap)


@needs_reference
def test_kplext_searches_a_tree_like_that_of_the_released_program(slashdot):
    record = execute(slashdot, find_solver("kplext"), 3)
    assert (record.status, record.size) == ("optimal", 34)
    assert record.nodes == pytest.approx(35_487, rel=0.2)
