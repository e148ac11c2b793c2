"""One run of the compiled listing, as a stream that its reader paces."""

import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue

from kplexbench._core.job import Job
from kplexbench.solvers.supervise import start_thread

Delivery = bytes | dict[int, int]  # a batch of solutions, or further counts by size

_DELIVERIES_AHEAD = 4
_WATCH_SECONDS = 0.02
# The garbage collector may close a stream from one of the very threads that it would wait for.
_LONGEST_WAIT_SECONDS = 2.0


class Stream:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._deliveries: SimpleQueue[Delivery | None] = SimpleQueue()
        self._permits: SimpleQueue[None] = SimpleQueue()
        self._closed = False
        self._ended = threading.Event()
        for _ in range(_DELIVERIES_AHEAD):
            self._permits.put(None)

    @contextmanager
    def running(
        self, search: Callable[[Callable[[Delivery], None]], None], stack: int
    ) -> Iterator[Iterator[Delivery | None]]:
        """The deliveries of `search`, with a None whenever there has been none for a moment."""
        future = start_thread(lambda: search(self._receive), stack)
        future.add_done_callback(lambda _: self._end())
        close = weakref.finalize(self, self._close)  # also at exit, if the reader lasts until then
        try:
            yield self._read()
        finally:
            close()
        if future.done():
            future.result()

    def _receive(self, delivery: Delivery) -> None:
        self._permits.get()
        if self._closed:
            self._permits.put(None)
        else:
            self._deliveries.put(delivery)

    def _end(self) -> None:
        self._job.release_memory()
        self._ended.set()
        self._deliveries.put(None)

    def _read(self) -> Iterator[Delivery | None]:
        while not (self._ended.is_set() and self._deliveries.empty()):
            delivery = None
            with suppress(Empty):
                delivery = self._deliveries.get(timeout=_WATCH_SECONDS)
            if delivery is not None:
                self._permits.put(None)
            yield delivery

    def _close(self) -> None:
        self._closed = True
        self._job.request_stop()
        self._permits.put(None)
        self._ended.wait(_LONGEST_WAIT_SECONDS)
