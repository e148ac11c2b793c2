"""A plug-in's bound, in Python or compiled, as a host or `bound` calls it."""

import math
import numbers
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from kplexbench._core import bounds, probe
from kplexbench._core.job import Job
from kplexbench.problems import ProblemName
from kplexbench.solvers.node import Node
from kplexbench.solvers.plugins.faults import blaming
from kplexbench.solvers.spec import Parameter, Stats
from kplexbench.values import Value

# A linear program's 6.9999999 stands for 7, and rounding it down would cut off a solution.
_TOLERANCE = 1e-6
_LARGEST = 2**31 - 1


@dataclass(frozen=True)
class BoundCode:
    """Exactly one of `function`, `number` and `classes` is set."""

    name: str
    problem: ProblemName
    parameters: tuple[Parameter, ...]
    counters: tuple[str, ...]
    function: Callable[..., Any] | None = None
    number: object = None
    classes: object = None

    @contextmanager
    def attached(
        self, job: Job, settings: Mapping[str, Value]
    ) -> Iterator[tuple[probe.Probe, Stats]]:
        """A probe for one search, and the counters, which are filled in afterwards."""
        chosen = {each.name: settings.get(each.name, each.default) for each in self.parameters}
        counted = Counter(dict.fromkeys(self.counters, 0))
        if self.function is None:
            own = probe.Probe(job, self.number, [*map(float, chosen.values())], len(self.counters))
        else:
            own = probe.Probe(job, self._caller(self.function, chosen, counted))
        stats: Stats = {}
        with blaming(self.name):
            yield own, stats
            stats |= as_stats(counted) | dict(zip(self.counters, own.counters, strict=False))

    def evaluate(self, job: Job, members: Sequence[int], **settings: Value) -> int:
        with self.attached(job, settings) as (own, _):
            if self.classes is not None:
                return bounds.evaluate(job, self.classes, members, own)
            return probe.evaluate(job, own, members, self.problem == "kplex")

    def _caller(
        self, function: Callable[..., Any], settings: Mapping[str, Value], counted: Counter[str]
    ) -> Callable[..., int]:
        def call(*arrays: Any) -> int:
            node = Node.of_arrays(self.problem, *arrays)
            node.counters = counted
            return _whole(function(node, **settings))

        return call


def as_stats(counted: Mapping[str, Any]) -> Stats:
    """Plain numbers, whatever NumPy has made of them."""
    return {
        str(name): int(value) if isinstance(value, numbers.Integral) else float(value)
        for name, value in counted.items()
    }


def _whole(value: Any) -> int:
    if not isinstance(value, numbers.Real) or isinstance(value, bool) or math.isnan(value):
        raise TypeError(f"a bound must return a number, not {value!r:.60}")
    return math.floor(min(max(float(value) + _TOLERANCE, 0), _LARGEST))
