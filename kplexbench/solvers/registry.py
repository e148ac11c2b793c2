"""Every solver and bound by name: the built-in ones, and those that plug-ins have declared."""

import functools
from collections.abc import Iterable, Sequence
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, TypeVar

from kplexbench.advice import command, option
from kplexbench.errors import InputError, unknown_name
from kplexbench.problems import KPLEX, PROBLEMS, Problem, ProblemName
from kplexbench.results.record import Description
from kplexbench.solvers.spec import Bound, Solver, Stats, modules_of
from kplexbench.values import Value

if TYPE_CHECKING:
    from kplexbench._core.job import Job

Named = TypeVar("Named", Solver, Bound)

# In the order of tables and legends.
_FAMILIES = ("flagship", "hosts", "exact_kplex", "local", "classic", "defective", "eigenvalues")
DEFAULT_SOLVERS: dict[ProblemName, str] = {"kplex": "bitplex", "defective": "bitdefect"}


# By the kind and the name of the declaration: its bound if it is one, and its solvers.
_declared: dict[tuple[str, str], tuple[Bound | None, tuple[Solver, ...]]] = {}


@functools.cache
def builtin_bounds() -> tuple[Bound, ...]:
    return tuple(bound for module in _families() for bound in module.BOUNDS)


@functools.cache
def builtin_solvers() -> tuple[Solver, ...]:
    declared = [solver for module in _families() for solver in module.SOLVERS]
    return (*declared, *map(root_solver, builtin_bounds()))


def all_bounds() -> tuple[Bound, ...]:
    return (*builtin_bounds(), *(bound for bound, _ in _declared.values() if bound))


def all_solvers() -> tuple[Solver, ...]:
    return (*builtin_solvers(), *(solver for _, own in _declared.values() for solver in own))


def declare(bound: Bound | None, solvers: Sequence[Solver]) -> None:
    """Add a plug-in's bound with its solvers, or its solver. It replaces an earlier namesake."""
    key = ("bound", bound.name) if bound else ("solver", solvers[0].name)
    replaced = _declared[key][1] if key in _declared else ()
    others = [solver for solver in all_solvers() if not any(solver is old for old in replaced)]
    names = [spelling for solver in solvers for spelling in (solver.name, solver.title)]
    if taken := next(filter(None, (solver_among(others, name) for name in names)), None):
        raise InputError(
            f"{key[1]!r} would clash with the solver {taken.name}; choose another name"
        )
    _declared[key] = bound, tuple(solvers)


def withdraw(source: str) -> None:
    """Forget what a plug-in has declared, before it is loaded again."""
    for key, (_, solvers) in list(_declared.items()):
        if solvers[0].plugin and solvers[0].plugin.source == source:
            del _declared[key]


def solver_names() -> list[str]:
    """With the aliases, as suggestions for a misspelt one."""
    return [spelling for solver in all_solvers() for spelling in (solver.name, *solver.aliases)]


def solver_among(solvers: Iterable[Solver], name: str) -> Solver | None:
    """Look up a name, a paper's spelling or an alias, in any case."""
    wanted = name.strip().lower()
    return next((s for s in solvers if wanted in (s.name, s.title.lower(), *s.aliases)), None)


def find_solver(name: str) -> Solver:
    solver = solver_among(all_solvers(), name)
    if solver is None:
        _load_installed_plugins()
        solver = solver_among(all_solvers(), name)
    if solver is None:
        hint = f"{command('solvers')} lists them all, and {option('plugin')} adds your own."
        raise unknown_name("solver", name, solver_names(), hint)
    return solver


def find_bound(name: str) -> Bound:
    wanted = name.strip().lower()
    if all(wanted not in (bound.name, bound.title.lower()) for bound in all_bounds()):
        _load_installed_plugins()
    for bound in all_bounds():
        if wanted in (bound.name, bound.title.lower()):
            return bound
    names = [bound.name for bound in all_bounds()]
    raise unknown_name("bound", name, names, f"The bounds are {', '.join(names)}.")


