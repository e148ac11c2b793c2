"""The build and the machine, as records name them."""

import functools
import hashlib
import platform
from collections.abc import Collection
from pathlib import Path

from kplexbench._version import VERSION


def describe_build(fingerprint: str) -> dict[str, str]:
    from kplexbench import _core

    return {"version": VERSION, "fingerprint": fingerprint, "isa": _core.ISA}


def fingerprint_of(modules: Collection[str] = (), plugin: str = "") -> str:
    """Of some compiled modules, or else of them all, and of a plug-in that runs with them."""
    from kplexbench import _core

    stamps = [f"{name} {_core.FINGERPRINTS.get(name)}" for name in modules or _core.FINGERPRINTS]
    return hashlib.sha256(" ".join([*sorted(set(stamps)), plugin]).encode()).hexdigest()[:12]


def describe_machine() -> dict[str, str]:
    return {"host": platform.node(), "cpu": _cpu_model()}


@functools.cache
def _cpu_model() -> str:
    try:
        with Path("/proc/cpuinfo").open() as lines:
            return next(x.partition(":")[2].strip() for x in lines if x.startswith("model name"))
    except (OSError, StopIteration):
        return platform.machine()
