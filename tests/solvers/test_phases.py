"""The phase timer. Its readings are compared with one another, never with a duration."""

import threading

import pytest

from kplexbench._core import small_defective, small_plex
from kplexbench._core.job import Job
from kplexbench.solvers.registry import all_solvers, find_solver
from tests.support.graphs import random_graph

pytestmark = pytest.mark.core

GRAPH = random_graph(40, 0.7, 1)
STAGED = {
    "heuristic_seconds": ["heuristic"],
    "preprocess_seconds": ["reduction"],
    "search_seconds": ["search"],
}
OWN = {"preprocess_seconds": ["heuristic", "reduction"], "search_seconds": ["search"]}
CLASSIC = {"heuristic_seconds": ["reduction", "heuristic"], "search_seconds": ["search"]}
each_solver = pytest.mark.parametrize("solver", all_solvers(), ids=lambda solver: solver.name)


def search(solver, job):
    if solver.open_ended:
        solver = solver.configured({"steps": 300, "target": 0})
    job.seek_at_least(4 if solver.two_hop else 0)
    return solver.search(job, **solver.values())


@each_solver
def test_every_solver_times_its_main_phase(solver):
    job = Job(GRAPH, 2)
    assert job.phases == {}
    search(solver, job)
    assert ("heuristic" if solver.kind == "heuristic" else "search") in job.phases
    assert ("search" in job.phases) == (solver.kind != "heuristic")


@each_solver
def test_a_solver_that_is_stopped_at_once_keeps_its_first_phase(solver):
    job = Job(GRAPH, 2)
    job.request_stop()
    search(solver, job)
    assert job.phases


@pytest.mark.parametrize(
    ("name", "meanings"),
    [
        *((name, STAGED) for name in ("maplex", "kplexs", "kplext", "kdclub")),
        *((name, OWN) for name in ("bitplex", "bitdefect")),
        ("kplex1a", CLASSIC),
    ],
)
def test_the_statistics_are_sums_of_phases(name, meanings):
    job = Job(GRAPH, 2)
    stats = search(find_solver(name), job)
    assert set(job.phases) == {"heuristic", "reduction", "search"}
    assert {key: stats[key] for key in stats if key.endswith("_seconds")} == {
        key: sum(job.phases[phase] for phase in phases) for key, phases in meanings.items()
    }


@pytest.mark.parametrize("name", ["maplex", "bitplex"])
def test_a_phase_that_is_not_needed_is_absent(name):
    job = Job(random_graph(10, 1, 1), 2)
    assert search(find_solver(name), job)["search_seconds"] == 0
    assert "search" not in job.phases


@pytest.mark.parametrize("name", ["maplex", "kdclub", "bitplex", "kplex1a", "nukplex"])
def test_the_phase_that_runs_out_of_memory_is_kept(name):
    job = Job(random_graph(3000, 0.01, 1), 2, memory=20_000)
    with pytest.raises(MemoryError):
        search(find_solver(name), job)
    assert job.phases


def test_a_search_that_is_cut_off_keeps_its_phase():
    job = Job(random_graph(300, 0.9, 1), 3)
    job.seek_at_least(5)
    solver = find_solver("bitplex")
    thread = threading.Thread(target=solver.search, args=[job], kwargs=solver.values())
    thread.start()
    while job.nodes == 0 and thread.is_alive():
        thread.join(0.01)
    job.request_stop()
    thread.join()
    assert job.cut_short
    assert set(job.phases) == {"heuristic", "reduction", "search"}


@pytest.mark.parametrize("module", [small_plex, small_defective])
def test_the_search_for_small_optima_adds_to_the_search_phase(module):
    job = Job(random_graph(20, 0.1, 1), 4)
    seconds = [module.solve(job)["small_optimum_seconds"] for _ in range(2)]
    assert job.phases == {"search": pytest.approx(sum(seconds), rel=1e-9, abs=0)}
