"""What makes two runs the same run."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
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
    shuffle: int = 0
    repeat: int = 0

    def digest(self) -> str:
        """Names the run's files."""
        parts = self if self.shuffle or self.repeat else self[:-2]  # as the first release did
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:24]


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
        record.shuffle,
        record.repeat,
    )


def telling_settings(
    runs: Iterable[tuple[str, Mapping[str, Value]]],
) -> Callable[[str, Mapping[str, Value]], str]:
    """A function that spells the parameters in which these runs of a solver differ."""
    settings: defaultdict[str, set[FrozenParameters]] = defaultdict(set)
    for solver, parameters in runs:
        settings[solver].add(freeze(parameters))
    differing = {
        solver: sorted({name for name, _ in set().union(*own) - set.intersection(*map(set, own))})
        for solver, own in settings.items()
    }
    return lambda solver, parameters: " ".join(
        f"{name}={parameters.get(name, '-')}".lower() for name in differing[solver]
    )
