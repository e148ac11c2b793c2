"""The build and the machine, as records name them."""

import functools
import hashlib
import platform
import re
from collections.abc import Collection
from pathlib import Path

from kplexbench._version import VERSION
from kplexbench.resources import physical_memory
from kplexbench.wording import format_bytes


def describe_build(fingerprint: str) -> dict[str, str]:
    from kplexbench._core import ISA, cpu

    return {
        "version": VERSION,
        "fingerprint": fingerprint,
        "isa": ISA,
        "compiler": cpu.compiler(),
        "flags": cpu.compiler_flags(ISA),
    }


def fingerprint_of(modules: Collection[str] = (), plugin: str = "") -> str:
    """Of some compiled modules, or else of them all, and of a plug-in that runs with them."""
    from kplexbench import _core

    stamps = [f"{name} {_core.FINGERPRINTS.get(name)}" for name in modules or _core.FINGERPRINTS]
    return hashlib.sha256(" ".join([*sorted(set(stamps)), plugin]).encode()).hexdigest()[:12]


def describe_machine() -> dict[str, str]:
    memory = format_bytes(physical_memory())
    return {"host": platform.node(), "cpu": _cpu_model(), "system": _system(), "memory": memory}


@functools.cache
def _system() -> str:
    """The rest of a kernel's release can name the site that built it."""
    kernel = f"{platform.system()} {re.split(r'[^0-9.]', platform.release())[0]}"
    try:
        return f"{platform.freedesktop_os_release()['PRETTY_NAME']}, {kernel}"
    except OSError:
        return kernel


@functools.cache
def _cpu_model() -> str:
    try:
        with Path("/proc/cpuinfo").open() as lines:
            return next(x.partition(":")[2].strip() for x in lines if x.startswith("model name"))
    except (OSError, StopIteration):
        return platform.machine()
