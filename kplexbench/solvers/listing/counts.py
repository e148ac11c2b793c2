"""How many maximal solutions there are: by size, for each vertex, or for each pair."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from kplexbench._core.batches import PairTally, VertexTally
from kplexbench.graphs.graph import Graph
from kplexbench.problems import ProblemName
from kplexbench.solvers.listing.search import Search, Stop

if TYPE_CHECKING:
    import pandas as pd

TABLES = {
    "size": ("size", "solutions"),
    "vertex": ("vertex", "solutions"),
    "pair": ("first", "second", "solutions", "adjacent"),
    "missing-pair": ("first", "second", "solutions"),
}


@dataclass(frozen=True, kw_only=True)
class Counts:
    """The maximal solutions that were counted. Unless `complete`, there may be more."""

    instance: str
    problem: ProblemName
    k: int
    min_size: int
    containing: list[Any]
    count: int
    by_size: dict[int, int]
    complete: bool
    stopped_by: Stop | None
    nodes: int
    threads: int
    seconds: float
    cpu_seconds: float
    table: dict[str, list[Any]] = field(repr=False)  # by column

    def __repr__(self) -> str:
        return f"Counts(count={self.count}, complete={self.complete}, by_size={self.by_size})"

    @property
    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.table)

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*self.table.values(), strict=True)


class CountInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped a count. `counts` holds what it had reached."""

    def __init__(self, counts: Counts) -> None:
        super().__init__()
        self.counts = counts


def count(search: Search, per: str) -> Counts:
    kind = VertexTally if per == "vertex" else PairTally
    tally = None if per == "size" else kind(search.graph.vertex_count)
    batches = search.batches(only_count=tally is None)
    try:
        for batch in batches:
            if tally:
                tally.add(batch)
    except KeyboardInterrupt:
        batches.close()
        search.stopped_by = "interrupt"
        raise CountInterrupted(_counts(search, per, tally)) from None
    finally:
        batches.close()
    return _counts(search, per, tally)


def _counts(search: Search, per: str, tally: VertexTally | PairTally | None) -> Counts:
    graph, question = search.graph, search.question
    by_size = dict(sorted(search.by_size.items()))
    columns = _columns(graph, per, *tally.totals()) if tally else [[*by_size], [*by_size.values()]]
    return Counts(
        instance=graph.name,
        problem=question.problem.name,
        k=question.k,
        min_size=question.min_size,
        containing=graph.labels_of(question.required),
        count=search.count,
        by_size=by_size,
        complete=search.complete,
        stopped_by=search.stopped_by,
        nodes=search.nodes,
        threads=search.limits.threads,
        seconds=search.seconds,
        cpu_seconds=search.cpu_seconds,
        table=dict(zip(TABLES[per], columns, strict=True)),
    )


def _columns(
    graph: Graph, per: str, vertices: NDArray[np.int64], solutions: NDArray[np.int64]
) -> list[list[Any]]:
    """The most frequent first, and otherwise in the graph's order."""
    order = np.lexsort((*vertices.T[::-1], -solutions))
    if per == "missing-pair":
        order = order[~_are_edges(graph, vertices)[order]]
    label = cache(graph.labels.__getitem__)
    columns: list[list[Any]] = [list(map(label, end.tolist())) for end in vertices[order].T]
    columns.append(solutions[order].tolist())
    if per == "pair":
        columns.append(_are_edges(graph, vertices)[order].tolist())
    return columns


def _are_edges(graph: Graph, pairs: NDArray[np.int64]) -> NDArray[np.bool_]:
    """By a binary search in all the rows at once."""
    first, second = pairs.T
    low, high = graph.offsets[first], graph.offsets[first + 1]
    found = np.zeros(len(pairs), bool)
    while len(left := np.flatnonzero((low < high) & ~found)):
        middle = (low[left] + high[left]) // 2
        there = graph.neighbours[middle]
        found[left] = there == second[left]
        low[left] = np.where(there < second[left], middle + 1, low[left])
        high[left] = np.where(there < second[left], high[left], middle)
    return found
