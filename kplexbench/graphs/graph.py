"""The one graph type that readers produce and solvers take."""

import hashlib
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(eq=False)
class Graph:
    """A simple undirected graph on the indices 0 … n − 1, in compressed sparse rows."""

    offsets: NDArray[np.int64]
    neighbours: NDArray[np.int32]  # each row ascending
    labels: Sequence[Hashable]  # by index: the vertex as its source names it
    name: str = "graph"

    @classmethod
    def from_edges(
        cls, n: int, edges: ArrayLike, labels: Sequence[Hashable] | None = None, name: str = "graph"
    ) -> "Graph":
        """Build from pairs of indices, dropping loops and duplicates."""
        u, v = np.asarray(edges, dtype=np.int64).reshape(-1, 2).T
        arcs = np.unique(np.concatenate([u * n + v, v * n + u])[np.tile(u != v, 2)])
        offsets = np.searchsorted(arcs, np.arange(n + 1) * n).astype(np.int64)
        neighbours = (arcs % max(n, 1)).astype(np.int32)
        return cls(offsets, neighbours, range(n) if labels is None else labels, name)

    @property
    def vertex_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def edge_count(self) -> int:
        return len(self.neighbours) // 2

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
