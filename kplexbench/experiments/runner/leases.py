"""Which runs are under way, so that runners sharing a directory divide the work.

A lease is a file, as locks are unreliable on network file systems. It lapses when its process is
seen to be dead or stops renewing it. At worst a run happens twice, which loses nothing.
Its age is taken by the file server's clock, since those of the machines may differ.
"""

import functools
import os
import platform
import time
from pathlib import Path

from kplexbench.experiments.runner import process_tree
from kplexbench.files import clock_lag, read_afresh, unless_gone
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
        self._lag = clock_lag(self._folder)

    def now(self) -> float:
        """Unix time, as all the runners of the directory see it."""
        return time.time() + self._lag

    def take(self, identity: Identity) -> bool:
        path = self._folder / identity.digest()
        if _lapsed(path, self.now()):
            _remove(path)
        try:
            with unless_gone(), path.open("x") as file:
                self._held.add(path)
                file.write(self._owner)
        except FileExistsError:
            return False
        return True

    def release(self, identity: Identity) -> None:
        path = self._folder / identity.digest()
        _remove(path)
        self._held.discard(path)

    def renew(self) -> None:
        if time.monotonic() - self._renewed >= RENEW_SECONDS:
            self._renewed, self._lag = time.monotonic(), clock_lag(self._folder)
            for path in self._held:
                with unless_gone():
                    os.utime(path)  # without a time of ours, the server takes its own

    def close(self) -> None:
        while self._held:
            _remove(self._held.pop())


def leased_digests(directory: Path) -> set[str]:
    paths = list(directory.glob(f"{_FOLDER}/[!.]*"))
    now = time.time() + (clock_lag(directory / _FOLDER) if paths else 0)
    return {path.name for path in paths if not _lapsed(path, now)}


def _remove(path: Path) -> None:
    with unless_gone():
        path.unlink()


def _lapsed(path: Path, now: float) -> bool:
    with unless_gone():
        owner = read_afresh(path).decode(errors="replace")  # opening it refreshes a cached time
        return _is_abandoned(owner, now - path.stat().st_mtime)
    return False


def _is_abandoned(owner: str, age: float) -> bool:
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
