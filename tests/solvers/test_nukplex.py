import dataclasses

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kplexbench._core.job import Job
from kplexbench.catalog.generators import generate
from kplexbench.errors import InputError
from kplexbench.graphs.graph import Graph
from kplexbench.solvers.builtin.local import SOLVERS
from kplexbench.solvers.registry import find_solver
from tests.support.graphs import graph_of, random_graph, small_graphs
from tests.support.oracle import optimum
from tests.support.solving import execute

pytestmark = pytest.mark.core

GRAPH = random_graph(150, 0.6, seed=1)
every_solver = pytest.mark.parametrize("name", [solver.name for solver in SOLVERS])


def run(name="nukplex", graph=GRAPH, k=3, seed=1, cutoff=None, **settings):
    return execute(graph, find_solver(name).configured(settings), k, seed=seed, cutoff=cutoff)


def course(record):
    return record.nodes, record.stats["steps_to_best"], tuple(record.vertices)


@every_solver
def test_a_seed_repeats_exactly_and_another_does_not(name):
    first, again, other = (course(run(name, seed=seed, steps=9000)) for seed in (5, 5, 6))
    assert first == again != other


def test_each_ablation_and_baseline_takes_its_own_course():
    assert len({course(run(solver.name, steps=9000)) for solver in SOLVERS}) == len(SOLVERS)


@every_solver
def test_each_declared_parameter_changes_the_course(name):
    changes = {
        "round_steps": 500,
        "sample_size": 5,
        "tabu_tenure": 1,
        "threshold_bound": 5,
        "rho": 0,
        "return_probability": 0.9,
        "runner_up_probability": 0,
    }
    usual = course(run(name, steps=9000))
    for key in changes.keys() & find_solver(name).values().keys():
        assert course(run(name, steps=9000, **{key: changes[key]})) != usual, key


@pytest.mark.parametrize(("n", "density"), [(300, 0.9), (4500, 0.003)])
def test_the_layout_changes_nothing_but_the_speed(n, density):
    graph = random_graph(n, density, seed=2)
    jobs = {layout: Job(graph, 4) for layout in ("planes", "lists")}
    for layout, job in jobs.items():
        find_solver("nukplex").search(job, steps=9000, layout=layout)
    assert len({(job.nodes, tuple(job.vertices)) for job in jobs.values()}) == 1


@given(small_graphs(), st.integers(1, 8))
def test_it_finds_the_optimum_of_a_small_graph_and_claims_no_false_bound(graph, k):
    record = run(graph=graph, k=k, steps=20_000, round_steps=100)
    assert record.size == optimum(graph, "kplex", k) <= record.upper_bound
    assert record.status == ("optimal" if record.size == record.upper_bound else "feasible")


@every_solver
def test_a_disconnected_optimum_is_within_reach(name):
    assert run(name, graph_of(8, "0-1 1-2 0-2 3-4 4-5 3-5"), k=4, steps=50_000).size == 6


def test_the_reduction_proves_optimality_and_ends_the_run():
    path = [(v, v + 1) for v in range(500)]
    clique = [(u, v) for u in range(200, 210) for v in range(200, u)]
    record = run(graph=Graph.from_edges(501, path + clique), k=2)
    assert (record.status, record.size, record.upper_bound) == ("optimal", 10, 10)


def test_a_step_budget_is_spent_exactly():
    record = run(steps=4321)
    assert (record.status, record.stats["steps"], record.stats["rounds"]) == ("feasible", 4321, 2)
    assert record.improvements[-1] == (record.stats["time_to_best"], record.size)
    assert record.improvements == sorted(record.improvements)


def test_a_cutoff_ends_a_run_with_its_best_solution():
    record = run(cutoff=0.2)
    assert (record.status, record.verified) == ("feasible", True)


def test_a_target_ends_the_run_as_soon_as_it_is_reached():
    long_run = run(steps=20_000)
    record = run(target=long_run.size)
    assert record.vertices == long_run.vertices
    assert record.stats["steps"] == long_run.stats["steps_to_best"]


def test_the_target_may_be_the_best_known_size():
    record = run(
        graph=dataclasses.replace(generate("keller 4"), name="keller4"), k=2, target="Best"
    )
    assert record.size == record.stats["target"] == 15
    assert record.parameters["target"] == "best"


def test_a_graph_that_only_shares_a_name_has_no_best_known_size():
    record = run(graph=dataclasses.replace(GRAPH, name="keller4"), target="best", steps=100)
    assert record.stats["steps"] == 100
    assert "no target" in record.message


@pytest.mark.parametrize(
    "settings",
    [{"target": "worst"}, {"rho": 1.5}, {"rho": "nan"}, {"round_steps": 0}, {"steps": -1}],
)
def test_a_bad_parameter_is_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        run(**settings)


def test_memory_is_linear_in_a_large_sparse_graph():
    n = 200_000
    grid = Graph.from_edges(n, [(v, (v + gap) % n) for gap in (1, 400) for v in range(n)])
    solver = find_solver("nukplex").configured({"steps": 10_000})
    record = execute(grid, solver, 3, memory=160 * n)
    assert (record.status, record.size) == ("feasible", 4)
