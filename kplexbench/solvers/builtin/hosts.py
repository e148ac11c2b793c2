"""The four hosts of the RelaxPUB paper, crossed with its eight bounds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING

from kplexbench.errors import InputError
from kplexbench.results.record import Value
from kplexbench.solvers.registry import find_bound
from kplexbench.solvers.spec import Bound, Parameter, Solver, Stats, in_core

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

    @property
    def name(self) -> str:
        return self.title.lower()

    def load(self) -> object:
        return import_module(f"kplexbench._core.{self.module}").BOUNDS[self.name]

    def evaluate(self, job: "Job", members: Sequence[int]) -> int:
        return int(in_core("bounds", "evaluate")(job, self.load(), members))


HOST_BOUNDS = (
    HostBound("GCB", _MAPLEX, "independent sets, each giving at most k vertices"),
    HostBound("TISUB", _RELAXPUB, "independent sets, each giving the h-index of its slacks"),
    HostBound("RelaxGCB", _RELAXPUB, "TISUB's sets, enlarged by two rules at no cost"),
    HostBound("PUB", _KPLEX21, "the non-neighbours of each member in turn"),
    HostBound("DisePUB", _DISEMKP, "PUB's classes, the most vertices per cost first"),
    HostBound("GCBPUB", _RELAXPUB, "the better of GCB's and DisePUB's classes"),
    HostBound("Norules", _RELAXPUB, "the better of TISUB's and DisePUB's classes"),
    HostBound("RelaxPUB", _RELAXPUB, "the better of RelaxGCB's and DisePUB's classes"),
)


@dataclass(frozen=True)
class _Host:
    title: str
    source: str
    summary: str
    own_bound: str | None  # with this one, the solver goes by the host's name
    two_hop: bool = False
    parameters: tuple[Parameter, ...] = ()

    @property
    def name(self) -> str:
        return self.title.lower()


HIGHER_ORDER = Parameter("higher_order", True, "apply the second- and higher-order reductions")
_MKP = _Host("MKP", _DISEMKP, "roots in degeneracy order, reduced again after each gain", None)
_HOSTS = (
    _Host("Maplex", _MAPLEX, "one search that branches by colour labels", "gcb"),
    _MKP,
    _Host("kPlexS", _KPLEXS, "two-hop subproblems with pair reductions", "pub", True),
    _Host("KPLEX", _KPLEX, "two-hop subproblems with pivot lists", "pub", True, (HIGHER_ORDER,)),
)


@dataclass(frozen=True)
class _Search:
    host: _Host
    bound: HostBound

    def __call__(self, job: "Job", **parameters: Value) -> Stats:
        return dict(in_core("hosts", self.host.name)(job, self.bound.load(), **parameters))


def _compose(host: _Host, bound: HostBound) -> Solver:
    solver = Solver(
        name=f"{bound.name}-{host.name}",
        title=f"{bound.title}-{host.title}",
        problem="kplex",
        exact=True,
        source=f"{host.source}; {bound.source}" if host.source != bound.source else host.source,
        summary=f"{host.title} with the bound {bound.title}",
        search=_Search(host, bound),
        aliases=(f"dise-{host.name}",) if bound.name == "disepub" and host.two_hop else (),
        parameters=host.parameters,
        two_hop=host.two_hop,
    )
    if bound.name != host.own_bound:
        return solver
    return replace(
        solver,
        name=host.name,
        title=host.title,
        source=host.source,
        summary=f"{host.summary}, and {bound.title}",
        aliases=(solver.name,),
    )


_BY_NAME = {bound.name: bound for bound in HOST_BOUNDS}

SOLVERS: list[Solver] = [
    *(_compose(host, bound) for host in _HOSTS for bound in HOST_BOUNDS),
    Solver(
        name="disemkp",
        title="DiseMKP",
        problem="kplex",
        exact=True,
        source=_DISEMKP,
        summary=f"{_MKP.summary}, and DisePUB away from the root",
        search=_Search(_MKP, HostBound("DiseMKP", _DISEMKP, "DisePUB, or PUB near the root")),
        aliases=("mkp",),
    ),
    Solver(
        name="kplex21",
        title="KpLeX-2021",  # "KpLeX" would be taken for KPLEX, as names ignore case
        problem="kplex",
        exact=True,
        source=_KPLEX21,
        summary="roots in degeneracy order, and PUB",
        search=lambda job: in_core("hosts", "kplex21")(job, _BY_NAME["pub"].load()),
    ),
]
BOUNDS: list[Bound] = [
    Bound(
        name=bound.name,
        title=bound.title,
        problem="kplex",
        source=bound.source,
        summary=bound.summary,
        evaluate=bound.evaluate,
    )
    for bound in HOST_BOUNDS
]


def with_bound(solver: Solver, bound_name: str) -> Solver:
    """The solver's host with another bound. A solver that is no host comes back as it is."""
    bound = find_bound(bound_name)
    if bound.name not in _BY_NAME:
        raise InputError(f"no host can use the bound {bound.name}; use {', '.join(_BY_NAME)}")
    if not isinstance(solver.search, _Search) or solver.search.bound.name == bound.name:
        return solver
    return _compose(solver.search.host, _BY_NAME[bound.name]).configured(solver.settings)
