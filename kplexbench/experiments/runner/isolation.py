"""Runs a function in a child process, and holds its whole tree to a time and a memory limit.

The caller must have no other children and no threads: it is a worker process.
"""

import contextlib
import faulthandler
import os
import resource
import select
import signal
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any, Literal, NoReturn

from kplexbench.errors import InputError
from kplexbench.experiments.runner import process_tree
from kplexbench.experiments.runner.capped_output import CappedOutput
from kplexbench.resources import peak_memory

# What a terminal, a shutdown or a scheduler sends to every process of a job.
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR2)
# How long after one process of a job such a signal may reach the next.
SETTLE_SECONDS = 1.0
KILL_DELAY_SECONDS = 0.5  # from SIGTERM to SIGKILL

_LOADING_SECONDS = 3600.0
_SPARE_CPU_SECONDS = 600
_FIRST_SAMPLE_SECONDS = 0.01
_SAMPLE_SECONDS = 0.05
_EXEC_SLACK_BYTES = 2 << 20


@dataclass(frozen=True)
class Confinement:
    seconds: float  # from the call of `start_clock`
    memory: int
    cores: tuple[int, ...] = ()


@dataclass
class Outcome:
    """How the tree ended, which is a separate fact from what it answered."""

    result: Any = None  # what the function returned, if it did
    exit_code: int = 0  # negative for a signal
    exceeded: Literal["time", "memory"] | None = None
    seconds: float = 0.0  # from the call of `start_clock`
    wall_seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_memory: int = 0
    output: str = ""


class AbandonedError(Exception):
    """The runner has gone, so nobody wants the result."""


Work = Callable[[Callable[[], None]], object]


class Isolator:
    def __init__(self, runner: Connection) -> None:
        """The runner says nothing during a run, so a readable connection is a closed one."""
        self.runner = runner
        self.descendants = process_tree.Descendants()
        self.child_ended, wakeup = os.pipe()
        os.set_blocking(wakeup, False)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        signal.set_wakeup_fd(wakeup, warn_on_full_buffer=False)
        process_tree.adopt_orphans()

    def run(self, work: Work, limits: Confinement) -> Outcome:
        """Call `work(start_clock)`, which returns a result or becomes another program."""
        watch = _Watch(self, limits)
        try:
            watch.start(work)
            watch.follow()
        finally:
            watch.clear_up()
        outcome = watch.conclude()
        signalled = -outcome.exit_code in (*STOP_SIGNALS, signal.SIGKILL) or outcome.exit_code > 128
        suspect = signalled and not outcome.exceeded
        if self.runner.poll(SETTLE_SECONDS if suspect else 0):
            raise AbandonedError
        if isinstance(outcome.result, InputError):
            raise outcome.result  # it is the user's to mend, and no result of the run
        return outcome


