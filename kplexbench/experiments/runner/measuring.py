"""One run inside a worker: from a request to its record."""

import os
import signal
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

from kplexbench.errors import InputError
from kplexbench.experiments.graph_files import convert, open_planned
from kplexbench.experiments.runner import process_tree
from kplexbench.experiments.runner.isolation import Isolator, Outcome
from kplexbench.experiments.runner.request import RunRequest, RunResult
from kplexbench.provenance import describe_build
from kplexbench.results.record import Record
from kplexbench.solvers.execute import execute
from kplexbench.solvers.external import Ending, Program, read_answer
from kplexbench.solvers.forking import describe_exit
from kplexbench.solvers.plugins.loading import restore
from kplexbench.solvers.registry import find_solver
from kplexbench.wording import format_bytes

_LOGGED_CHARACTERS = 16_384
_SMALLEST_ARENA = 1 << 20


def measure(isolator: Isolator, request: RunRequest) -> RunResult:
    run = _run_program if request.solver.program else _run_built_in
    record, outcome = run(isolator, request, request.blank_record())
    record.wall_seconds, record.peak_memory = outcome.wall_seconds, outcome.peak_memory
    if outcome.exceeded == "memory":
        record.status, record.message = (
            "memout",
            f"it needs more than {format_bytes(request.confinement.memory)}",
        )
    return RunResult(record, outcome.output[-_LOGGED_CHARACTERS:])


def _run_built_in(isolator: Isolator, request: RunRequest, blank: Record) -> tuple[Record, Outcome]:
    outcome = isolator.run(lambda start_clock: _solve(request, start_clock), request.confinement)
    if isinstance(outcome.result, Record):
        planned = (
            "instance",
            "solver",
            "description",
            "sets",
            "memory_limit",
            "graph",
            "shuffle",
            "repeat",
        )
        shared = {name: getattr(blank, name) for name in planned}
        return replace(outcome.result, **shared), outcome
    blank.seconds, blank.cpu_seconds = outcome.seconds, outcome.cpu_seconds
    blank.build = describe_build(request.solver.fingerprint)
    if plugin := request.solver.plugin:
        blank.build["plugin"] = plugin["label"]
    if outcome.exceeded == "time":
        blank.status, blank.message = "timeout", "it ignored the cutoff and was killed"
    else:
        blank.message = describe_exit(outcome.exit_code)
    return blank, outcome


def _solve(request: RunRequest, start_clock: Callable[[], None]) -> Record:
    """In the child."""
    restore(request.solver.plugin)
    began = time.perf_counter()
    solver = find_solver(request.solver.base).configured(request.solver.parameters)
    graph = open_planned(request.graph)
    load_seconds = time.perf_counter() - began
    # With what is left as its own limit, the solver stops itself and keeps its best solution.
    myself = process_tree.inspect(os.getpid())
    arena = max(request.confinement.memory - (myself.resident if myself else 0), _SMALLEST_ARENA)
    start_clock()
    limits = replace(request.limits, memory=arena)
    record = execute(graph, solver, request.question, limits, request.identity.seed)
    record.load_seconds = load_seconds
    return record


def _run_program(isolator: Isolator, request: RunRequest, record: Record) -> tuple[Record, Outcome]:
    program = Program(**request.solver.program)
    arguments = program.arguments(record, str(convert(request.graph, program.format)))
    record.build["fingerprint"] = program.fingerprint()  # it may have been rebuilt since the start
    environment = os.environ | {"OMP_NUM_THREADS": str(record.threads)}

    def become_program(start_clock: Callable[[], None]) -> None:
        try:
            os.chdir(folder)
            start_clock()
            os.execve(arguments[0], arguments, environment)
        except OSError as error:
            cause = f"solver {record.solver}: cannot start {arguments[0]}: {error.strerror}"
            raise InputError(cause) from None

    with ExitStack() as stack:
        folder = program.folder
        if program.scratch:
            folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        outcome = isolator.run(become_program, request.confinement)
    record.seconds, record.cpu_seconds = outcome.seconds, outcome.cpu_seconds
    stopped = outcome.exceeded is not None or outcome.seconds > request.confinement.seconds
    # A shell reports the signal that killed its child as 128 and its number.
    killed = outcome.exit_code < 0 or 128 < outcome.exit_code < 128 + signal.NSIG
    fault = describe_exit(outcome.exit_code) if killed and not stopped else ""
    read_answer(
        record, program, Ending(outcome.output, stopped, fault), open_planned(request.graph)
    )
    if outcome.exit_code and not stopped:
        record.stats["exit_status"] = outcome.exit_code
    return record, outcome
