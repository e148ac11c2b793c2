"""How a campaign tells what it is doing."""

import sys
import time
from collections import Counter
from collections.abc import Sequence
from typing import Protocol

from kplexbench.progress import is_watched, progress_bar
from kplexbench.results.record import OUTCOMES, Record, outcome_of

_LOG_INTERVAL_SECONDS = 60  # between two lines of progress, where standard error is a file


class Observer(Protocol):
    def inform(self, message: str) -> None: ...
    def started(self, pending: int, earlier: Sequence[Record]) -> None: ...
    def finished(self, record: Record) -> None: ...
    def tick(self) -> None: ...
    def ended(self) -> None:
        """Follows `started`, whatever happens between the two."""


class SilentObserver:
    def inform(self, message: str) -> None: ...
    def started(self, pending: int, earlier: Sequence[Record]) -> None: ...
    def finished(self, record: Record) -> None: ...
    def tick(self) -> None: ...
    def ended(self) -> None: ...


class ProgressObserver:
    """A bar on standard error, whose counts include the runs of earlier invocations."""

    def inform(self, message: str) -> None:
        if "tqdm" in sys.modules:  # it keeps the line clear of a bar
            sys.modules["tqdm"].tqdm.write(message, file=sys.stderr)
        else:
            sys.stderr.write(f"{message}\n")

    def started(self, pending: int, earlier: Sequence[Record]) -> None:
        self._counts = Counter(map(outcome_of, earlier))
        self._interval = 0.2 if is_watched() else _LOG_INTERVAL_SECONDS
        self._shown = time.monotonic()
        self._bar = progress_bar(
            range(pending + len(earlier)),
            initial=len(earlier),
            unit="run",
            postfix=self._postfix(),
            mininterval=self._interval,
            maxinterval=float("inf"),
            miniters=1,
            smoothing=0,
            dynamic_ncols=True,
            disable=False,
            leave=True,
        )

    def finished(self, record: Record) -> None:
        self._counts[outcome_of(record)] += 1
        self._bar.set_postfix_str(self._postfix(), refresh=False)
        self._bar.update()

    def tick(self) -> None:
        if time.monotonic() - self._shown >= max(self._interval, 1):
            self._shown = time.monotonic()
            self._bar.refresh()

    def ended(self) -> None:
        self._bar.close()

    def _postfix(self) -> str:
        shown = (o for o in OUTCOMES if self._counts[o] or o in ("solved", "timeout"))
        return ", ".join(f"{outcome}={self._counts[outcome]}" for outcome in shown)
