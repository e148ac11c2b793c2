"""Finds, weighs and ends all that a process has started, whatever forks or detaches.

Linux reports this in /proc. Elsewhere a tree is only its first process and that one's group.
"""

import contextlib
import ctypes
import fcntl
import os
import signal
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_F_SETSIG = 10
_MOST_TETHERS = 100  # each takes two file descriptors
_PAGE_BYTES = os.sysconf("SC_PAGE_SIZE")
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else lambda *_: 0


class Process(NamedTuple):
    pid: int
    alive: bool
    parent: int
    group: int
    session: int
    started: int  # with the pid, it names one process for good
    resident: int  # bytes
    folder: str  # where /proc describes its memory


def inspect(pid: int) -> Process | None:
    process = _inspect(pid, f"/proc/{pid}")
    if process is None or process.alive:
        return process
    # Once its main thread has ended, a process looks dead and empty but through its other threads.
    with contextlib.suppress(OSError):
        for folder in Path(f"/proc/{pid}/task").iterdir():
            if (thread := _inspect(pid, str(folder))) and thread.alive:
                return thread._replace(started=process.started)
    return process


def _inspect(pid: int, folder: str) -> Process | None:
    try:
        stat = Path(folder, "stat").read_bytes().rpartition(b")")[2].split()
        parent, group, session, started, pages = (int(stat[field]) for field in (1, 2, 3, 19, 21))
    except (OSError, IndexError):
        return None
    alive = stat[0] not in b"ZX"
    return Process(pid, alive, parent, group, session, started, pages * _PAGE_BYTES, folder)


def adopt_orphans() -> None:
    """Become the parent of every descendant that loses its own, so that none leaves the tree."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def die_with_parent() -> None:
    _prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


class Tethers:
    """Has the kernel kill process groups when this process dies, be it by SIGKILL.

    When one end of a pipe closes, Linux sends a signal of our choice to the owner of the other.
    Only this process holds the ends, and a group owns both, as either may close first.
    """

    def __init__(self) -> None:
        self._pipes: dict[int, tuple[int, int]] = {}

    def hold(self, groups: Iterable[int]) -> None:
        """Tether these groups, and let go of the others."""
        wanted = set(groups) - {os.getpgrp()} if sys.platform == "linux" else set()
        for group in self._pipes.keys() - wanted:
            ends = self._pipes.pop(group)
            for end in ends:
                fcntl.fcntl(end, fcntl.F_SETFL, 0)
            for end in ends:
                os.close(end)
        for group in sorted(wanted - self._pipes.keys())[: _MOST_TETHERS - len(self._pipes)]:
            with contextlib.suppress(OSError):  # the group may have ended
                self._pipes[group] = os.pipe()
                for end in self._pipes[group]:
                    fcntl.fcntl(end, _F_SETSIG, signal.SIGKILL)
                    fcntl.fcntl(end, fcntl.F_SETOWN, -group)
                    fcntl.fcntl(end, fcntl.F_SETFL, os.O_ASYNC)


class Descendants:
    """Those of this process. A stranger is looked at once, so a scan is cheap on a busy machine."""

    def __init__(self) -> None:
        self._strangers: set[int] = set()

    def scan(self) -> list[Process]:
        pids = _all_pids()
        self._strangers &= pids
        ours = {os.getpid()}
        unplaced = [p for p in map(inspect, sorted(pids - self._strangers - ours)) if p]
        found: list[Process] = []
        while True:
            waiting = []
            for process in unplaced:
                if process.parent in ours:
                    ours.add(process.pid)
                    found.append(process)
                elif process.parent == 0 or process.parent in self._strangers:
                    self._strangers.add(process.pid)
                else:
                    waiting.append(process)
            if len(waiting) == len(unplaced):
                return found
            unplaced = waiting


def proportional_bytes(processes: Iterable[Process]) -> int:
    """Resident memory with each shared page counted once. It is dear, unlike `resident`."""
    total = 0
    for process in processes:
        try:
            rollup = Path(process.folder, "smaps_rollup").read_bytes()
            total += int(rollup.partition(b"\nPss:")[2].split()[0]) * 1024
        except (OSError, IndexError):
            total += process.resident
    return total


def send(signal_number: int, processes: Iterable[Process], group: int | None = None) -> None:
    if group is not None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(group, signal_number)
    for process in processes:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.kill(process.pid, signal_number)


def kill_session(session: int) -> None:
    """Clear up after a session's leader that was killed before it could."""
    members = (process for process in map(inspect, _all_pids()) if process)
    send(signal.SIGKILL, [process for process in members if process.session == session])


def _all_pids() -> set[int]:
    try:
        return {int(name) for name in os.listdir("/proc") if name.isdigit()}  # noqa: PTH208
    except FileNotFoundError:
        return set()
