"""One question asked by hand, from the command line or from Python."""

import math
from collections.abc import Callable, Sequence

from kplexbench._core.job import Job
from kplexbench.catalog.entries import identify
from kplexbench.catalog.published import check_record
from kplexbench.errors import InputError
from kplexbench.graphs.graph import Graph
from kplexbench.problems import TITLES, MinSize, check_k
from kplexbench.resources import allowed_cores, physical_memory
from kplexbench.results.record import Record
from kplexbench.solvers.execute import (
    Interrupted,
    execute,
    k_that_admits_everything,
)
from kplexbench.solvers.spec import Bound, Solver
from kplexbench.solvers.supervise import stack_bytes, supervise
from kplexbench.solvers.verify import find_violation

OPEN_ENDED_CUTOFF = 10.0  # seconds, for a heuristic that nothing else would stop
MOST_THREADS = 1024


def answer(
    graph: Graph,
    solver: Solver,
    k: int,
    *,
    cutoff: float | None = None,
    threads: int | None = None,
    seed: int = 1,
    min_size: MinSize = 0,
    memory: int | None = None,
    load_seconds: float = 0.0,
    report: Callable[[Job], None] | None = None,
) -> Record:
    """`execute`, with the defaults of interactive use and a comparison with published values."""
    if cutoff is not None and not cutoff > 0:
        raise InputError(f"the cutoff is {cutoff}; it must be a positive number of seconds")
    if threads is not None:
        check_threads(threads)
    if cutoff is None and solver.open_ended and not solver.values().get("steps"):
        cutoff = OPEN_ENDED_CUTOFF
    try:
        record = execute(
            graph,
            solver,
            k,
            cutoff=None if cutoff == math.inf else cutoff,
            seed=seed,
            threads=threads or len(allowed_cores()),
            min_size=min_size,
            memory=memory,
            report=report,
        )
    except Interrupted as interruption:
        _add_context(interruption.record, graph, load_seconds)
        raise
    _add_context(record, graph, load_seconds)
    return record


def evaluate_bound(graph: Graph, bound: Bound, k: int, partial: Sequence[int] = ()) -> int:
    """The bound on the solutions that contain the partial one, which is given by indices."""
    check_k(bound.problem, k)
    if fault := find_violation(graph, bound.problem, k, partial):
        raise InputError(f"the partial solution is no {TITLES[bound.problem]}: {fault}")
    if k >= k_that_admits_everything(graph, bound.problem):
        return graph.vertex_count
    job = Job(graph, k, memory=physical_memory())
    return supervise(job, lambda: bound.evaluate(job, partial), stack_bytes(graph, k))


def check_threads(threads: int) -> None:
    if not 1 <= threads <= MOST_THREADS:
        raise InputError(f"threads is {threads}; it must be from 1 to {MOST_THREADS}")


def _add_context(record: Record, graph: Graph, load_seconds: float) -> None:
    record.load_seconds = load_seconds
    if entry := identify(graph.name, graph.edge_count):
        record.sets = list(entry.sets)
    if flag := check_record(record):
        record.message = "; ".join(filter(None, [str(flag), record.message]))
