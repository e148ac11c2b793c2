"""The cores and the memory that this machine can give to runs."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from kplexbench.files import locked
from kplexbench.resources import allowed_cores, physical_memory


def usable_cores() -> list[int]:
    """One hardware thread of each physical core first, then their siblings."""
    return sorted(allowed_cores(), key=lambda core: (_first_sibling(core) != core, core))


def physical_core_count() -> int:
    return len({_first_sibling(core) for core in usable_cores()})


@contextmanager
def reserved_cores(count: int) -> Iterator[list[int]]:
    """So many cores that no other runner of this user is pinned to, or else none."""
    with ExitStack() as locks:
        cores: list[int] = []
        for core in usable_cores() if hasattr(os, "sched_setaffinity") else []:
            if len(cores) < count and _lock_core(core, locks):
                cores.append(core)
        if len(cores) < count:
            locks.close()
            cores = []
        yield cores


def usable_memory() -> int:
    """The machine's memory, or the limit of the container or batch job around this process."""
    limits = (_read(path) for path in _cgroup_limit_files())
    return min([physical_memory(), *(int(limit) for limit in limits if limit.isdecimal())])


def _lock_core(core: int, locks: ExitStack) -> bool:
    path = Path(tempfile.gettempdir(), f"kplexbench-{os.getuid()}-core-{core}.lock")
    return locks.enter_context(locked(path, wait=False, mode=0o600))


def _first_sibling(core: int) -> int:
    siblings = _read(Path(f"/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list"))
    return int(siblings.replace("-", ",").partition(",")[0] or core)


def _cgroup_limit_files() -> Iterator[Path]:
    for line in _read(Path("/proc/self/cgroup")).splitlines():
        _, controllers, group = line.split(":", 2)
        name = {"": "memory.max", "memory": "memory.limit_in_bytes"}.get(controllers)
        if name is not None:
            for level in (Path(group), *Path(group).parents):
                yield Path(f"/sys/fs/cgroup/{controllers}{level}", name)


def _read(path: Path) -> str:
    try:
        return path.read_text().strip()
    except OSError:
        return ""
