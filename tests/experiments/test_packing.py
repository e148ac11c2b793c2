import pytest

from kplexbench.errors import InputError
from kplexbench.experiments.executors.packing import Capacity, pack
from kplexbench.experiments.pending import find_pending
from kplexbench.results.plan import Block, Plan, PlannedGraph, SolverConfig


def pending_of(count, cutoff, name="a", edges=0, **limits):
    solver = SolverConfig(name=name, problem="kplex")
    seeds = list(range(count))
    block = Block(solver=solver, graphs=["0"], ks=[2], seeds=seeds, cutoff=cutoff, **limits)
    plan = Plan(graphs=[PlannedGraph(name="g", hash="0", edges=edges)], blocks=[block])
    return find_pending(plan.runs().values(), {})


@pytest.mark.parametrize(("tasks", "sizes"), [(1000, [1000]), (5000, [1001, 1001, 498])])
def test_each_run_is_in_one_task_and_no_array_exceeds_the_cap(tasks, sizes):
    pending = pending_of(2500, 1800)
    arrays = pack(pending, Capacity(array_size=1001, tasks=tasks, min_seconds=600))
    assert [len(array.tasks) for array in arrays] == sizes
    packed = [each.run.identity for array in arrays for task in array.tasks for each in task]
    assert sorted(packed) == [each.run.identity for each in pending]
    for array in arrays:
        assert array.minutes * 60 >= max(map(len, array.tasks)) * 1800 + 150


def test_short_runs_share_a_task():
    [array] = pack(pending_of(100, 5), Capacity(1001, 1000, min_seconds=600))
    assert [len(task) for task in array.tasks] == [50, 50]


def test_requests_follow_the_limits_and_else_the_graphs():
    pending = pending_of(1, 5, threads=4, memory=8 << 30) + pending_of(1, 5, "b", edges=10**8)
    given, derived = pack(pending, Capacity(1001, 1000, 600))
    assert (given.threads, given.memory, derived.threads) == (4, 8 << 30, 1)
    assert derived.memory > pack(pending_of(1, 5), Capacity(1001, 1000, 600))[0].memory


def test_a_task_asks_for_no_more_than_the_partition_gives_but_one_run_must_fit():
    capacity = Capacity(1001, tasks=1, min_seconds=600, max_seconds=3600)
    assert pack(pending_of(10, 1800), capacity)[0].minutes == 60
    with pytest.raises(InputError, match="Lower the cutoff"):
        pack(pending_of(1, 3600), capacity)
