"""Which runs are under way, so that runners sharing a directory divide the work.

A lease is a file, as locks are unreliable on network file systems. It lapses when its process is
seen to be dead or stops renewing it. At worst a run happens twice, which loses nothing.
"""

import contextlib
import functools
import os
import platform
import time
from pathlib import Path

from kplexbench.experiments.runner import process_tree
from kplexbench.results.identity import Identity

_FOLDER = "claims"  # as runners of every release name it
RENEW_SECONDS = 15.0
_LEASE_SECONDS = 120.0
_SIGNING_SECONDS = 2.0  # from creating a lease to writing its owner into it


class Leases:
    """Those that this process holds."""

    def __init__(self, directory: Path) -> None:
        self._folder = directory / _FOLDER
        self._folder.mkdir(parents=True, exist_ok=True)
        self._owner = f"{_this_machine()} {_signature(os.getpid())}"
        self._held: set[Path] = set()
        self._renewed = time.monotonic()

    def take(self, identity: Identity) -> bool:
        path = self._folder / identity.digest()
        if _lapsed(path):
            path.unlink(missing_ok=True)
        try:
            with path.open("x") as file:
                self._held.add(path)
                file.write(self._owner)
        except FileExistsError:
            return False
        return True

    def release(self, identity: Identity) -> None:
        path = self._folder / identity.digest()
        path.unlink(missing_ok=True)
        self._held.discard(path)

    def renew(self) -> None:
        if time.monotonic() - self._renewed >= RENEW_SECONDS:
            self._renewed = time.monotonic()
            for path in self._held:
                with contextlib.suppress(FileNotFoundError):
                    os.utime(path)

    def close(self) -> None:
        while self._held:
            self._held.pop().unlink(missing_ok=True)


def leased_digests(directory: Path) -> set[str]:
    return {path.name for path in directory.glob(f"{_FOLDER}/*") if not _lapsed(path)}


def _lapsed(path: Path) -> bool:
    try:
        age, owner = time.time() - path.stat().st_mtime, path.read_text(errors="replace")
    except FileNotFoundError:
        return False
    machine, _, signature = owner.rpartition(" ")
    pid = signature.partition(":")[0]
    if not pid.isdecimal():
        return age > _SIGNING_SECONDS
    return age > _LEASE_SECONDS or (
        machine == _this_machine() and _signature(int(pid)) != signature
    )


def _signature(pid: int) -> str:
    process = process_tree.inspect(pid)
    return f"{pid}:{process.started if process and process.alive else ''}"


@functools.cache
def _this_machine() -> str:
    """Containers may share a host name and yet not see each other's processes."""
    try:
        return f"{platform.node()} {Path('/proc/self/ns/pid').readlink()}"
    except OSError:
        return platform.node()
