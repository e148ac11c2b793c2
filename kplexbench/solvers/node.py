"""A search node, as a bound in Python sees it and as the laboratory keeps it."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from kplexbench.graphs.graph import Graph
from kplexbench.problems import ProblemName

Indices = NDArray[np.int64]


@dataclass(eq=False, repr=False)
class Node:
    """Its rows are the members and then the candidates. docs/extending.md describes the fields."""

    problem: ProblemName
    k: int
    adjacency: NDArray[np.bool_]
    size: int  # the number of members
    threshold: int = 0  # a bound at or below it closes the node
    vertices: Indices | None = None  # by row: the index in the input graph
    instance: str = ""
    optimum: int | None = None  # of a sampled node
    counters: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of_arrays(
        cls,
        problem: ProblemName,
        adjacency: bytearray,
        slack: bytearray,
        vertices: bytearray,
        size: int,
        k: int,
        budget: int,
        threshold: int,
    ) -> "Node":
        """From what a host's probe hands over."""
        indices = np.frombuffer(vertices, np.int64)
        matrix = np.frombuffer(adjacency, np.bool_).reshape(len(indices), len(indices))
        node = cls(problem, k, matrix, size, threshold, indices)
        node.slack, node.budget = np.frombuffer(slack, np.int64), budget
        return node

    @cached_property
    def members(self) -> Indices:
        return np.arange(self.size, dtype=np.int64)

    @cached_property
    def candidates(self) -> Indices:
        return np.arange(self.size, len(self.adjacency), dtype=np.int64)

    @cached_property
    def budget(self) -> int:
        """The edges that a defective clique may still miss."""
        missing = self.size * (self.size - 1) - int(self.adjacency[: self.size, : self.size].sum())
        return 0 if self.problem == "kplex" else self.k - missing // 2

    @cached_property
    def slack(self) -> Indices:
        missed: Indices = self.size - self.adjacency[:, : self.size].sum(axis=1, dtype=np.int64)
        if self.problem == "kplex":
            return self.k - missed
        return self.budget - np.where(np.arange(len(missed)) < self.size, 0, missed)

    def graph(self) -> Graph:
        """The graph on its rows, labelled from 1 as in a DIMACS file."""
        n = len(self.adjacency)
        return Graph.from_edges(n, np.argwhere(np.triu(self.adjacency)), range(1, n + 1), "node")

    def on_rows(self, rows: Indices, size: int) -> "Node":
        """The node on these rows, in this order, of which the first `size` are members."""
        adjacency = self.adjacency[np.ix_(rows, rows)]
        return replace(self, adjacency=adjacency, size=size, vertices=None, optimum=None)

    def __repr__(self) -> str:
        return (
            f"<Node of {self.instance or 'a graph'}, {self.problem}, k = {self.k}: {self.size} "
            f"members, {len(self.candidates)} candidates, threshold {self.threshold}>"
        )
