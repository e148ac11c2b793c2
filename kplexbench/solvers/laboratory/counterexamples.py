"""A node on which a bound or a solver is at fault, made as small as it will go."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from kplexbench.errors import PluginError
from kplexbench.problems import PROBLEMS
from kplexbench.solvers.laboratory.nodes import best_solution, fitted, value_on
from kplexbench.solvers.node import Node
from kplexbench.solvers.spec import Bound
from kplexbench.values import Value
from kplexbench.wording import listed

Judge = Callable[[Node], str | None]  # the fault on a node, if there is one

_SHRINKING_SECONDS = 10
_EDGES_SHOWN = 300


@dataclass(frozen=True, repr=False)
class Counterexample:
    node: Node
    fault: str

    def __repr__(self) -> str:
        """Vertices count from 1, as in the node's DIMACS file."""
        node, title = self.node, PROBLEMS[self.node.problem].title
        edges = [f"{u + 1}-{v + 1}" for u, v in np.argwhere(np.triu(node.adjacency))]
        return "\n  ".join(
            [
                self.fault,
                f"{title} with k = {node.k}, on vertices 1 to {len(node.adjacency)}",
                f"edges: {listed(edges, _EDGES_SHOWN) or 'none'}",
                f"members: {numbered(range(node.size)) or 'none'}",
            ]
        )


def numbered(rows: Iterable[int]) -> str:
    return ",".join(str(row + 1) for row in rows)


def bound_fault(node: Node, bound: Bound, settings: Mapping[str, Value]) -> str | None:
    try:
        value, _ = value_on(node, bound, settings)
    except PluginError as error:
        return str(error)
    best = best_solution(node)
    if best is None or value >= len(best):
        return None
    return f"it gives {value}, but there is a solution of size {len(best)}: {numbered(best)}"


def shrunk(found: Counterexample, judge: Judge) -> Counterexample:
    deadline = time.monotonic() + _SHRINKING_SECONDS
    while True:
        for smaller in filter(None, map(fitted, _simpler(found.node))):
            if time.monotonic() > deadline:
                return found
            if fault := judge(smaller):
                found = Counterexample(smaller, fault)
                break
        else:
            return found


def _simpler(node: Node) -> Iterator[Node]:
    """With a vertex less, then a smaller k, a member less, or an edge less."""
    rows = np.arange(len(node.adjacency))
    for row in reversed(rows if len(rows) > 1 else []):
        yield node.on_rows(np.delete(rows, row), node.size - int(row < node.size))
    if node.k > PROBLEMS[node.problem].smallest_k:
        yield replace(node, k=node.k - 1)
    for row in range(node.size):
        yield node.on_rows(np.append(np.delete(rows, row), row), node.size - 1)
    for u, v in np.argwhere(np.triu(node.adjacency)):
        sparser = node.on_rows(rows, node.size)
        sparser.adjacency[u, v] = sparser.adjacency[v, u] = False
        yield sparser
