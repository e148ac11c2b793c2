"""What makes two runs the same run."""

import hashlib
import json
from collections.abc import Mapping
from typing import NamedTuple

from kplexbench.results.record import Record
from kplexbench.values import Value

FrozenParameters = tuple[tuple[str, Value], ...]


class Identity(NamedTuple):
    """The limits are no part of it: they decide only whether a stored record still serves."""

    graph_hash: str
    problem: str
    solver: str
    parameters: FrozenParameters
    k: int
    seed: int
    threads: int
    min_size: int

    def digest(self) -> str:
        """Names the run's files."""
        return hashlib.sha256(json.dumps(self).encode()).hexdigest()[:24]


def freeze(parameters: Mapping[str, Value]) -> FrozenParameters:
    return tuple(sorted(parameters.items()))


def identity_of(record: Record) -> Identity:
    return Identity(
        record.graph.get("hash", record.instance),
        record.problem,
        record.solver,
        freeze(record.parameters),
        record.k,
        record.seed,
        record.threads,
        record.min_size,
    )
