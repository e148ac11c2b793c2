"""Finds, weighs and ends all that a process has started, whatever forks or detaches.

Linux reports this in /proc. Elsewhere a tree is only its first process and that one's group.
"""

import contextlib
import ctypes
import os
import signal
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_PAGE_BYTES = os.sysconf("SC_PAGE_SIZE")
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else lambda *_: 0


class Process(NamedTuple):
    pid: int
    alive: bool
    parent: int
    session: int
    started: int  # with the pid, it names one process for good
    resident: int  # bytes


def inspect(pid: int) -> Process | None:
    try:
        stat = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
        parent, session, started, pages = (int(stat[field]) for field in (1, 3, 19, 21))
    except (OSError, IndexError):
        return None
    return Process(pid, stat[0] not in b"ZX", parent, session, started, pages * _PAGE_BYTES)


def adopt_orphans() -> None:
    """Become the parent of every descendant that loses its own, so that none leaves the tree."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def die_with_parent() -> None:
    _prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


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
            rollup = Path(f"/proc/{process.pid}/smaps_rollup").read_bytes()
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
