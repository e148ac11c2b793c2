"""The cores that this machine can give to runs."""

import os
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from kplexbench.resources import allowed_cores, read_setting

# A name in Linux's abstract socket namespace is a lock that dies with its holder. Unlike a file, it
# is the same for every user and every TMPDIR, and for Slurm jobs that have a /tmp of their own.
_LOCK_NAME = "\0kplexbench-core-{}"


def usable_cores() -> list[int]:
    """One hardware thread of each physical core first, then their siblings."""
    return sorted(allowed_cores(), key=lambda core: (_first_sibling(core) != core, core))


def physical_core_count() -> int:
    return len({_first_sibling(core) for core in usable_cores()})


@contextmanager
def reserved_cores(count: int) -> Iterator[list[int]]:
    """So many cores that no other runner is pinned to, or else none."""
    with ExitStack() as locks:
        cores: list[int] = []
        for core in usable_cores() if hasattr(os, "sched_setaffinity") else []:
            if len(cores) < count and _lock_core(core, locks):
                cores.append(core)
        if len(cores) < count:
            locks.close()
            cores = []
        yield cores


def _lock_core(core: int, locks: ExitStack) -> bool:
    try:
        locks.enter_context(socket.socket(socket.AF_UNIX)).bind(_LOCK_NAME.format(core))
    except OSError:
        return False
    return True


def _first_sibling(core: int) -> int:
    path = Path(f"/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list")
    return int(read_setting(path).replace("-", ",").partition(",")[0] or core)
