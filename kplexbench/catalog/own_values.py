"""What this project's runs add to the published values. No audit or search reads them."""

import functools
from dataclasses import dataclass

from kplexbench import values
from kplexbench.catalog.entries import Entry, read_table
from kplexbench.problems import ProblemName, find_problem


@dataclass(frozen=True)
class OwnValue:
    problem: ProblemName
    k: int
    lower: int
    upper: int
    # The options of `solve` that gave each.
    lower_run: str
    upper_run: str
    methods: tuple[str, ...]  # of an optimum: those that each prove it
    vertices: tuple[int, ...]  # a solution of size `lower`, numbered as in the DIMACS file


def own_values(entry: Entry) -> list[OwnValue]:
    """By problem and k."""
    return [_parse(row) for row in _rows() if row["graph"] == entry.name]


def _parse(row: dict[str, str]) -> OwnValue:
    return OwnValue(
        find_problem(row["problem"]).name,
        int(row["k"]),
        int(row["lower"]),
        int(row["upper"]),
        row["lower_run"],
        row["upper_run"],
        tuple(row["methods"].split()),
        tuple(values.numbers(row["vertices"].replace(" ", ","))),
    )


@functools.cache
def _rows() -> list[dict[str, str]]:
    return list(read_table("own-values"))
