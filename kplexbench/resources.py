"""Where the packaged data and the user's files are, and the cores and memory at hand."""

import functools
import math
import os
import resource
import sys
from collections.abc import Iterator
from pathlib import Path

# The eigenvalue bounds use one BLAS thread, and idle ones would be billed as solver time.
ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
_PACKAGE = Path(__file__).parent
_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024
_MEMORY_SHARE = 0.9  # the rest is for the kernel, and for what no solver counts
_LEAST_SPARE_BYTES = 1 << 20
_OWN_CGROUPS = Path("/proc/self/cgroup")
_CGROUP_ROOT = Path("/sys/fs/cgroup")


def data_path(relative: str) -> Path:
    """A catalog, config or baseline: inside an installed package, beside it in a checkout."""
    packaged = _PACKAGE / "_data"
    return (packaged if packaged.is_dir() else _PACKAGE.parent) / relative


def is_installed(path: Path) -> bool:
    """Whether the file belongs to an installed package, which is nobody's to write to."""
    return path.resolve().is_relative_to((_PACKAGE / "_data").resolve())


def user_path(text: str) -> Path:
    return Path(os.path.expanduser(text))  # noqa: PTH111 (Path.expanduser fails on ~nobody)


def cache_dir() -> Path:
    if chosen := os.environ.get("KPLEXBENCH_CACHE"):
        return Path(chosen).expanduser()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "kplexbench"


def allowed_cores() -> set[int]:
    """Those that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return os.sched_getaffinity(0)
    return set(range(os.cpu_count() or 1))


@functools.cache
def cpu_quota() -> float:
    """How many cores' worth of time the container or batch job around this process may use."""
    quotas = [math.inf]
    for group in _cgroups("cpu"):
        first_version = (group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
        words = read_setting(group / "cpu.max").split() or list(map(read_setting, first_version))
        if len(words) == 2 and all(map(str.isdecimal, words)):
            quotas.append(int(words[0]) / int(words[1]))
    return min(quotas)


def usable_threads() -> int:
    """How many threads can work at once."""
    return math.ceil(min(len(allowed_cores()), cpu_quota()))


def physical_memory() -> int:
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


@functools.cache
def usable_memory() -> int:
    """The machine's memory, or the limit of the container or batch job around this process."""
    names = ("memory.max", "memory.limit_in_bytes")
    limits = (read_setting(group / name) for group in _cgroups("memory") for name in names)
    return min([physical_memory(), *(int(limit) for limit in limits if limit.isdecimal())])


def memory_share(processes: int = 1) -> int:
    """What each of so many processes may hold, unless the user says otherwise."""
    return int(usable_memory() * _MEMORY_SHARE / processes)


def spare_memory() -> int:
    """What a solver in this process may allocate and still stop before the kernel stops it."""
    pages = read_setting(Path("/proc/self/statm")).split()
    held = (int(pages[1]) - int(pages[2])) * os.sysconf("SC_PAGE_SIZE") if pages else 0
    return max(memory_share() - held, _LEAST_SPARE_BYTES)


def peak_memory(usage: resource.struct_rusage | None = None) -> int:
    """The most resident bytes of a child that has ended, or else of this process."""
    return (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss * _MAXRSS_UNIT


def read_setting(path: Path) -> str:
    """A file of the kernel's, or nothing where the system lacks it."""
    try:
        return os.fsdecode(path.read_bytes()).strip()
    except OSError:
        return ""


def _cgroups(controller: str) -> Iterator[Path]:
    """This process's group and those above it. A container may see its own as the root."""
    for line in read_setting(_OWN_CGROUPS).splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            root = _CGROUP_ROOT / controller if controllers else _CGROUP_ROOT
            own = Path(group.lstrip("/"))
            yield from (root / level for level in (own, *own.parents))


def cpu_seconds() -> float:
    """Of this process, and of the children that it has waited for.

    Under a limit on CPU time, as in a grid, `time.process_time` lags by up to a scheduler's tick.
    """
    both = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in both)