class _Watch:
    """One child, from its birth until the last of its descendants is reaped."""

    def __init__(self, isolator: Isolator, limits: Confinement) -> None:
        self.isolator, self.limits = isolator, limits
        self.outcome = Outcome()
        self.output = CappedOutput()
        self.tethers = process_tree.Tethers()
        self.child: int | None = None
        self.born = self.started = time.monotonic()
        self.ended: float | None = None
        self.deadline = self.born + _LOADING_SECONDS
        self.next_sample = self.born + _FIRST_SAMPLE_SECONDS
        self.inherited_peak = self.kernel_peak = self.sampled_peak = 0

    def start(self, work: Work) -> None:
        self.output_pipe, output = os.pipe()
        self.reports, report = Pipe(duplex=False)
        self.child = os.fork()
        if self.child == 0:
            self.isolator.runner.close()
            _be_child(work, self.limits, output, report)
        self.tethers.hold([self.child])  # its pid will name its group
        os.close(output)
        report.close()
        os.set_blocking(self.output_pipe, False)

    def follow(self) -> None:
        runner, child_ended = self.isolator.runner.fileno(), self.isolator.child_ended
        readers: dict[int, Callable[[], bool]] = {
            self.output_pipe: self._read_output,
            self.reports.fileno(): self._read_report,
            child_ended: lambda: bool(os.read(child_ended, 4096)),
        }
        while self.ended is None:
            wait = max(0.0, min(self.deadline, self.next_sample) - time.monotonic())
            ready = select.select([runner, *readers], [], [], wait)[0]
            if runner in ready:
                raise AbandonedError
            for source in ready:
                if not readers[source]():
                    del readers[source]
            self._reap()
            if self.ended is None:
                self._enforce_limits()

    def clear_up(self) -> None:
        while self._reap():
            self._signal_tree(signal.SIGKILL)
            time.sleep(0.001)
        self.tethers.hold([])
        if self.ended is not None and sys.platform != "linux":
            self._signal_tree(signal.SIGKILL)

    def conclude(self) -> Outcome:
        while self._read_output():
            continue
        while self.reports.poll() and self._read_report():
            continue
        os.close(self.output_pipe)
        self.reports.close()
        outcome, ended = self.outcome, self.ended or time.monotonic()
        outcome.seconds, outcome.wall_seconds = ended - self.started, ended - self.born
        outcome.output = self.output.text()
        outcome.peak_memory = self.sampled_peak or self.kernel_peak
        # The kernel's peak of a program is never below that of the interpreter it replaced.
        if self.kernel_peak > self.inherited_peak + _EXEC_SLACK_BYTES:
            outcome.peak_memory = max(self.sampled_peak, self.kernel_peak)
            if self.kernel_peak > self.limits.memory:
                outcome.exceeded = outcome.exceeded or "memory"
        return outcome

    def _read_output(self) -> bool:
        try:
            chunk = os.read(self.output_pipe, 1 << 16)
        except BlockingIOError:
            return False
        self.output.add(chunk)
        return bool(chunk)

    def _read_report(self) -> bool:
        try:
            kind, content = self.reports.recv()
        except (EOFError, OSError):
            return False
        if kind == "started":
            self.started, self.inherited_peak = content
            self.next_sample, self.sampled_peak = self.started + _FIRST_SAMPLE_SECONDS, 0
            if not self.outcome.exceeded:
                self.deadline = self.started + self.limits.seconds
        else:
            self.outcome.result = content
        return True

    def _reap(self) -> bool:
        """Collect the dead, and tell whether any child is left."""
        while True:
            try:
                pid, status, usage = os.wait4(-1, os.WNOHANG)
            except ChildProcessError:
                return False
            if pid == 0:
                return True
            self.outcome.cpu_seconds += usage.ru_utime + usage.ru_stime
            self.kernel_peak = max(self.kernel_peak, peak_memory(usage))
            if pid == self.child:
                self.ended = time.monotonic()
                self.outcome.exit_code = os.waitstatus_to_exitcode(status)

    def _enforce_limits(self) -> None:
        now = time.monotonic()
        if now >= self.deadline:
            self._signal_tree(signal.SIGKILL if self.outcome.exceeded else signal.SIGTERM)
            self.outcome.exceeded = self.outcome.exceeded or "time"
            self.deadline = now + KILL_DELAY_SECONDS
        elif now >= self.next_sample:
            self.next_sample = now + _SAMPLE_SECONDS
            if self._sample_memory() > self.limits.memory:
                self.outcome.exceeded = self.outcome.exceeded or "memory"
                self._signal_tree(signal.SIGKILL)

    def _sample_memory(self) -> int:
        tree = self.isolator.descendants.scan()
        self.tethers.hold(filter(None, [self.child, *(process.group for process in tree)]))
        used = sum(process.resident for process in tree)
        if used > self.limits.memory and len(tree) > 1:
            used = process_tree.proportional_bytes(tree)
        self.sampled_peak = max(self.sampled_peak, used)
        return used

    def _signal_tree(self, signal_number: int) -> None:
        if signal_number == signal.SIGKILL:  # no stale verdict on a reused pid may spare one
            process_tree.send(signal_number, process_tree.Descendants().scan(), self.child)
        else:
            tree = self.isolator.descendants.scan()
            process_tree.send(signal_number, tree, None if tree else self.child)


def _be_child(work: Work, limits: Confinement, output: int, report: Connection) -> NoReturn:
    def start_clock() -> None:
        report.send(("started", (time.monotonic(), peak_memory())))

    exit_code = 1
    try:
        os.dup2(output, 1)
        os.dup2(output, 2)
        _confine(limits)
        report.send(("result", work(start_clock)))
        exit_code = 0
    except InputError as error:
        report.send(("result", error))
    except Exception:
        traceback.print_exc()
        sys.stderr.flush()
    finally:
        os._exit(exit_code)


def _confine(limits: Confinement) -> None:
    os.setpgid(0, 0)
    process_tree.die_with_parent()
    signal.set_wakeup_fd(-1)
    for number in (*STOP_SIGNALS, signal.SIGCHLD, signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    faulthandler.enable()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with contextlib.suppress(ValueError):  # a last resort, for a process that slips its tether
        cpu_seconds = int(_SPARE_CPU_SECONDS + limits.seconds * (os.cpu_count() or 1))
        resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds))
    if limits.cores:
        os.sched_setaffinity(0, limits.cores)
    with contextlib.suppress(OSError):  # if the machine runs out, the kernel takes the solver first
        Path("/proc/self/oom_score_adj").write_bytes(b"1000")
