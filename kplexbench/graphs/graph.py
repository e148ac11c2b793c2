"""The one graph type that readers produce and solvers take."""

import hashlib
import unicodedata
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kplexbench._core.assembly import build_rows
from kplexbench.errors import InputError
from kplexbench.graphs.labels import NumberLabels
from kplexbench.graphs.origin import Origin

_CHUNK = 1 << 18


@dataclass(eq=False, repr=False)
class Graph:
    """A simple undirected graph on the indices 0 … n − 1, in compressed sparse rows."""

    offsets: NDArray[np.int64]
    neighbours: NDArray[np.int32]  # each row ascending
    labels: Sequence[Hashable]  # by index: the vertex as its source names it
    name: str = "graph"
    origin: Origin = field(default_factory=Origin)

    @classmethod
    def from_edges(
        cls, n: int, edges: ArrayLike, labels: Sequence[Hashable] | None = None, name: str = "graph"
    ) -> "Graph":
        """Build from pairs of indices, dropping loops and duplicates."""
        pairs = bytearray(np.ascontiguousarray(edges, dtype=np.int32).ravel().data)
        offsets, neighbours, _, _ = build_rows(pairs, n)
        return cls(offsets, neighbours, range(n) if labels is None else labels, name)

    def __repr__(self) -> str:
        return f"<Graph {self.name!r}: {self.vertex_count:,} vertices, {self.edge_count:,} edges>"

    @property
    def vertex_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def edge_count(self) -> int:
        return len(self.neighbours) // 2

    @property
    def density(self) -> float:
        n = self.vertex_count
        return 2 * self.edge_count / (n * (n - 1)) if n > 1 else 0.0

    @cached_property
    def content_hash(self) -> str:
        """Identifies the structure and the vertex order, whatever the file's name or format."""
        digest = hashlib.sha256(self.offsets.data)
        digest.update(self.neighbours.data)
        return digest.hexdigest()

    def neighbours_of(self, index: int) -> NDArray[np.int32]:
        return self.neighbours[self.offsets[index] : self.offsets[index + 1]]

    def labels_of(self, indices: Iterable[int]) -> list[Hashable]:
        return [self.labels[index] for index in indices]

    def indices_of(self, labels: Iterable[Hashable]) -> list[int]:
        """The vertices with these labels, or else with labels that print the same."""
        labels = list(labels)
        if (places := _positions_at_once(self.labels, labels)) is not None:
            return places
        texts = [(label, unicodedata.normalize("NFC", str(label))) for label in labels]
        if isinstance(self.labels, range | NumberLabels):
            found = [_position(self.labels, text) for _, text in texts]
        else:
            wanted = {spelling for pair in texts for spelling in pair}
            matches = [
                (i, own) for i, own in enumerate(self.labels) if own in wanted or str(own) in wanted
            ]
            index = {str(own): i for i, own in matches} | {own: i for i, own in matches}
            found = [index.get(label, index.get(text, -1)) for label, text in texts]
        for (_, text), place in zip(texts, found, strict=True):
            if place < 0:
                ends = self.labels_of([0, self.vertex_count - 1] if self.vertex_count else [])
                span = " Its labels run from {!r} to {!r}.".format(*ends) if ends else ""
                raise InputError(f"{self.name} has no vertex {text!r}.{span}")
        return found

    def row_chunks(self) -> Iterator[tuple[int, int]]:
        """Ranges of vertices that cover the graph, each small enough to copy."""
        start = 0
        while start < self.vertex_count:
            full = int(np.searchsorted(self.offsets, self.offsets[start] + _CHUNK))
            stop = min(full, start + _CHUNK, self.vertex_count)
            yield start, stop
            start = stop

    def arcs(self, start: int, stop: int) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
        """The tails and heads of the arcs that leave a range of vertices."""
        tails = np.repeat(np.arange(start, stop), np.diff(self.offsets[start : stop + 1]))
        return tails, self.neighbours[self.offsets[start] : self.offsets[stop]]

    def complement(self) -> "Graph":
        n = self.vertex_count
        offsets = np.arange(n + 1, dtype=np.int64) * (n - 1) - self.offsets
        neighbours = np.empty(offsets[-1], np.int32)
        for v in range(n):
            missing = np.ones(n, bool)
            missing[self.neighbours_of(v)] = missing[v] = False
            neighbours[offsets[v] : offsets[v + 1]] = np.flatnonzero(missing)
        return Graph(offsets, neighbours, self.labels, self.name)


def _positions_at_once(own: Sequence[Hashable], wanted: list[Hashable]) -> list[int] | None:
    """For plain whole numbers that are all there; otherwise None."""
    numbers = np.array(wanted if set(map(type, wanted)) == {int} else [])
    if numbers.dtype != np.int64 or not isinstance(own, range | NumberLabels) or not own:
        return None
    if isinstance(own, range):
        is_there = own.start <= numbers.min() and numbers.max() < own.stop
        return (numbers - own.start).tolist() if is_there else None
    found = np.searchsorted(own.values, numbers).clip(max=len(own) - 1)
    return found.tolist() if np.array_equal(own.values[found], numbers) else None


def _position(ascending: Sequence[int], text: str) -> int:
    try:
        number = int(text)
    except ValueError:
        return -1
    index = bisect_left(ascending, number)
    return index if index < len(ascending) and ascending[index] == number else -1