def with_bound(solver: Solver, bound_name: str) -> Solver:
    """The solver's host with another bound. One whose host cannot take it comes back as it is."""
    bound = find_bound(bound_name)
    users = {each.host: each for each in all_solvers() if each.host and each.bound == bound.name}
    if not users:
        usable = dict.fromkeys(
            b.name for b in all_bounds() for s in all_solvers() if s.host and s.bound == b.name
        )
        raise InputError(f"no host can use the bound {bound.name}; use {', '.join(usable)}")
    if solver.host not in users or solver.bound == bound.name:
        return solver
    return users[solver.host].configured(solver.settings)


def _load_installed_plugins() -> None:
    """Only a name that is not built in is worth a search through the installed packages."""
    import_module("kplexbench.solvers.plugins.loading").load_installed()


def choose_solver(name: str | None, problem: Problem | None) -> Solver:
    """The named solver, or else the problem's default."""
    solver = find_solver(name or DEFAULT_SOLVERS[(problem or KPLEX).name])
    solver = _for_problem(solver, builtin_solvers(), problem)
    if problem and problem.name != solver.problem:
        raise InputError(
            f"{solver.name} solves the {PROBLEMS[solver.problem].title} problem, not "
            f"{problem.name!r}; name only the solver, or only the problem"
        )
    return solver


def choose_bounds(names: Sequence[str], problem: Problem | None) -> list[Bound]:
    """The named bounds, or else all those of the problem that are quick."""
    bounds = [_for_problem(find_bound(name), builtin_bounds(), problem) for name in names]
    wanted = problem or (PROBLEMS[bounds[0].problem] if bounds else KPLEX)
    for bound in bounds:
        if bound.problem != wanted.name:
            raise InputError(
                f"{bound.name} bounds the {PROBLEMS[bound.problem].title}, not the {wanted.title}; "
                "ask for one problem at a time"
            )
    if not bounds:
        _load_installed_plugins()
    return bounds or [b for b in all_bounds() if b.problem == wanted.name and not b.slow]


def _for_problem(named: Named, among: Sequence[Named], problem: Problem | None) -> Named:
    """What exists for both problems is declared twice, as in spectral and spectral-defective."""
    twin = f"{named.name}-{problem.name}" if problem else ""
    return next((each for each in among if each.name == twin), named)


def name_as_asked(bound: Bound, names: Sequence[str]) -> str:
    """Without its problem, unless that was spelt out."""
    if bound.plugin or bound.name in (name.strip().lower() for name in names):
        return bound.name
    return bound.name.removesuffix(f"-{bound.problem}")


def original_of(host: str) -> str:
    """The solver that is the host as its authors published it."""
    from kplexbench.solvers.builtin.hosts import ORIGINALS

    return ORIGINALS.get(host, host)


@functools.cache
def describe_by_name(name: str, exact: bool) -> Description:
    """A built-in solver's description, or else what a name of the form BOUND-HOST says."""
    for solver in builtin_solvers():
        if solver.name == name:
            return solver.description
    bound, _, host = name.partition("-")
    if (
        exact
        and bound.isalnum()
        and host
        and any(solver.host == host for solver in builtin_solvers())
    ):
        return Description(name, "exact", host, bound, host)
    if name.startswith("root-") and not exact:
        return Description(name, "bound", bound=name.removeprefix("root-"))
    return Description(name, "exact" if exact else "heuristic")


def _families() -> list[ModuleType]:
    return [import_module(f"kplexbench.solvers.builtin.{name}") for name in _FAMILIES]


def root_solver(bound: Bound) -> Solver:
    def search(job: "Job", **parameters: Value) -> Stats:
        value = bound.value(job, [], **parameters)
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
        parameters=bound.parameters,
        plugin=bound.plugin,
    )
