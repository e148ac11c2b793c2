"""The four hosts of the RelaxPUB paper, crossed with its eight bounds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from kplexbench.solvers.host_search import CENSUS, HostSearch
from kplexbench.solvers.spec import Bound, Parameter, Solver, in_core

if TYPE_CHECKING:
    from kplexbench._core.job import Job

_MAPLEX = "Zhou, Hu, Xiao and Fu 2021"
_KPLEX21 = "Jiang, Zhu, Xie, Yao and Fu 2021"
_KPLEXS = "Chang, Xu and Strash 2022"
_DISEMKP = "Jiang, Xu, Zheng, Wang and Zhou 2023"
_KPLEX = "Wang, Zhou, Luo and Xiao 2023"
_RELAXPUB = "Zheng, Jin and He 2025"


@dataclass(frozen=True)
class HostBound:
    """A bound that any host can use: the entry `name` of `BOUNDS` in a compiled module."""

    title: str
    source: str
    summary: str
    module: str = "bounds"
    mixes_classes: bool = True  # of colouring and of partition, so `percent` says something

    @property
    def name(self) -> str:
        return self.title.lower()

    def load(self) -> object:
        return import_module(f"kplexbench._core.{self.module}").BOUNDS[self.name]

    def evaluate(self, job: "Job", members: Sequence[int]) -> int:
        return int(in_core("bounds", "evaluate")(job, self.load(), members))


_pure = partial(HostBound, mixes_classes=False)
# Tables and legends list a host's solvers from the last of these to the first.
HOST_BOUNDS = (
    _pure("PUB", _KPLEX21, "the non-neighbours of each member in turn"),
    _pure("DisePUB", _DISEMKP, "PUB's classes, the most vertices per cost first"),
    _pure("GCB", _MAPLEX, "independent sets, each giving at most k vertices"),
    _pure("TISUB", _RELAXPUB, "independent sets, each giving the h-index of its slacks"),
    _pure("RelaxGCB", _RELAXPUB, "TISUB's sets, enlarged by two rules at no cost"),
    HostBound("GCBPUB", _RELAXPUB, "the better of GCB's and DisePUB's classes"),
    HostBound("Norules", _RELAXPUB, "the better of TISUB's and DisePUB's classes"),
    HostBound("RelaxPUB", _RELAXPUB, "the better of RelaxGCB's and DisePUB's classes"),
)


@dataclass(frozen=True)
class _Host:
    title: str
    source: str
    summary: str
    own_bound: HostBound  # as its authors published it
    two_hop: bool = False
    parameters: tuple[Parameter, ...] = ()

    @property
    def name(self) -> str:
        return self.title.lower()


_BY_NAME = {bound.name: bound for bound in HOST_BOUNDS}
_PUB, _GCB = _BY_NAME["pub"], _BY_NAME["gcb"]
_DISE = _pure("DiseMKP", _DISEMKP, "DisePUB, or PUB near the root")
HIGHER_ORDER = Parameter("higher_order", True, "apply the second- and higher-order reductions")
_HOSTS = (
    _Host("Maplex", _MAPLEX, "one search that branches by colour labels", _GCB),
    _Host("kPlexS", _KPLEXS, "two-hop subproblems with pair reductions", _PUB, True),
    _Host("MKP", _DISEMKP, "roots in degeneracy order, reduced again after each gain", _DISE),
    _Host("KPLEX", _KPLEX, "two-hop subproblems with pivot lists", _PUB, True, (HIGHER_ORDER,)),
)


def _compose(host: _Host, bound: HostBound) -> Solver:
    solver = Solver(
        name=f"{bound.name}-{host.name}",
        title=f"{bound.title}-{host.title}",
        problem="kplex",
        kind="exact",
        source=f"{host.source}; {bound.source}" if host.source != bound.source else host.source,
        summary=f"{host.title} with the bound {bound.title}",
        search=HostSearch(host.title, in_core("hosts", host.name), bound.load),
        host=host.name,
        bound=bound.name,
        modules=("hosts", bound.module),
        aliases=(f"dise-{host.name}",) if bound.name == "disepub" and host.two_hop else (),
        parameters=(*host.parameters, CENSUS),
        two_hop=host.two_hop,
    )
    if bound != host.own_bound:
        return solver
    if bound == _DISE:
        summary = f"{host.summary}, and DisePUB away from the root"
        return replace(
            solver, name=bound.name, title=bound.title, summary=summary, aliases=("mkp",)
        )
    return replace(
        solver,
        name=host.name,
        title=host.title,
        source=host.source,
        summary=f"{host.summary}, and {bound.title}",
        aliases=(solver.name,),
    )


def _solvers_of(host: _Host) -> list[Solver]:
    bounds = [bound for bound in reversed(HOST_BOUNDS) if bound != host.own_bound]
    return [_compose(host, bound) for bound in (*bounds, host.own_bound)]


SOLVERS = [solver for host in _HOSTS for solver in _solvers_of(host)]
# By host, the solver that is the host as its authors published it.
ORIGINALS = {host.name: _compose(host, host.own_bound).name for host in _HOSTS}
KPLEX21 = Solver(
    name="kplex21",
    title="KpLeX-2021",  # "KpLeX" would be taken for KPLEX, as names ignore case
    problem="kplex",
    kind="exact",
    source=_KPLEX21,
    summary="roots in degeneracy order, and PUB",
    search=lambda job: in_core("hosts", "kplex21")(job, _PUB.load()),
    modules=("hosts", _PUB.module),
)
BOUNDS: list[Bound] = [
    Bound(
        name=bound.name,
        title=bound.title,
        problem="kplex",
        source=bound.source,
        summary=bound.summary,
        evaluate=bound.evaluate,
        modules=("bounds", bound.module),
        mixes_classes=bound.mixes_classes,
    )
    for bound in HOST_BOUNDS
]
