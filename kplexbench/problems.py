"""The two problems, what may be asked about them, and the check of an answer."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from kplexbench import values
from kplexbench.errors import InputError, unknown_name
from kplexbench.wording import counted

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from kplexbench.graphs.graph import Graph

ProblemName = Literal["kplex", "defective"]
_ARCS_PER_BATCH = 1 << 18


class Problem(ABC):
    name: ProblemName
    title: str
    smallest_k: int

    @abstractmethod
    def two_hop_size(self, k: int) -> int:
        """The size from which every solution has diameter 2 at most. Many papers seek no less."""

    @abstractmethod
    def size_of_any_set(self, k: int) -> int:
        """The size up to which every set of vertices is a solution."""

    @abstractmethod
    def k_that_admits_everything(self, graph: "Graph") -> int: ...

    @abstractmethod
    def excess(self, k: int, missed: Sequence[int], worst: Hashable) -> str | None:
        """Why members that miss so many others are no solution. `worst` misses the most."""

    def size_floor(self, k: int, min_size: values.MinSize) -> int:
        return self.two_hop_size(k) if min_size == "paper" else min_size

    def check_k(self, k: int) -> None:
        if k < self.smallest_k:
            raise InputError(f"k is {k}, but a {self.title} needs k ≥ {self.smallest_k}")


class _KPlex(Problem):
    name, title, smallest_k = "kplex", "k-plex", 1

    def two_hop_size(self, k: int) -> int:
        return 2 * k - 1

    def size_of_any_set(self, k: int) -> int:
        return k

    def k_that_admits_everything(self, graph: "Graph") -> int:
        return graph.vertex_count

    def excess(self, k: int, missed: Sequence[int], worst: Hashable) -> str | None:
        if max(missed) + 1 <= k:
            return None
        return f"vertex {worst} misses {max(missed) + 1} members, itself included; k is {k}"


class _DefectiveClique(Problem):
    name, title, smallest_k = "defective", "k-defective clique", 0

    def two_hop_size(self, k: int) -> int:
        return k + 2

    def size_of_any_set(self, k: int) -> int:
        return (1 + math.isqrt(1 + 8 * k)) // 2

    def k_that_admits_everything(self, graph: "Graph") -> int:
        return graph.vertex_count * (graph.vertex_count - 1) // 2 - graph.edge_count

    def excess(self, k: int, missed: Sequence[int], worst: Hashable) -> str | None:
        if (pairs := sum(missed) // 2) <= k:
            return None
        return f"it misses {counted(pairs, 'edge')}, {max(missed)} at vertex {worst}; k is {k}"


KPLEX, DEFECTIVE = _KPlex(), _DefectiveClique()
PROBLEMS: dict[ProblemName, Problem] = {problem.name: problem for problem in (KPLEX, DEFECTIVE)}


def find_problem(given: object) -> Problem:
    name = values.text(given)
    for problem in PROBLEMS.values():
        if problem.name == name.strip().lower():
            return problem
    raise unknown_name("problem", name, PROBLEMS, f"The problems are {' and '.join(PROBLEMS)}.")


@dataclass(frozen=True)
class Question:
    """What is asked about a graph. The answer does not depend on who is asked."""

    problem: Problem
    k: int
    min_size: int = 0  # smaller solutions are not sought
    required: tuple[int, ...] = ()  # the indices of vertices that a solution must hold

    def __post_init__(self) -> None:
        self.problem.check_k(self.k)

    def find_violation(self, graph: "Graph", indices: Sequence[int]) -> str | None:
        """Why the vertices are no solution, naming one at fault; None if they are one.

        This is the verifier. It shares no code with any solver.
        """
        import numpy as np

        if indices and not 0 <= min(indices) <= max(indices) < graph.vertex_count:
            index = next(v for v in indices if not 0 <= v < graph.vertex_count)
            return f"vertex index {index} is outside the graph"
        chosen = np.array(indices, dtype=np.int64)
        member = np.zeros(graph.vertex_count, dtype=bool)
        member[chosen] = True
        if np.count_nonzero(member) < len(chosen):
            index, count = next(item for item in Counter(indices).items() if item[1] > 1)
            return f"vertex {graph.labels[index]} is listed {count} times"
        for index in self.required:
            if not member[index]:
                return f"it lacks vertex {graph.labels[index]}"
        if not indices:
            return None
        missed = len(chosen) - 1 - _neighbours_among(graph, chosen, member)
        worst = graph.labels[indices[int(missed.argmax())]]
        return self.problem.excess(self.k, missed.tolist(), worst)


def _neighbours_among(
    graph: "Graph", vertices: "NDArray[np.int64]", member: "NDArray[np.bool_]"
) -> "NDArray[np.int64]":
    """Each vertex's neighbours that are members. Batches of rows keep the memory small."""
    import numpy as np

    starts = graph.offsets[vertices]
    degrees = graph.offsets[vertices + 1] - starts
    cuts = np.flatnonzero(np.diff(np.cumsum(degrees) // _ARCS_PER_BATCH)) + 1
    counts = []
    for first, lengths in zip(np.split(starts, cuts), np.split(degrees, cuts), strict=True):
        ends = np.cumsum(lengths)
        arcs = np.arange(ends[-1]) + np.repeat(first - (ends - lengths), lengths)
        inside = np.concatenate([[0], np.cumsum(member[graph.neighbours[arcs]])])
        counts.append(inside[ends] - inside[ends - lengths])
    return np.concatenate(counts)


@dataclass(frozen=True)
class Limits:
    """What a run may spend. None is no limit."""

    cutoff: float | None = None  # seconds
    memory: int | None = None  # bytes
    threads: int = 1


UNLIMITED = Limits()
