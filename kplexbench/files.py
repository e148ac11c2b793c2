"""Files that appear whole or not at all, and locks, on local and network file systems alike."""

import errno
import fcntl
import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from kplexbench.errors import InputError
from kplexbench.resources import cache_dir

STANDARD_STREAM = "-"
_SHARED = stat.S_ISGID | stat.S_IWGRP  # the marks of a folder that a group works in
_STALE_TRIES = 3
_SAME_CLOCK_SECONDS = 2.0  # some file systems keep no finer times


def read_afresh(path: str | Path) -> bytes:
    """A network file system calls a file stale that another machine has replaced or removed.

    Opening it anew finds the replacement, or raises FileNotFoundError.
    """
    for _ in range(_STALE_TRIES):
        try:
            return _content(path)
        except OSError as error:
            if error.errno != errno.ESTALE:
                raise
    raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ESTALE), str(path))


def _content(path: str | Path) -> bytes:
    """For a small file, a file object would cost as much again as the system calls."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        chunks = []
        while chunk := os.read(descriptor, 1 << 16):
            chunks.append(chunk)
        return b"".join(chunks)
    finally:
        os.close(descriptor)


@contextmanager
def unless_gone() -> Iterator[None]:
    """Skip the rest of the block if its file has been removed, here or on another machine."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOENT, errno.ESTALE):
            raise


def clock_lag(folder: Path) -> float:
    """Seconds from this machine's clock to that of the folder's file server, which all share.

    It is 0 if they agree, or if the folder cannot be written to.
    """
    probe, lag = folder / f".{os.urandom(8).hex()}.tmp", 0.0
    with suppress(OSError):
        probe.touch(exist_ok=False)
        try:
            lag = probe.stat().st_mtime - time.time()
        finally:
            probe.unlink()
    return lag if abs(lag) > _SAME_CLOCK_SECONDS else 0.0


def make_folder(path: Path) -> None:
    """With its parents."""
    if not path.is_dir():
        if not path.parent.exists():
            make_folder(path.parent)
        path.mkdir(exist_ok=True)
        share(path)


def share(path: Path) -> None:
    """In a lab's cache, give the group the rights to a new file or folder, whatever the umask."""
    with suppress(OSError, RuntimeError):  # there may be no cache, and no home directory
        cache = cache_dir()
        if cache.stat().st_mode & _SHARED == _SHARED and cache.resolve() in path.resolve().parents:
            mode = path.stat().st_mode
            path.chmod(stat.S_IMODE(mode) | (mode & stat.S_IRWXU) >> 3)


def write_atomically(path: Path, content: bytes) -> None:
    """The content is on the disk before the file gets its name."""
    make_folder(path.parent)
    try:
        with _drafting(path) as draft, draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete, or the stream it names."""
    if str(path) == STANDARD_STREAM:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if path.exists() and not path.is_file():  # a pipe or a device
        with _create(path, path) as file:
            yield file
        return
    path = path.resolve()
    with _drafting(path) as draft, _create(draft, path) as file:
        yield file


@contextmanager
def _drafting(path: Path) -> Iterator[Path]:
    """A hidden name beside `path`, whose file replaces it unless an exception comes first."""
    draft = path.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        yield draft
        share(draft)
        draft.replace(path)
    finally:
        if draft.exists():
            draft.unlink()


def _create(path: Path, shown: Path) -> IO[bytes]:
    try:
        make_folder(path.parent)
        return path.open("wb")
    except OSError as error:
        raise InputError(f"{shown} cannot be written: {(error.strerror or '').lower()}") from None


@contextmanager
def locked(path: Path, *, wait: bool = True) -> Iterator[bool]:
    """Hold a lock that dies with its holder, and yield whether it was had.

    Some cluster file systems have no locks, so no caller may need one to be correct.
    """
    with ExitStack() as stack:
        held = False
        with suppress(OSError):
            make_folder(path.parent)
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
            stack.callback(os.close, descriptor)
            share(path)
            fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            held = True
        yield held
