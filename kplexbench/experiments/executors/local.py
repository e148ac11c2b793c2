"""Does pending runs on this machine, several at a time. A Slurm task does its share here too."""

import os
import re
import subprocess
import sys
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from multiprocessing.connection import Pipe, wait
from pathlib import Path

from kplexbench.errors import warn, warn_all
from kplexbench.experiments.observers import Observer
from kplexbench.experiments.pending import Pending
from kplexbench.experiments.runner import pinning, process_tree
from kplexbench.experiments.runner.isolation import SETTLE_SECONDS, STOP_SIGNALS
from kplexbench.experiments.runner.leases import Leases
from kplexbench.experiments.runner.request import RunRequest, RunResult
from kplexbench.experiments.timing_checks import oversubscription
from kplexbench.files import write_atomically
from kplexbench.resources import ONE_BLAS_THREAD, memory_share
from kplexbench.results.plan import PlannedGraph
from kplexbench.results.record import FAILED, Record
from kplexbench.results.store import find_record, save_record

_TICK_SECONDS = 0.5
# The worker imports what this process does, and nothing from the current directory.
_WORKER = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from kplexbench.experiments.runner.worker import serve; serve(int(sys.argv[1]))"
)


@dataclass
class LocalExecutor:
    directory: Path
    jobs: int | None = 1
    memory: int | None = None  # of a run without a limit of its own; None is a share of the machine
    detaches: bool = False

    def default_memory(self, graphs: Sequence[PlannedGraph]) -> int:
        return memory_share(self.jobs or 1)

    def preview(self, pending: Sequence[Pending]) -> list[str]:
        warn_all(oversubscription(pending, self.jobs or 1))
        return []

    def check(self) -> None:
        """Runs need nothing here that the campaign does not."""

    def note_runs_under_way(self) -> None:
        """Leases tell that, run by run."""

    def submit(self, pending: Sequence[Pending], plan_file: Path, observer: Observer) -> None:
        self.preview(pending)

    def follow(self, pending: Sequence[Pending]) -> Generator[Record | None, None, None]:
        jobs = min(self.jobs or 1, len(pending))
        memory = self.memory or memory_share(jobs)
        threads = max(each.run.block.threads for each in pending)
        with ExitStack() as stack:
            cores = stack.enter_context(pinning.reserved_cores(jobs * threads))
            if not cores and jobs * threads <= len(pinning.usable_cores()):
                warn("runs are not pinned, since too few cores are free of other runners")
            queue = _Queue(self.directory, pending)
            stack.callback(queue.leases.close)
            workers = [_Worker(cores[slot * threads :][:threads], memory) for slot in range(jobs)]
            stack.callback(_dismiss, workers)
            yield from _work_off(queue, workers)


def _dismiss(workers: list["_Worker"]) -> None:
    for worker in workers:
        worker.connection.close()  # all before waiting for any, so that they clear up side by side
    for worker in workers:
        worker.close()


def _work_off(queue: "_Queue", workers: list["_Worker"]) -> Iterator[Record | None]:
    while True:
        for worker in workers:
            while worker.request is None and (taken := queue.take()):
                if isinstance(taken, Record):
                    yield taken
                else:
                    worker.begin(taken)
        busy = {worker.connection: worker for worker in workers if worker.request}
        if not busy and queue.is_empty():
            return
        ready = wait(list(busy), _TICK_SECONDS)
        for connection, worker in busy.items():
            if connection in ready:
                yield queue.complete(*worker.collect())
        queue.leases.renew()
        yield None


class _Queue:
    """The pending runs. Those that another runner has leased are put off until it is done."""

    def __init__(self, directory: Path, pending: Sequence[Pending]) -> None:
        self.leases = Leases(directory)
        self._directory = directory
        self._waiting = deque(pending)
        self._put_off: list[Pending] = []

    def is_empty(self) -> bool:
        return not self._waiting and not self._put_off

    def take(self) -> Pending | Record | None:
        """The next run to do, or the record of one that another runner has done meanwhile."""
        while self._waiting:
            pending = self._waiting.popleft()
            identity = pending.run.identity
            if not self.leases.take(identity):
                self._put_off.append(pending)
                continue
            record = find_record(self._directory, identity)
            if record is None or not pending.settled_by(record):
                return pending
            self.leases.release(identity)
            self.leases.renew()
            return record
        self._waiting.extend(self._put_off)
        self._put_off.clear()
        return None

    def complete(self, request: RunRequest, result: RunResult) -> Record:
        record = result.record
        record.finished = self.leases.now()
        if record.status in (*FAILED, "memout"):
            label = re.sub(
                r"[^\w.+-]", "_", f"{record.solver:.40}-{record.instance:.60}", flags=re.A
            )
            record.log = f"logs/{label}-k{record.k}-{request.identity.digest()[:8]}.log"
            content = f"{result.output}\n[{record.status}: {record.message}]\n".lstrip("\n")
            write_atomically(self._directory / record.log, content.encode(errors="replace"))
        save_record(self._directory, record)
        self.leases.release(request.identity)
        return record


class _Worker:
    def __init__(self, cores: list[int], memory: int) -> None:
        self._cores, self._memory = cores, memory
        self.request: RunRequest | None = None
        self._start()

    def _start(self) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _WORKER, str(theirs.fileno()), *map(str, sys.path)],
                env=ONE_BLAS_THREAD | dict(os.environ),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )

    def begin(self, pending: Pending) -> None:
        identity, graph, block = pending.run
        limits = replace(block.limits, memory=block.memory or self._memory)
        cores = tuple(self._cores[: block.threads])
        self.request = RunRequest(identity, graph, block.solver, limits, cores)
        if self._process.poll() is not None:
            self._replace()
        self.connection.send(self.request)

    def collect(self) -> tuple[RunRequest, RunResult]:
        request, self.request = self.request, None
        assert request is not None
        try:
            reply = self.connection.recv()
        except (EOFError, OSError):
            self._replace()
            reply = RunResult(request.blank_record())
            reply.record.message = "the worker process that watched it was killed"
        if isinstance(reply, Exception):
            raise reply
        return request, reply

    def _replace(self) -> None:
        self.close()
        time.sleep(SETTLE_SECONDS)  # if the whole job is being ended, that is no fault of the run
        code = self._process.returncode
        if -code in STOP_SIGNALS or code - 128 in STOP_SIGNALS:
            raise KeyboardInterrupt
        if code >= 0:
            raise OSError("a worker process failed; the cause is above")
        self._start()

    def close(self) -> None:
        self.connection.close()
        if self._process.wait():
            process_tree.kill_session(self._process.pid)
