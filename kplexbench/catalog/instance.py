"""A graph that a grid or a command is asked to use."""

from dataclasses import dataclass, field
from pathlib import Path

from kplexbench.catalog.entries import Entry


@dataclass(frozen=True)
class Instance:
    """Either a graph of the catalog or a user's file."""

    name: str
    entry: Entry | None = None
    path: Path | None = None
    # The sets or directories that it was asked for through; for a catalog name, its main sets.
    sets: tuple[str, ...] = field(default=(), compare=False)
    is_here: bool = field(default=True, compare=False)  # it needs no download
