"""Where the packaged data and the user's files are, and the cores and memory at hand."""

import os
import resource
import sys
from pathlib import Path

# Nothing here multiplies matrices, and idle BLAS threads would be billed as solver time.
ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
_PACKAGE = Path(__file__).parent
_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024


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


def physical_memory() -> int:
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def peak_memory(usage: resource.struct_rusage | None = None) -> int:
    """The most resident bytes of a child that has ended, or else of this process."""
    return (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss * _MAXRSS_UNIT
