"""From a user's function to the registry's bounds and solvers."""

import inspect
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from kplexbench.errors import InputError
from kplexbench.problems import ProblemName
from kplexbench.solvers import registry
from kplexbench.solvers.host_search import HostSearch
from kplexbench.solvers.plugins.bound_code import BoundCode
from kplexbench.solvers.plugins.python_search import RUN_ARGUMENTS, PythonSearch
from kplexbench.solvers.spec import Bound, Parameter, Plugin, Solver
from kplexbench.values import Value

_RESERVED = {"job", "members", "prepare", "probe", "self"}


@dataclass(frozen=True, kw_only=True)
class Declaration:
    kind: Literal["bound", "solver"]
    code: Any  # a Python function, or what `as_number` or `as_classes` gave
    title: str
    problem: ProblemName
    exact: bool = False
    parameters: Mapping[str, Value]
    counters: Sequence[str]

    @property
    def name(self) -> str:
        return re.sub(r"[^\w.+]+", "-", self.title.lower()).strip("-")

    @property
    def summary(self) -> str:
        described = inspect.getdoc(self.code) if callable(self.code) else None
        return (described or "a plug-in").partition("\n")[0]

    def register(self, plugin: Plugin) -> None:
        if not self.name or not self.title.isprintable():
            raise InputError(
                f"the title {self.title!r} must be printable, with a letter or a digit"
            )
        if self.kind == "solver":
            registry.declare(None, [self._solver(plugin)])
            return
        code = self._bound_code()
        bound = Bound(
            name=self.name,
            title=self.title,
            problem=self.problem,
            source=plugin.label,
            summary=self.summary,
            evaluate=code.evaluate,
            modules=("probe", "bounds") if code.classes else ("probe",),
            parameters=code.parameters,
            plugin=plugin,
        )
        registry.declare(bound, [*_hosts_with(bound, code), registry.root_solver(bound)])

    def _solver(self, plugin: Plugin) -> Solver:
        if not callable(self.code):
            raise InputError(f"the solver {self.name} must be a Python function")
        parameters = self._parameters(("graph", "k"), RUN_ARGUMENTS)
        watches_the_clock = "cutoff" in inspect.signature(self.code).parameters
        is_anytime = watches_the_clock or inspect.isgeneratorfunction(self.code)
        return Solver(
            name=self.name,
            title=self.title,
            problem=self.problem,
            kind="exact" if self.exact else "heuristic",
            source=plugin.label,
            summary=self.summary,
            search=PythonSearch(self.name, self.code, tuple(self.counters)),
            parameters=parameters,
            open_ended=is_anytime and not self.exact,
            plugin=plugin,
            sees_run=True,
        )

    def _bound_code(self) -> BoundCode:
        code = BoundCode(self.name, self.problem, self._parameters(("node",)), tuple(self.counters))
        match self.code:
            case function if callable(function):
                return replace(code, function=function)
            case _ if any(isinstance(default, str) for default in self.parameters.values()):
                raise InputError(f"{self.name} is compiled, so its parameters must be numbers")
            case ("number", function):
                return replace(code, number=function)
            case ("classes", classes) if self.problem == "kplex":
                return replace(code, classes=classes)
            case ("classes", _):
                raise InputError(f"{self.name}: KD-Club takes a bound as a number, not as classes")
        raise InputError(f"the bound {self.name} must be a function, as_number(…) or as_classes(…)")

    def _parameters(
        self, leading: Sequence[str], given: Sequence[str] = ()
    ) -> tuple[Parameter, ...]:
        """Those that are declared, and a function's further arguments with plain defaults."""
        defaults = dict(self.parameters)
        if callable(self.code):
            defaults = _defaults(self.code, len(leading), given) | defaults
            try:
                further = inspect.signature(self.code).parameters.keys() & given
                inspect.signature(self.code).bind(*leading, **dict.fromkeys([*defaults, *further]))
            except TypeError as error:
                expected = f"({', '.join(leading)}), and give its own parameters defaults"
                raise InputError(f"{self.name} must take {expected}: {error}") from None
        for name in defaults:
            if name in _RESERVED or not name.isidentifier():
                raise InputError(f"{self.name} cannot have a parameter called {name!r}")
        return tuple(
            Parameter(name, default, f"of {self.title}", minimum=-math.inf, maximum=math.inf)
            for name, default in defaults.items()
        )


def _defaults(function: Callable[..., Any], leading: int, given: Sequence[str]) -> dict[str, Value]:
    further = list(inspect.signature(function).parameters.values())[leading:]
    return {
        p.name: p.default for p in further if isinstance(p.default, Value) and p.name not in given
    }


def _hosts_with(bound: Bound, code: BoundCode) -> Iterator[Solver]:
    """Classes take the place of a host's own bound, and a number is asked after it."""
    for host in registry.builtin_solvers():
        if host.problem != bound.problem or host.name != registry.original_of(host.host):
            continue
        if clash := {p.name for p in host.parameters} & {p.name for p in bound.parameters}:
            raise InputError(f"{bound.name} cannot have a parameter called {min(clash)!r}")
        assert isinstance(host.search, HostSearch)
        search = replace(host.search, plugin=code)
        yield replace(
            host,
            name=f"{bound.name}-{host.host}",
            title=f"{bound.title}-{search.title}",
            source=f"{host.source}; {bound.source}",
            summary=f"{search.title} with the bound {bound.title}",
            search=replace(search, classes=lambda: code.classes) if code.classes else search,
            bound=bound.name,
            aliases=(),
            parameters=(*host.parameters, *bound.parameters),
            modules=(*host.modules, "probe"),
            plugin=bound.plugin,
        )
