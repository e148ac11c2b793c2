"""The two problems, what may be asked about them, and the check of an answer."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from kplexbench import values
from kplexbench.errors import InputError, unknown_name
from kplexbench.wording import counted

if TYPE_CHECKING:
    from kplexbench.graphs.graph import Graph

ProblemName = Literal["kplex", "defective"]


class Problem(ABC):
    name: ProblemName
    title: str
    smallest_k: int

    @abstractmethod
    def two_hop_size(self, k: int) -> int:
        """The size from which every solution has diameter 2 at most. Many papers seek no less."""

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

        counts = Counter(indices)
        for index, count in counts.items():
            if not 0 <= index < graph.vertex_count:
                return f"vertex index {index} is outside the graph"
            if count > 1:
                return f"vertex {graph.labels[index]} is listed {count} times"
        for index in self.required:
            if index not in counts:
                return f"it lacks vertex {graph.labels[index]}"
        if not indices:
            return None
        member = np.zeros(graph.vertex_count, dtype=bool)
        member[list(indices)] = True
        missed = [len(indices) - 1 - int(member[graph.neighbours_of(v)].sum()) for v in indices]
        return self.problem.excess(self.k, missed, graph.labels[indices[missed.index(max(missed))]])


@dataclass(frozen=True)
class Limits:
    """What a run may spend. None is no limit."""

    cutoff: float | None = None  # seconds
    memory: int | None = None  # bytes
    threads: int = 1


UNLIMITED = Limits()
