"""What the literature says about the catalog's graphs."""

import functools
from collections import defaultdict
from dataclasses import dataclass

from kplexbench.catalog.entries import Entry, identify, read_table
from kplexbench.problems import ProblemName, find_problem


@dataclass(frozen=True)
class KnownValue:
    """The best published size and upper bound. Where they meet, that is the optimum."""

    problem: ProblemName
    k: int
    lower: int | None
    upper: int | None
    lower_sources: tuple[str, ...]
    upper_sources: tuple[str, ...]

    @property
    def optimum(self) -> int | None:
        return self.lower if self.lower == self.upper else None

    @property
    def sources(self) -> tuple[str, ...]:
        """For an optimum, those that claim a proof."""
        reached = () if self.optimum else self.lower_sources
        return tuple(dict.fromkeys(reached + self.upper_sources))

    def __str__(self) -> str:
        if self.lower is None or self.upper is None:
            return f"≤{self.upper}" if self.lower is None else f"≥{self.lower}"
        return str(self.optimum or f"{self.lower}–{self.upper}")


@dataclass(frozen=True)
class PublishedTree:
    """A row of a paper's table: the search on the authors' machine, in their way of counting."""

    graph: str
    problem: ProblemName
    k: int
    solver: str
    nodes: int
    seconds: float
    finished: bool
    source: str


def known_values(entry: Entry) -> list[KnownValue]:
    """Everything published about a catalog graph, by problem and k."""
    return [_parse_value(row) for row in _value_rows().get(entry.name, ())]


@functools.cache
def known_value(
    name: str, vertices: int, edges: int, problem: ProblemName, k: int
) -> KnownValue | None:
    """What is published about a graph of this name and size, if it is one of the catalog's."""
    entry = identify(name, edges)
    if entry is None:
        return None
    wanted = ("kplex", 1) if (problem, k) == ("defective", 0) else (problem, k)  # both are cliques
    for value in known_values(entry):
        if (value.problem, value.k) == wanted:
            # A solution with an isolated vertex has at most k + 1 members.
            same_answer = vertices == entry.vertices or (value.lower or value.upper or 0) > k + 1
            return value if same_answer else None
    return None


@functools.cache
def published_trees() -> tuple[PublishedTree, ...]:
    return tuple(
        PublishedTree(
            graph=row["graph"],
            problem=find_problem(row["problem"]).name,
            k=int(row["k"]),
            solver=row["solver"],
            nodes=int(row["nodes"]),
            seconds=float(row["seconds"]),
            finished=row["finished"] == "yes",
            source=_citations()[row["source"]],
        )
        for row in read_table("published-trees")
    )


def cite(sources: tuple[str, ...]) -> str:
    return "; ".join(sources)


def _parse_value(row: dict[str, str]) -> KnownValue:
    lower, upper = (int(row[side]) if row[side] else None for side in ("lower", "upper"))
    lower_sources, upper_sources = (
        tuple(_citations()[key] for key in row[column].split())
        for column in ("lower_sources", "upper_sources")
    )
    problem = find_problem(row["problem"]).name
    return KnownValue(problem, int(row["k"]), lower, upper, lower_sources, upper_sources)


@functools.cache
def _value_rows() -> dict[str, list[dict[str, str]]]:
    rows = defaultdict(list)
    for row in read_table("known-values"):
        rows[row["graph"]].append(row)
    return dict(rows)


@functools.cache
def _citations() -> dict[str, str]:
    return {row["key"]: row["citation"] for row in read_table("references")}
