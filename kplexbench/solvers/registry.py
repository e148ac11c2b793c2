"""Every built-in solver and bound, by name."""

import functools
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from kplexbench.errors import InputError, unknown_name
from kplexbench.problems import TITLES, Problem
from kplexbench.solvers.spec import Bound, Solver, Stats

if TYPE_CHECKING:
    from kplexbench._core.job import Job

_FAMILIES = ("flagship", "hosts", "exact_kplex", "classic", "local", "defective")
DEFAULT_SOLVERS: dict[Problem, str] = {"kplex": "bitplex", "defective": "bitdefect"}


@functools.cache
def all_bounds() -> tuple[Bound, ...]:
    return tuple(bound for module in _families() for bound in module.BOUNDS)


@functools.cache
def all_solvers() -> tuple[Solver, ...]:
    declared = [solver for module in _families() for solver in module.SOLVERS]
    return (*declared, *map(_root_solver, all_bounds()))


def solver_names() -> list[str]:
    """With the aliases, as suggestions for a misspelt one."""
    return [spelling for solver in all_solvers() for spelling in (solver.name, *solver.aliases)]


def find_solver(name: str) -> Solver:
    """Look up a name, a paper's spelling or an alias, in any case."""
    for solver in all_solvers():
        if name.strip().lower() in (solver.name, solver.title.lower(), *solver.aliases):
            return solver
    raise unknown_name("solver", name, solver_names(), "`kplexbench solvers` lists them all.")


def find_bound(name: str) -> Bound:
    for bound in all_bounds():
        if name.strip().lower() in (bound.name, bound.title.lower()):
            return bound
    names = [bound.name for bound in all_bounds()]
    raise unknown_name("bound", name, names, f"The bounds are {', '.join(names)}.")


def choose_solver(name: str | None, problem: Problem | None) -> Solver:
    """The named solver, or else the problem's default."""
    solver = find_solver(name or DEFAULT_SOLVERS[problem or "kplex"])
    if problem not in (None, solver.problem):
        raise InputError(
            f"{solver.name} solves the {TITLES[solver.problem]} problem, not {problem!r}; "
            "name only the solver, or only the problem"
        )
    return solver


def _families() -> list[ModuleType]:
    return [import_module(f"kplexbench.solvers.builtin.{name}") for name in _FAMILIES]


def _root_solver(bound: Bound) -> Solver:
    def search(job: "Job") -> Stats:
        value = bound.evaluate(job, [])
        if not job.cut_short:
            job.tighten(value)
        return {}

    return Solver(
        name=f"root-{bound.name}",
        title=f"root-{bound.title}",
        problem=bound.problem,
        exact=False,
        source=bound.source,
        summary=f"{bound.title} on the whole graph, without a search",
        search=search,
    )
