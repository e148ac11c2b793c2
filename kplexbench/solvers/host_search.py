"""A host's search, with whatever a plug-in or an experiment adds to it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from kplexbench.solvers.spec import CoreFunction, Parameter, Stats
from kplexbench.values import Value

if TYPE_CHECKING:
    from kplexbench._core.job import Job
    from kplexbench._core.probe import Probe
    from kplexbench.solvers.plugins.bound_code import BoundCode

CENSUS = Parameter(
    "census",
    False,
    "count the nodes by depth, and the closed ones by rule",
    recorded_by_default=False,
)


@dataclass(frozen=True)
class HostSearch:
    title: str
    run: CoreFunction
    classes: Callable[[], object] | None = None  # the bound, for a host that takes one
    plugin: "BoundCode | None" = None

    def __call__(
        self,
        job: "Job",
        census: bool = False,
        prepare: "Callable[[Probe], None] | None" = None,
        **parameters: Value,
    ) -> Stats:
        """`prepare` sets the probe up for an experiment."""
        if self.plugin is None:
            from kplexbench._core.probe import Probe

            probe = Probe(job) if census or prepare else None
            return self._search(job, probe, census, prepare, parameters)
        own = {p.name: parameters.pop(p.name, p.default) for p in self.plugin.parameters}
        with self.plugin.attached(job, own) as (probe, counters):
            stats = self._search(job, probe, census, prepare, parameters)
        if self.plugin.classes is None:
            stats.pop("percent", None)  # it is about the host's own bound
        return stats | counters

    def _search(
        self,
        job: "Job",
        probe: "Probe | None",
        census: bool,
        prepare: "Callable[[Probe], None] | None",
        parameters: dict[str, Any],
    ) -> Stats:
        if probe and prepare:
            prepare(probe)
        bound = [] if self.classes is None else [self.classes()]
        stats: Stats = self.run(job, *bound, **parameters | {"probe": probe})
        if probe and census:
            stats |= {"nodes_by_depth": probe.nodes_by_depth, "closed_by": probe.closed}
        return stats
