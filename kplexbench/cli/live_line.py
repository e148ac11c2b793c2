"""The line that `solve` keeps up to date on a terminal while it searches."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from kplexbench._core.job import Job


@contextmanager
def live_line() -> Iterator[Callable[[Job], None] | None]:
    """A reporter for `execute`, or None if nobody is watching. The line is gone afterwards."""
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()
    try:
        yield lambda job: _overwrite(_progress(job, time.monotonic() - started))
    finally:
        _overwrite("")


def _progress(job: Job, seconds: float) -> str:
    parts = [f"{seconds:.1f} s", f"best {job.size}", f"upper bound {job.upper_bound}"]
    if (share := job.share_done) is not None:
        parts.append(f"{int(100 * share)}% of subproblems done")
    if job.nodes:
        parts.append(f"{job.nodes:,} nodes")
    return ", ".join(parts)


def _overwrite(text: str) -> None:
    # A line that wrapped could not be erased.
    sys.stderr.write(f"\r\x1b[K{text[: shutil.get_terminal_size().columns - 1]}")
    sys.stderr.flush()
