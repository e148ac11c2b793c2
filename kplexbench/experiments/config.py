"""A config from a TOML file or a dictionary, with flags or keyword arguments laid over it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from kplexbench import values
from kplexbench.advice import either
from kplexbench.config_files import packaged_configs, read_toml
from kplexbench.errors import unknown_name
from kplexbench.problems import PROBLEMS
from kplexbench.results.exhibits import Exhibit, Paper, parse_exhibits
from kplexbench.results.style import read_style
from kplexbench.values import Parsers, Settings

_SMALLEST_BARE_BYTES = 2**20


def _memory_per_run(given: object) -> int:
    """A forgotten unit would turn a whole grid into memouts."""
    size = values.memory(given)
    if size < _SMALLEST_BARE_BYTES and str(given).strip()[-1].isdigit():
        raise values.UnexpectedError("a size with its unit, as in 500M or 8G")
    return size


def _solver_tables(given: object) -> dict[str, Settings]:
    if not isinstance(given, Mapping) or not all(isinstance(t, Mapping) for t in given.values()):
        raise values.UnexpectedError(
            "[solvers.NAME] tables. The key for the solvers to run is `solver`"
        )
    return {name: values.table(table) for name, table in values.table(given).items()}


_GRID_KEYS: Parsers = {
    "solver": values.names,
    "bound": values.names,
    "k": values.numbers,
    "instances": values.names_or_paths,
    "seeds": values.numbers,
    "shuffles": values.whole,
    "repeats": values.positive,
    "cutoff": values.duration,
    "memory": _memory_per_run,
    "threads": values.threads,
    "min_size": values.min_size,
    "param": values.sweeps,
}
PROGRAM_KEYS: Parsers = {
    "problem": values.one_of(*PROBLEMS),
    "command": values.command,
    "program": values.path_text,
    "scratch": values.switch,
    "format": values.text,
    "first_vertex": values.whole,
    "size": values.pattern,
    "vertices": values.pattern,
    "nodes": values.pattern,
    "seconds": values.pattern,
    "gave_up": values.pattern,
    "host": values.text,
    "counters": values.table_of(values.pattern),
    "time_unit": values.one_of("s", "ms", "us"),
    "grace": lambda given: 0.0 if str(given) in ("0", "0.0") else values.duration(given),
    "exact": values.switch,
    "min_size": values.min_size,
}
_SOLVER_KEYS: Parsers = {
    "base": values.text,
    "cutoff": values.duration,
    "param": values.sweeps,
    **PROGRAM_KEYS,
}
_SLURM_KEYS: Parsers = {
    "clusters": values.text,
    "partition": values.text,
    "account": values.text,
    "qos": values.text,
    "constraint": values.text,
    "exclusive": values.switch,
    "max_tasks": values.positive,
    "max_parallel": values.positive,
    "min_time": values.duration,
    "max_time": values.duration,
    "setup": values.texts,
    "options": values.parameters,
}
_SUB_GRID_KEYS: Parsers = _GRID_KEYS | {"name": values.text, "notes": values.texts}
TOP_KEYS: Parsers = {
    **_GRID_KEYS,
    "plugins": values.names_or_paths,
    "jobs": values.positive,
    "out": values.path_text,
    "executor": values.one_of("local", "slurm"),
    "description": lambda given: "" if isinstance(given, str) and not given else values.text(given),
    "notes": values.texts,
    "exhibits": values.text,
    "paper": values.text,
    "exhibit": values.tables,
    "grid": values.tables,
    "solvers": _solver_tables,
    "slurm": values.table,
    "style": read_style,
}


@dataclass
class Config:
    name: str = ""
    folder: Path = field(default_factory=Path.cwd)  # where its relative paths start
    top: Settings = field(default_factory=dict)
    grids: list[Settings] = field(default_factory=list)
    solvers: dict[str, Settings] = field(default_factory=dict)
    slurm: Settings = field(default_factory=dict)
    exhibits: list[Exhibit] = field(default_factory=list)  # none of a packaged config
    flags: Settings = field(default_factory=dict)

    def setting(self, key: str, default: Any = None, *nearer: Settings) -> Any:
        """A flag, or else the value in the first of the tables that has one, or at the top."""
        levels = (self.flags, *nearer, self.top)
        return next((level[key] for level in levels if key in level), default)

    def sets(self, key: str) -> bool:
        return any(key in level for level in (self.flags, self.top, *self.grids))

    def results_directory(self) -> Path:
        start = self.folder if "out" in self.top and "out" not in self.flags else Path()
        chosen = start / values.path(self.setting("out", "results"))
        return chosen.relative_to(Path.cwd()) if chosen.is_relative_to(Path.cwd()) else chosen

    def own_paper(self) -> Paper | None:
        name = self.setting("exhibits", Path(self.name).stem or "paper")
        return Paper(name, self.setting("paper", name), self.exhibits) if self.exhibits else None

    def override(self, given: Mapping[str, object]) -> None:
        """Take flags or keyword arguments. Each has the name of a top-level key."""
        self.flags = values.parse_arguments(given, TOP_KEYS)
        self._take_tables(self.flags, "the arguments", Path.cwd())

    def keep_grids(self, names: list[str]) -> None:
        known = [grid["name"] for grid in self.grids if "name" in grid]
        for name in names:
            if name not in known:
                hint = f"The config has {', '.join(known) or 'no named [[grid]]'}."
                raise unknown_name("grid", name, known, hint)
        self.grids = [grid for grid in self.grids if grid.get("name") in names]

    def _take_tables(self, level: Settings, where: str, folder: Path) -> None:
        if "grid" in level:
            self.grids = [
                values.parse_table(grid, _SUB_GRID_KEYS, f"{where}, [[grid]] {number}")
                for number, grid in enumerate(level.pop("grid"), 1)
            ]
        if "exhibit" in level:
            self.exhibits = parse_exhibits(level.pop("exhibit"), where)
        for solver, table in level.pop("solvers", {}).items():
            parsed = values.parse_table(table, _SOLVER_KEYS, f"{where}, [solvers.{solver}]")
            self.solvers[solver] = {"folder": str(folder)} | self.solvers.get(solver, {}) | parsed
        self.slurm |= values.parse_table(level.pop("slurm", {}), _SLURM_KEYS, f"{where}, [slurm]")

    @classmethod
    def of_document(cls, document: Settings, name: str, folder: Path) -> "Config":
        where = name or "the config"
        config = cls(name, folder, values.parse_table(document, TOP_KEYS, where))
        config._take_tables(config.top, where, folder)
        return config


def load_config(given: object) -> Config:
    """From a file, the name of a packaged config, a dictionary of its keys, or None."""
    if given is None or isinstance(given, Mapping):
        return Config.of_document(
            values.parse(values.table, given or {}, "the config"), "", Path.cwd()
        )
    path = values.parse(values.path, given, "the config")
    if path.exists() and not path.is_dir():
        return Config.of_document(read_toml(path), str(path), path.absolute().parent)
    packaged = packaged_configs()
    name = str(path).lower().removesuffix(".toml").removeprefix("configs/")
    if name not in packaged:
        nearby = [str(file) for file in path.parent.glob("*.toml")]
        known = either("a name from `kplexbench run --help`", "the name of a packaged one")
        raise unknown_name(
            "config", str(given), [*packaged, *nearby], f"Give a TOML file, or {known}."
        )
    config = Config.of_document(read_toml(packaged[name]), name, Path.cwd())
    config.exhibits = []  # the results name them, so that a later version may draw them better
    return config
