"""Does pending runs on this machine, several at a time. A Slurm task does its share here too."""

import re
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from multiprocessing.connection import Pipe, wait
from pathlib import Path
from typing import Protocol

from kplexbench.experiments.pending import Pending
from kplexbench.experiments.runner import pinning, process_tree
from kplexbench.experiments.runner.isolation import SETTLE_SECONDS, STOP_SIGNALS
from kplexbench.experiments.runner.leases import Leases
from kplexbench.experiments.runner.request import RunRequest, RunResult
from kplexbench.files import write_atomically
from kplexbench.results.record import FAILED, Record
from kplexbench.results.store import find_record, save_record

_TICK_SECONDS = 0.5
_DEFAULT_MEMORY_SHARE = 0.9
# The worker imports what this process does, and nothing from the current directory.
_WORKER = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from kplexbench.experiments.runner.worker import serve; serve(int(sys.argv[1]))"
)


class Observer(Protocol):
    def finished(self, record: Record) -> None: ...
    def tick(self) -> None: ...
    def warn(self, message: str) -> None: ...


def default_memory(jobs: int) -> int:
    return int(pinning.usable_memory() * _DEFAULT_MEMORY_SHARE / jobs)


def run_locally(
    directory: Path, pending: Sequence[Pending], jobs: int, memory: int, observer: Observer
) -> None:
    """`memory` is the limit of the runs that have none of their own."""
    jobs = min(jobs, len(pending))
    threads = max((each.run.block.threads for each in pending), default=1)
    with ExitStack() as stack:
        cores = stack.enter_context(pinning.reserved_cores(jobs * threads))
        if jobs and not cores and jobs * threads <= len(pinning.usable_cores()):
            observer.warn("runs are not pinned, since too few cores are free of other runners")
        queue = _Queue(directory, pending, observer.finished)
        stack.callback(queue.leases.close)
        workers = [_Worker(cores[slot * threads :][:threads], memory) for slot in range(jobs)]
        stack.callback(_dismiss, workers)
        _work_off(queue, workers, observer)


def _dismiss(workers: list["_Worker"]) -> None:
    for worker in workers:
        worker.connection.close()  # all before waiting for any, so that they clear up side by side
    for worker in workers:
        worker.close()


def _work_off(queue: "_Queue", workers: list["_Worker"], observer: Observer) -> None:
    while True:
        for worker in workers:
            if worker.request is None and (pending := queue.take()):
                worker.begin(pending)
        busy = {worker.connection: worker for worker in workers if worker.request}
        if not busy and queue.is_empty():
            return
        ready = wait(list(busy), _TICK_SECONDS)
        for connection, worker in busy.items():
            if connection in ready:
                queue.complete(*worker.collect())
        queue.leases.renew()
        observer.tick()


class _Queue:
    """The pending runs. Those that another runner has leased are put off until it is done."""

    def __init__(
        self, directory: Path, pending: Sequence[Pending], on_record: Callable[[Record], None]
    ) -> None:
        self.leases = Leases(directory)
        self._directory, self._on_record = directory, on_record
        self._waiting = deque(pending)
        self._put_off: list[Pending] = []

    def is_empty(self) -> bool:
        return not self._waiting and not self._put_off

    def take(self) -> Pending | None:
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
            self._on_record(record)
        self._waiting.extend(self._put_off)
        self._put_off.clear()
        return None

    def complete(self, request: RunRequest, result: RunResult) -> None:
        record = result.record
        record.finished = time.time()
        if record.status in (*FAILED, "memout"):
            label = re.sub(
                r"[^\w.+-]", "_", f"{record.solver:.40}-{record.instance:.60}", flags=re.A
            )
            record.log = f"logs/{label}-k{record.k}-{request.identity.digest()[:8]}.log"
            content = f"{result.output}\n[{record.status}: {record.message}]\n".lstrip("\n")
            write_atomically(self._directory / record.log, content.encode(errors="replace"))
        save_record(self._directory, record)
        self.leases.release(request.identity)
        self._on_record(record)


class _Worker:
    def __init__(self, cores: list[int], memory: int) -> None:
        self._cores, self._memory = cores, memory
        self.request: RunRequest | None = None
        self._start()

    def _start(self) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _WORKER, str(theirs.fileno()), *sys.path],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )

    def begin(self, pending: Pending) -> None:
        identity, graph, block = pending.run
        memory, cores = block.memory or self._memory, tuple(self._cores[: block.threads])
        self.request = RunRequest(identity, graph, block.solver, block.cutoff, memory, cores)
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
