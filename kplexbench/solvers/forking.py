"""Runs code that may crash or never return in a child process, and passes on what it sends."""

import contextlib
import faulthandler
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn

Send = Callable[[object], None]

_POLL_SECONDS = 0.01


class ChildDiedError(Exception):
    """The child ended before its work did."""


def describe_exit(code: int) -> str:
    if code >= 0:
        return f"it ended with exit status {code}"
    return f"it was killed by signal {-code} ({signal.strsignal(-code)})"


def messages_of(
    work: Callable[[Send], None], is_abandoned: Callable[[], bool]
) -> Generator[Any, None, None]:
    """Until the work ends or is abandoned. The child and all that it started are gone by then."""
    ours, theirs = Pipe()
    _flush()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # the other threads only wait
        child = os.fork()
    if child == 0:
        ours.close()
        _be_child(work, theirs)
    theirs.close()
    try:
        while not is_abandoned():
            if ours.poll(_POLL_SECONDS):
                if not (message := ours.recv()):
                    return
                yield message[0]
    except (EOFError, ConnectionError):
        code, child = _end(child), 0
        raise ChildDiedError(describe_exit(code)) from None
    finally:
        ours.close()
        if child:
            _end(child)


def _be_child(work: Callable[[Send], None], parent: Connection) -> NoReturn:
    def die_with_parent() -> None:
        parent.poll(None)  # the parent says nothing, so this is the end of its connection
        os.killpg(0, signal.SIGKILL)

    try:
        os.setpgid(0, 0)
        faulthandler.disable()  # the parent reports a crash
        threading.Thread(target=die_with_parent, daemon=True).start()
        work(lambda message: parent.send([message]))
        _flush()
        parent.send([])
    finally:
        os._exit(1)


def _end(child: int) -> int:
    for kill in (os.killpg, os.kill):  # it may not have made its group yet
        with contextlib.suppress(OSError):
            kill(child, signal.SIGKILL)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(Exception):
            stream.flush()
