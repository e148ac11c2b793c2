"""Graphs made from a recipe such as "hamming 6 4" or "random 100 50 1".

The seeded ones use SplitMix64 and integer arithmetic alone, so that a recipe gives the same graph
on every machine and with every version of numpy.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kplexbench.catalog import constructions
from kplexbench.catalog.constructions import Matrix
from kplexbench.graphs.graph import Graph

_HALF = np.uint64(32)
_SHUFFLE_STREAM = 2**40  # so that a shuffle draws other numbers than a graph of the same seed


def generate(recipe: str, name: str | None = None) -> Graph:
    """The graph, with its vertices labelled from 1."""
    kind, *arguments = recipe.split()
    made = _KINDS[kind](*map(int, arguments))
    graph = made if isinstance(made, Graph) else graph_of_matrix(made)
    return Graph(graph.offsets, graph.neighbours, range(1, graph.vertex_count + 1), name or recipe)


def shuffled(graph: Graph, seed: int) -> Graph:
    """The same graph in a seeded order of its vertices, each with its own label."""
    n = graph.vertex_count
    order = np.argsort(_fractions(n, seed + _SHUFFLE_STREAM), kind="stable")
    place = np.empty(n, np.int32)
    place[order] = np.arange(n)
    arcs = (graph.arcs(*rows) for rows in graph.row_chunks())
    pairs = [np.stack([place[tails], place[heads]], 1)[tails < heads] for tails, heads in arcs]
    edges = np.concatenate(pairs) if pairs else np.empty(0, np.int32)
    return Graph.from_edges(n, edges, _Reordered(graph.labels, order), graph.name)


class _Reordered(Sequence[Hashable]):
    def __init__(self, labels: Sequence[Hashable], order: NDArray[np.intp]) -> None:
        self._labels, self._order = labels, order

    def __len__(self) -> int:
        return len(self._order)

    def __getitem__(self, index: Any) -> Any:
        return self._labels[int(self._order[index])]


def graph_of_matrix(adjacent: Matrix) -> Graph:
    offsets = np.concatenate([[0], np.cumsum(adjacent.sum(axis=1))]).astype(np.int64)
    return Graph(offsets, np.nonzero(adjacent)[1].astype(np.int32), range(len(adjacent)))


def _random(n: int, percent: int, seed: int) -> Matrix:
    """Each pair is an edge with the same probability."""
    coins = (_fractions(n * n, seed) * np.uint64(100) >> _HALF).reshape(n, n) < percent
    upper = np.triu(coins, 1)
    return upper | upper.T


def _gnp(n: int, millionths: int, seed: int) -> Graph:
    """As `_random`, row by row. With one seed, a denser graph holds each sparser one."""
    limit = np.uint64((millionths << 32) // 10**6)
    rows = [np.flatnonzero(_fractions(v, seed, v * (v - 1) // 2) < limit) for v in range(n)]
    tails = np.repeat(np.arange(n), [len(row) for row in rows])
    return Graph.from_edges(n, np.stack([tails, np.concatenate(rows)], axis=1))


def _planted(n: int, percent: int, size: int, seed: int) -> Matrix:
    """A random graph in which `size` vertices induce the complement of a cycle: a 3-plex."""
    adjacent = _random(n, percent, seed)
    members = np.argsort(_fractions(n, seed + 1), kind="stable")[:size]
    adjacent[np.ix_(members, members)] = True
    for step in (-1, 0, 1):
        adjacent[members, np.roll(members, step)] = False
    return adjacent


def _power_law(n: int, draws: int, seed: int) -> Graph:
    """The ends of each edge are ⌊n·u³⌋ for uniform u, which gives degrees an exponent of 2.5."""
    uniform = _fractions(2 * draws, seed)
    cubes = (uniform * uniform >> _HALF) * uniform >> _HALF
    return Graph.from_edges(n, cubes * np.uint64(n) >> _HALF)


def _fractions(count: int, seed: int, skipped: int = 0) -> NDArray[np.uint64]:
    """Uniform numbers in [0, 1), as numerators over 2³²."""
    z = np.arange(skipped + 1, skipped + count + 1, dtype=np.uint64)
    z = z * np.uint64(0x9E3779B97F4A7C15) + np.uint64(seed)
    z = (z ^ z >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ z >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.asarray((z ^ z >> np.uint64(31)) >> _HALF)


_KINDS: dict[str, Callable[..., Matrix | Graph]] = {
    "hamming": constructions.hamming,
    "johnson": constructions.johnson,
    "c-fat": constructions.c_fat,
    "keller": constructions.keller,
    "mann": constructions.mann,
    "random": _random,
    "gnp": _gnp,
    "planted": _planted,
    "power-law": _power_law,
}
