"""Every built-in solver and bound, by name."""

import functools
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from kplexbench.advice import command
from kplexbench.errors import InputError, unknown_name
from kplexbench.problems import KPLEX, PROBLEMS, Problem, ProblemName
from kplexbench.results.record import Description
from kplexbench.solvers.spec import Bound, Solver, Stats, modules_of

if TYPE_CHECKING:
    from kplexbench._core.job import Job

# In the order of tables and legends.
_FAMILIES = ("flagship", "hosts", "exact_kplex", "local", "classic", "defective")
DEFAULT_SOLVERS: dict[ProblemName, str] = {"kplex": "bitplex", "defective": "bitdefect"}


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
    raise unknown_name("solver", name, solver_names(), f"{command('solvers')} lists them all.")


def find_bound(name: str) -> Bound:
    for bound in all_bounds():
        if name.strip().lower() in (bound.name, bound.title.lower()):
            return bound
    names = [bound.name for bound in all_bounds()]
    raise unknown_name("bound", name, names, f"The bounds are {', '.join(names)}.")


def choose_solver(name: str | None, problem: Problem | None) -> Solver:
    """The named solver, or else the problem's default."""
    solver = find_solver(name or DEFAULT_SOLVERS[(problem or KPLEX).name])
    if problem and problem.name != solver.problem:
        raise InputError(
            f"{solver.name} solves the {PROBLEMS[solver.problem].title} problem, not "
            f"{problem.name!r}; name only the solver, or only the problem"
        )
    return solver


def choose_bounds(names: Sequence[str], problem: Problem | None) -> list[Bound]:
    """The named bounds, or else all those of the problem."""
    bounds = [find_bound(name) for name in names]
    wanted = problem or (PROBLEMS[bounds[0].problem] if bounds else KPLEX)
    for bound in bounds:
        if bound.problem != wanted.name:
            raise InputError(
                f"{bound.name} bounds the {PROBLEMS[bound.problem].title}, not the {wanted.title}; "
                "ask for one problem at a time"
            )
    return bounds or [bound for bound in all_bounds() if bound.problem == wanted.name]


def original_of(host: str) -> str:
    """The solver that is the host as its authors published it."""
    from kplexbench.solvers.builtin.hosts import ORIGINALS

    return ORIGINALS.get(host, host)


@functools.cache
def describe_by_name(name: str, exact: bool) -> Description:
    """A built-in solver's description, or else what a name of the form BOUND-HOST says."""
    for solver in all_solvers():
        if solver.name == name:
            return solver.description
    bound, _, host = name.partition("-")
    if exact and bound.isalnum() and host and any(solver.host == host for solver in all_solvers()):
        return Description(name, "exact", host, bound)
    if name.startswith("root-") and not exact:
        return Description(name, "bound", bound=name.removeprefix("root-"))
    return Description(name, "exact" if exact else "heuristic")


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
        kind="bound",
        bound=bound.name,
        modules=(*bound.modules, *modules_of(bound.evaluate)),
        source=bound.source,
        summary=f"{bound.title} on the whole graph, without a search",
        search=search,
    )
