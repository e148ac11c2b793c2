"""From the solver names of a grid to what runs under each."""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from kplexbench.advice import command
from kplexbench.config_files import packaged_configs
from kplexbench.errors import InputError, unknown_name
from kplexbench.experiments.config import PROGRAM_KEYS, Config, load_config
from kplexbench.experiments.external_solvers import external_config
from kplexbench.resources import user_path
from kplexbench.results.plan import SolverConfig
from kplexbench.results.record import Description
from kplexbench.solvers.plugins.loading import portable
from kplexbench.solvers.registry import (
    all_solvers,
    describe_by_name,
    find_bound,
    find_solver,
    solver_names,
    with_bound,
)
from kplexbench.solvers.spec import Solver
from kplexbench.values import Settings, Value, identifier

Sweeps = Mapping[str, Sequence[Value]]

_MOST_SETTINGS = 10_000


@dataclass(frozen=True)
class NamedSolver:
    """A built-in solver or none, and all that the config's tables say about it."""

    name: str
    solver: Solver | None = None
    table: Settings = field(default_factory=dict)

    def under(self, table: Settings) -> "NamedSolver":
        merged = (
            self.table | table | {"param": self.table.get("param", {}) | table.get("param", {})}
        )
        if "command" in table and "program" not in table:
            merged.pop("program", None)
        return replace(self, table=merged)

    def parameter_names(self) -> list[str]:
        if self.solver is None:
            return list(self.table.get("param", {}))
        return [parameter.name for parameter in self.solver.parameters]

    def configure(self, inherited: Sweeps, flags: Sweeps) -> list[SolverConfig]:
        """One for each combination of the values of the parameters that it knows."""
        known = {identifier(name): name for name in self.parameter_names()}
        own = self.table.get("param", {})
        swept = {
            known.get(identifier(name), name): listed
            for level in (inherited, own, flags)
            for name, listed in level.items()
            if level is own or identifier(name) in known
        }
        if math.prod(map(len, swept.values())) > _MOST_SETTINGS:
            raise InputError(f"solver {self.name} has more than {_MOST_SETTINGS:,} settings")
        return [
            self._with(dict(zip(swept, each, strict=True))) for each in product(*swept.values())
        ]

    def _with(self, settings: dict[str, Value]) -> SolverConfig:
        try:
            if self.solver is None:
                return external_config(self.name, self.table, settings)
            return SolverConfig(
                name=self.name,
                problem=self.solver.problem,
                exact=self.solver.exact,
                parameters=self.solver.configured(settings).values(),
                base=self.solver.name,
                fingerprint=self.solver.fingerprint,
                description=self._description(self.solver)._asdict(),
                plugin=portable(self.solver.plugin),
            )
        except InputError as error:
            raise InputError(f"solver {self.name}: {error}") from None

    def _description(self, solver: Solver) -> Description:
        """A variant is of its base's kind, but it is not that solver and shares no host with it."""
        if self.name == solver.name:
            return solver.description
        return describe_by_name(self.name, solver.exact)._replace(
            kind=solver.kind, tree=solver.description.tree, source=solver.source
        )


class SolverTables:
    """The solvers that a config can name: its own, the built-in ones and packaged programs."""

    def __init__(self, config: Config, programs: Mapping[str, str]) -> None:
        self._tables: dict[str, tuple[str, Settings]] = {}
        for name, table in config.solvers.items():
            self._add(name, table)
        for name, path in programs.items():
            spelling, table = self._tables.get(_key(name), (name, {}))
            located = path if "/" not in path else str(user_path(path).absolute())
            self._tables[_key(name)] = spelling, table | {"program": located}
        self.defined = [self.define(name).name for name, _ in self._tables.values()]

    def define(self, name: str, derived: tuple[str, ...] = ()) -> NamedSolver:
        key = _key(name)
        if key in derived:
            raise InputError(f"solver {name} is its own base")
        spelling, table = self._tables.get(key, (name, {}))
        if "base" in table:
            named = replace(self.define(table["base"], (*derived, key)), name=spelling)
        elif built_in := _built_in(name):
            named = NamedSolver(built_in.name, built_in)
        elif key in _packaged_externals():
            named = NamedSolver(key, None, _packaged_externals()[key])
        elif table.keys() & PROGRAM_KEYS.keys() - {"program"}:
            named = NamedSolver(spelling)
        else:
            raise self._unknown(name)
        if named.solver and (misplaced := sorted(table.keys() & PROGRAM_KEYS.keys())):
            raise InputError(
                f"solver {spelling} is built in, so it takes no {misplaced[0]}; "
                "give an external program a name of its own"
            )
        return named.under(table)

    def everyone(self) -> list[NamedSolver]:
        built_in = [NamedSolver(solver.name, solver) for solver in all_solvers()]
        return built_in + [self.define(name) for name in self.defined]

    def cross(self, names: list[str], bounds: list[str]) -> list[NamedSolver]:
        """Each host once per bound, and each other solver as it is."""
        bound_names = [find_bound(bound).name for bound in bounds]
        crossed: dict[str, NamedSolver] = {}
        for named in map(self.define, names):
            for each in [self._with_bound(named, b) for b in bound_names] or [named]:
                crossed.setdefault(each.name, each)
        return list(crossed.values())

    def _with_bound(self, host: NamedSolver, bound: str) -> NamedSolver:
        if host.solver is None or (solver := with_bound(host.solver, bound)) is host.solver:
            return host
        if host.name != host.solver.name:
            return NamedSolver(f"{bound}-{host.name}", solver, host.table)
        return NamedSolver(solver.name, solver, host.table).under(self._table_of(solver.name))

    def _table_of(self, name: str) -> Settings:
        return self._tables[name][1] if name in self._tables else {}

    def _add(self, name: str, table: Settings) -> None:
        if not name.isprintable() or name != name.strip() or not name or "," in name:
            raise InputError(f"the solver name {name!r} must be printable and have no comma")
        if _key(name) in self._tables:
            raise InputError(f"solver {name} has two tables; names ignore case, and aliases count")
        if "base" in table and _built_in(name):
            raise InputError(f"solver {name} is built in; give the variant a name of its own")
        self._tables[_key(name)] = name, table

    def _unknown(self, name: str) -> InputError:
        known = solver_names()
        known += [
            *_packaged_externals(),
            *(own for own, _ in self._tables.values() if _key(own) != _key(name)),
        ]
        if _key(name) in self._tables:
            return unknown_name("solver", name, known, "A new one needs a `base` or a `command`.")
        return unknown_name("solver", name, known, f"{command('solvers')} lists the built-in ones.")


def _built_in(name: str) -> Solver | None:
    """A plug-in's solvers count as built in here."""
    try:
        return find_solver(name)
    except InputError:
        return None


def _key(name: str) -> str:
    built_in = _built_in(name)
    return built_in.name if built_in else name.strip().lower()


@functools.cache
def _packaged_externals() -> dict[str, Settings]:
    configs = [load_config(name) for name in packaged_configs() if name.startswith("external/")]
    return {name: table for config in configs for name, table in config.solvers.items()}
