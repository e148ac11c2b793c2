"""Where pending runs happen."""

from collections.abc import Generator, Sequence
from pathlib import Path
from typing import Protocol

from kplexbench.experiments.observers import Observer
from kplexbench.experiments.pending import Pending
from kplexbench.results.plan import PlannedGraph
from kplexbench.results.record import Record


class Executor(Protocol):
    """A campaign calls the methods in this order, or else only the first two."""

    jobs: int | None  # runs at a time, if that is up to us
    detaches: bool  # the runs go on without this process

    def default_memory(self, graphs: Sequence[PlannedGraph]) -> int:
        """The least that it gives a run without a limit of its own."""

    def preview(self, pending: Sequence[Pending]) -> list[str]:
        """What it would request, in lines for the user."""

    def check(self) -> None:
        """Refuse now, before any download, what could not work."""

    def note_runs_under_way(self) -> None:
        """Before the records are read: a run that ends between the two looks must not repeat."""

    def submit(self, pending: Sequence[Pending], plan_file: Path, observer: Observer) -> None: ...

    def follow(self, pending: Sequence[Pending]) -> Generator[Record | None, None, None]:
        """Each record as it is stored, and None now and then. Closing it ends the waiting."""
