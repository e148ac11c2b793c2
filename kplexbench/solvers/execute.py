"""From a graph and a built-in solver to a verified record."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module

from kplexbench._core.job import Job
from kplexbench.catalog.published import known_value
from kplexbench.errors import InputError, PluginError
from kplexbench.graphs.graph import Graph
from kplexbench.problems import UNLIMITED, Limits, Question
from kplexbench.provenance import describe_machine
from kplexbench.resources import cpu_seconds, peak_memory, spare_memory
from kplexbench.results.record import Record, Status
from kplexbench.solvers.spec import SMALL_OPTIMUM_SEARCH, Bound, Solver, Stats, WrongAnswerError
from kplexbench.solvers.supervise import stack_bytes, supervise
from kplexbench.values import Value


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. The record holds what it had found, as after a timeout."""

    def __init__(self, record: Record) -> None:
        super().__init__()
        self.record = record


def execute(
    graph: Graph,
    solver: Solver,
    question: Question,
    limits: Limits = UNLIMITED,
    seed: int = 1,
    watch: Callable[[Job], None] | None = None,
) -> Record:
    """Run in this process. The memory limit is on the solver's own allocations."""
    assert solver.problem == question.problem.name
    assert not question.required or solver.name == "listing", "no other takes required vertices"
    record = Record(
        instance=graph.name,
        problem=solver.problem,
        solver=solver.name,
        k=question.k,
        seed=seed,
        cutoff=limits.cutoff,
        threads=limits.threads,
        min_size=question.min_size,
        parameters=solver.values(),
        exact=solver.exact,
        status="timeout",
        build=solver.build,
        machine=describe_machine(),
        description=solver.description._asdict(),
    )
    for module in solver.compiled_modules:  # or else the first run would be billed for loading them
        import_module(f"kplexbench._core.{module}")
    solver = _with_known_target(solver, graph, record)
    if solver.sees_run:
        solver = replace(solver, search=partial(solver.search, graph, record))
    k = min(question.k, question.problem.k_that_admits_everything(graph))
    interrupted = False
    job = Job(graph, k, seed % 2**64, limits.threads, limits.memory or spare_memory())

    def timed_search() -> None:
        """On the search's own thread, whose start takes longer than many a search."""
        wall, cpu = time.perf_counter(), cpu_seconds()
        job.start_clock()
        try:
            _search(job, graph, solver, question, record)
        finally:
            record.seconds, record.cpu_seconds = time.perf_counter() - wall, cpu_seconds() - cpu

    began = time.perf_counter()
    try:
        supervise(job, timed_search, stack_bytes(graph, k), limits.cutoff, watch)
    except MemoryError as error:
        record.status, record.message = "memout", str(error) or "out of memory"
    except (PluginError, WrongAnswerError) as error:
        record.status = "crash" if isinstance(error, PluginError) else "wrong"
        record.message = str(error)
    except KeyboardInterrupt:
        interrupted = True
    if job.cut_short:  # the cutoff was counted from here
        record.seconds = time.perf_counter() - began
    job.release_memory()
    if job.cut_short or record.status == "memout":
        job.offer(range(min(question.problem.size_of_any_set(k), graph.vertex_count)))

    if record.status == "timeout":  # nothing was raised
        record.status = _status(job, solver, record)
    _add_findings(record, job, graph, question)
    if record.status == "optimal" and record.problem == "kplex" and "degeneracy" in record.stats:
        record.stats["gap"] = record.stats["degeneracy"] + record.k - record.size
    if interrupted:
        raise Interrupted(record)
    return record


def evaluate_bound(graph: Graph, bound: Bound, question: Question, **settings: Value) -> int:
    """The bound on the solutions that hold the required vertices, which must be one themselves."""
    problem, k = question.problem, question.k
    if fault := question.find_violation(graph, question.required):
        raise InputError(f"the partial solution is no {problem.title}: {fault}")
    if k >= problem.k_that_admits_everything(graph):
        return graph.vertex_count
    job = Job(graph, k, memory=spare_memory())
    return supervise(
        job, lambda: bound.value(job, question.required, **settings), stack_bytes(graph, k)
    )


def _with_known_target(solver: Solver, graph: Graph, record: Record) -> Solver:
    """Turn the target "best" into a size, before the clock starts."""
    if solver.values().get("target") != "best" or solver.plugin:
        return solver
    known = known_value(graph.name, graph.vertex_count, graph.edge_count, solver.problem, record.k)
    if known is None or known.lower is None:
        record.message = "no size is published for this graph and k, so the run had no target"
        return solver.configured({"target": 0})
    return solver.configured({"target": known.lower})


def _search(job: Job, graph: Graph, solver: Solver, question: Question, record: Record) -> None:
    n, problem = graph.vertex_count, question.problem
    if question.k >= problem.k_that_admits_everything(graph):
        job.offer(range(n))
        return
    wanted = min(question.min_size, n + 1) if solver.exact else 0
    visible = (
        max(wanted, min(problem.two_hop_size(question.k), n + 1)) if solver.two_hop else wanted
    )
    job.seek_at_least(visible)
    record.stats = solver.search(job, **solver.values())
    if not solver.exact or job.cut_short:
        return
    job.tighten(0)
    job.seek_at_least(wanted)
    if job.upper_bound <= max(job.size, wanted - 1):
        return
    # The first search reduced the graph against a size that it did not reach, so start afresh.
    job.release_memory()
    enough = max(visible, job.resumes_at)
    stats: Stats = SMALL_OPTIMUM_SEARCH[solver.problem](job, enough=enough)
    record.stats |= stats
    if not job.cut_short and job.upper_bound > max(job.size, wanted - 1):
        # The solver takes back the larger sizes that it left, or a dense core.
        job.release_memory()
        record.stats |= solver.search(job, **solver.values())
    if not job.cut_short:
        job.tighten(0)


def _status(job: Job, solver: Solver, record: Record) -> Status:
    in_time = record.cutoff is None or record.seconds <= record.cutoff
    if in_time and job.upper_bound < record.min_size:
        return "infeasible"
    if in_time and job.size >= job.upper_bound:
        return "optimal"
    if solver.open_ended or (in_time and not solver.exact and not job.cut_short):
        return "feasible"
    return "timeout"


def _add_findings(record: Record, job: Job, graph: Graph, question: Question) -> None:
    indices = job.vertices
    record.size, record.upper_bound, record.nodes = job.size, job.upper_bound, job.nodes
    record.improvements, record.phases = job.improvements, job.phases
    record.peak_memory = peak_memory()
    record.graph = {
        "hash": graph.content_hash,
        "vertices": graph.vertex_count,
        "edges": graph.edge_count,
    }
    fault = question.find_violation(graph, indices)
    if fault is None and job.size > job.upper_bound:
        fault = f"the solution exceeds the solver's own upper bound of {job.upper_bound}"
    record.verified = fault is None
    n = graph.vertex_count
    record.vertices = graph.labels_of([v for v in indices if 0 <= v < n])
    if fault is not None:
        record.status, record.message = "wrong", fault
