"""Divides runs into the tasks and arrays of a batch system."""

import math
import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from kplexbench.errors import InputError
from kplexbench.experiments.pending import Pending
from kplexbench.experiments.runner.request import grace_seconds
from kplexbench.results.plan import PlannedGraph, Run
from kplexbench.wording import format_duration

# The warning signal comes up to 150 s before the time limit, and a task takes a while to start.
_TASK_MARGIN_SECONDS = 240
_RUN_MARGIN_SECONDS = 1.0
_EDGES_LOADED_PER_SECOND = 2e6
_BASE_MEMORY = 1 << 30
_MEMORY_PER_ITEM = 100  # bytes per vertex and per edge


@dataclass(frozen=True)
class Capacity:
    array_size: int
    tasks: int  # in all arrays together
    min_seconds: float  # a task is filled at least this far, if there are runs enough
    max_seconds: float = math.inf  # the longest time that may be requested


@dataclass(frozen=True)
class Array:
    tasks: list[list[Pending]]
    threads: int
    memory: int  # per run
    minutes: int  # per task


def pack(pending: Sequence[Pending], capacity: Capacity) -> list[Array]:
    """Runs with the same needs share arrays. A task longer than its time limit is requeued."""
    kinds: defaultdict[tuple[int, int], list[Pending]] = defaultdict(list)
    default = default_memory([each.run.graph for each in pending])
    for each in pending:
        _check_fit(each.run, capacity)
        block = each.run.block
        kinds[block.threads, block.memory or block.default_memory or default].append(each)
    total = sum(_worst_seconds(each.run) for each in pending)
    arrays = []
    for (threads, memory), runs in kinds.items():
        seconds = sum(_worst_seconds(each.run) for each in runs)
        allowed = 1 + int(max(capacity.tasks - len(kinds), 0) * (seconds / total))
        tasks = _deal(runs, min(allowed, len(runs), math.ceil(seconds / capacity.min_seconds)))
        for first in range(0, len(tasks), capacity.array_size):
            part = tasks[first : first + capacity.array_size]
            arrays.append(Array(part, threads, memory, _minutes(part, capacity)))
    return arrays


def _deal(runs: list[Pending], count: int) -> list[list[Pending]]:
    """Each task gets as many long runs as the others, and a fair draw of the hard graphs."""
    shuffled = random.Random(0).sample(runs, len(runs))
    shuffled.sort(key=lambda each: -each.run.block.cutoff)
    return [shuffled[first::count] for first in range(count)]


def _minutes(tasks: list[list[Pending]], capacity: Capacity) -> int:
    longest = max(sum(_worst_seconds(each.run) for each in task) for task in tasks)
    return int(min(math.ceil((longest + _TASK_MARGIN_SECONDS) / 60), capacity.max_seconds / 60))


def _check_fit(run: Run, capacity: Capacity) -> None:
    needed = 60 * math.ceil((_worst_seconds(run) + _TASK_MARGIN_SECONDS) / 60)
    if needed > capacity.max_seconds:
        raise InputError(
            f"a run of {run.identity.solver} needs a task of {format_duration(needed)}, and the "
            f"limit is {format_duration(capacity.max_seconds)}. Lower the cutoff, or change "
            "partition or max_time under [slurm]."
        )


def _worst_seconds(run: Run) -> float:
    loading = run.graph.edges / _EDGES_LOADED_PER_SECOND
    return run.block.cutoff + grace_seconds(run.block.solver) + loading + _RUN_MARGIN_SECONDS


def default_memory(graphs: Sequence[PlannedGraph]) -> int:
    largest = max((graph.vertices + graph.edges for graph in graphs), default=0)
    return _BASE_MEMORY + largest * _MEMORY_PER_ITEM
