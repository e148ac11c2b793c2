"""From a question to batches of its maximal solutions, within a limit and a cutoff."""

import math
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from kplexbench._core.batches import count_by_size, first_solutions
from kplexbench._core.job import Job
from kplexbench._core.listing import list_maximal
from kplexbench.errors import InputError, warn
from kplexbench.graphs.graph import Graph
from kplexbench.problems import DEFECTIVE, Limits, Question
from kplexbench.resources import spare_memory
from kplexbench.solvers.execute import execute
from kplexbench.solvers.listing.containing import solve_containing, why_none_holds
from kplexbench.solvers.listing.stream import Delivery, Stream
from kplexbench.solvers.registry import DEFAULT_SOLVERS, find_solver
from kplexbench.solvers.supervise import stack_bytes

Stop = Literal["limit", "cutoff", "interrupt"]

_LARGEST_K = 10**9  # twice this fits the core's ints
_SECONDS_TO_END = 0.05  # after the limit, to learn whether anything was left out


@dataclass(frozen=True)
class Selection:
    """Which of a question's maximal solutions are wanted."""

    maximum_only: bool = False
    top: int | None = None  # so many of the largest, largest first
    limit: int | None = None  # the first so many


class Search:
    """One listing, and what is known of it so far."""

    def __init__(
        self, graph: Graph, question: Question, selection: Selection, limits: Limits
    ) -> None:
        self.graph, self.question, self.selection, self.limits = graph, question, selection, limits
        self.by_size: Counter[int] = Counter()
        self.count = 0
        self.complete = False
        self.stopped_by: Stop | None = None
        self._deadline = math.inf
        self.seconds = self.cpu_seconds = 0.0
        self.nodes = 0
        self.watch: Callable[[Job], None] = lambda job: None
        self._admits_everything = question.k >= question.problem.k_that_admits_everything(graph)
        if question.k > _LARGEST_K and not self._admits_everything:
            raise InputError(f"k is {question.k}; a listing takes at most {_LARGEST_K:,}")
        self._impossible = why_none_holds(graph, question)
        if self._impossible:
            warn(self._impossible)
        elif not (selection.maximum_only or selection.top):
            self._warn_if_small(max(question.min_size, 1))

    def batches(self, only_count: bool = False) -> Generator[bytes, None, None]:
        """Run the search, once. Closing the generator stops it."""
        wall, cpu = time.perf_counter(), time.process_time()
        self._deadline = time.monotonic() + (self.limits.cutoff or math.inf)
        counting = only_count and not (self.selection.limit or self.selection.top)
        try:
            for least, most in self._size_ranges():
                yield from self._between(least, most, counting)
                if self.stopped_by or self.count == self.selection.top:
                    break
            self.complete = self.stopped_by is None
        except KeyboardInterrupt:
            self.stopped_by = "interrupt"
            raise
        finally:
            self.seconds, self.cpu_seconds = time.perf_counter() - wall, time.process_time() - cpu

    def _size_ranges(self) -> Iterator[tuple[int, int]]:
        least, n = max(self.question.min_size, 1), self.graph.vertex_count
        if self._impossible or least > n:
            return
        if self._admits_everything or not (self.selection.maximum_only or self.selection.top):
            yield least, n
            return
        optimum = self._optimum()
        if self.selection.maximum_only:
            least = max(optimum, least)
            self.question = replace(self.question, min_size=optimum)
        # Each run passes over the larger solutions again, but those are fewer than `top`.
        for size in range(optimum, least - 1, -1):
            if not self.selection.top:
                self._warn_if_small(size)
            yield size, size

    def _optimum(self) -> int:
        """Or 0 after the cutoff."""
        graph, question, limits = self.graph, self.question, self.limits
        if question.required:
            record = solve_containing(graph, question, limits, self.watch)
        else:
            solver = find_solver(DEFAULT_SOLVERS[question.problem.name])
            record = execute(graph, solver, question, limits, watch=self.watch)
        if record.status == "memout":
            raise MemoryError(record.message)
        if record.status == "wrong":
            raise RuntimeError(f"{record.solver} gave a wrong answer: {record.message}")
        if record.status == "timeout":
            self.stopped_by = "cutoff"
        return record.size if record.status == "optimal" else 0

    def _between(self, least: int, most: int, counting: bool) -> Iterator[bytes]:
        graph, question = self.graph, self.question
        if self._admits_everything:
            yield self._accept(np.r_[most, :most].astype(np.int32).tobytes())
            return
        memory = self.limits.memory or spare_memory()
        job = Job(graph, question.k, threads=self.limits.threads, memory=memory)
        search = partial(
            list_maximal,
            job,
            defective=question.problem is DEFECTIVE,
            least=least,
            most=most,
            counting=counting,
            required=question.required,
        )
        try:
            with Stream(job).running(search, stack_bytes(graph, question.k)) as deliveries:
                yield from self._read(job, deliveries)
        finally:
            self.nodes += job.nodes

    def _read(self, job: Job, deliveries: Iterator[Delivery | None]) -> Iterator[bytes]:
        limit, top = self.selection.limit, self.selection.top
        for delivery in deliveries:
            if isinstance(delivery, dict):
                self._add(delivery)
            elif delivery:
                had_room = self.count != limit
                batch = self._accept(delivery)
                if batch:
                    yield batch
                if self.count == top:
                    return
                if len(batch) < len(delivery):
                    self.stopped_by = "limit"
                    return
                if had_room and self.count == limit:
                    self._deadline = min(self._deadline, time.monotonic() + _SECONDS_TO_END)
            if time.monotonic() >= self._deadline:
                job.request_stop()
            self.watch(job)
        if job.cut_short:
            self.stopped_by = "limit" if self.count == limit else "cutoff"

    def _accept(self, batch: bytes) -> bytes:
        for most in (self.selection.limit, self.selection.top):
            if most is not None:
                batch = first_solutions(batch, most - self.count)
        self._add(count_by_size(batch))
        return batch

    def _add(self, by_size: dict[int, int]) -> None:
        self.by_size.update(by_size)
        self.count += sum(by_size.values())

    def _warn_if_small(self, size: int) -> None:
        problem, k = self.question.problem, self.question.k
        connected = problem.two_hop_size(k)
        if size < connected and k > problem.smallest_k and not self._admits_everything:
            warn(
                f"below {connected} vertices, a {problem.title} with k = {k} need not be "
                "connected, so the output may be huge"
            )
