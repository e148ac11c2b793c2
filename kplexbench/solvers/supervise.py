"""Runs a search on a thread of its own, while this one watches the clock and Ctrl-C."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from kplexbench._core.job import Job
from kplexbench.graphs.graph import Graph

T = TypeVar("T")

_WATCH_SECONDS = 0.1
_BASE_STACK_BYTES = 16 << 20
_STACK_BYTES_PER_MEMBER = 4096
_stack_size_lock = threading.Lock()  # threading.stack_size is process-wide


def stack_bytes(graph: Graph, k: int) -> int:
    """Enough stack for a search that recurses once per member of the largest possible solution."""
    members = min(graph.vertex_count, math.isqrt(2 * graph.edge_count) + k + 2)
    return _BASE_STACK_BYTES + members * _STACK_BYTES_PER_MEMBER


def start_thread(work: Callable[[], T], stack: int) -> "Future[T]":
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    with _stack_size_lock:
        previous = threading.stack_size(stack)
        try:
            threading.Thread(target=run, daemon=True).start()
        except RuntimeError as error:
            raise MemoryError(f"no room for a thread with {stack:,} bytes of stack") from error
        finally:
            threading.stack_size(previous)
    return future


def supervise(
    job: Job,
    work: Callable[[], T],
    stack: int,
    cutoff: float | None = None,
    watch: Callable[[Job], None] | None = None,
) -> T:
    """Return what `work` returns. At the cutoff, or on any exception here, stop the job first."""
    deadline = time.monotonic() + (math.inf if cutoff is None else cutoff)
    finished = threading.Event()
    future = start_thread(work, stack)
    future.add_done_callback(lambda _: finished.set())
    try:
        while (left := deadline - time.monotonic()) > 0:
            if finished.wait(min(left, _WATCH_SECONDS)):
                break
            if watch is not None:
                watch(job)
    finally:
        job.request_stop()
        finished.wait()
    return future.result()
