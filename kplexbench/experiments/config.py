"""Reads a TOML config, and lays the command line's flags over it."""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from kplexbench import values
from kplexbench.errors import InputError, unknown_name
from kplexbench.problems import PROBLEMS
from kplexbench.quantities import parse_min_size
from kplexbench.resources import data_path, user_path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

Settings = dict[str, Any]
Parsers = dict[str, Callable[[Any], Any]]

_LARGEST_BYTES = 16 << 20

GRID_KEYS: Parsers = {
    "solver": values.names,
    "bound": values.names,
    "k": values.numbers,
    "instances": values.names,
    "seeds": values.numbers,
    "cutoff": values.duration,
    "memory": values.memory,
    "threads": values.positive,
    "min_size": parse_min_size,
    "param": values.parameters,
}
CAMPAIGN_KEYS: Parsers = {
    "jobs": values.positive,
    "out": values.text,
    "executor": values.one_of("local", "slurm"),
}
PROGRAM_KEYS: Parsers = {
    "problem": values.one_of(*PROBLEMS),
    "command": values.command,
    "program": values.text,
    "scratch": values.switch,
    "format": values.text,
    "first_vertex": values.whole,
    "size": values.pattern,
    "vertices": values.pattern,
    "nodes": values.pattern,
    "seconds": values.pattern,
    "gave_up": values.pattern,
    "time_unit": values.one_of("s", "ms", "us"),
    "grace": lambda given: 0.0 if given == 0 else values.duration(given),
    "exact": values.switch,
    "min_size": parse_min_size,
}
_SOLVER_KEYS: Parsers = {
    "base": values.text,
    "cutoff": values.duration,
    "param": values.parameters,
} | PROGRAM_KEYS
_SLURM_KEYS: Parsers = {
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
_SUB_GRID_KEYS: Parsers = GRID_KEYS | {"name": values.text, "notes": values.texts}
_TOP_KEYS: Parsers = (
    GRID_KEYS
    | CAMPAIGN_KEYS
    | {
        "description": lambda given: "" if given == "" else values.text(given),
        "notes": values.texts,
        "exhibits": values.text,
        "grid": values.tables,
        "solvers": values.solver_tables,
        "slurm": values.table,
    }
)


@dataclass
class Config:
    name: str = ""
    folder: Path = field(default_factory=Path.cwd)  # where its relative paths start
    top: Settings = field(default_factory=dict)
    grids: list[Settings] = field(default_factory=list)
    solvers: dict[str, Settings] = field(default_factory=dict)
    slurm: Settings = field(default_factory=dict)
    flags: Settings = field(default_factory=dict)

    def setting(self, key: str, default: Any = None, *nearer: Settings) -> Any:
        """A flag, or else the value in the first of the tables that has one, or at the top."""
        levels = (self.flags, *nearer, self.top)
        return next((level[key] for level in levels if key in level), default)

    def results_directory(self) -> Path:
        start = self.folder if "out" in self.top and "out" not in self.flags else Path()
        chosen = start / user_path(self.setting("out", "results"))
        return chosen.relative_to(Path.cwd()) if chosen.is_relative_to(Path.cwd()) else chosen

    def keep_grids(self, names: list[str]) -> None:
        known = [grid["name"] for grid in self.grids if "name" in grid]
        for name in names:
            if name not in known:
                hint = f"The config has {', '.join(known) or 'no named [[grid]]'}."
                raise unknown_name("grid", name, known, hint)
        self.grids = [grid for grid in self.grids if grid.get("name") in names]


def packaged_configs() -> dict[str, Path]:
    root = data_path("configs")
    files = sorted(root.rglob("*.toml"), key=lambda path: (len(path.parts), path.stem))
    return {path.relative_to(root).with_suffix("").as_posix(): path for path in files}


def load_config(name_or_path: str) -> Config:
    path = user_path(name_or_path)
    if path.exists() and not path.is_dir():
        return _parse(_read_toml(path), str(path), path.absolute().parent)
    packaged = packaged_configs()
    name = name_or_path.lower().removesuffix(".toml").removeprefix("configs/")
    if name not in packaged:
        nearby = [str(file) for file in path.parent.glob("*.toml")]
        hint = "Give a TOML file, or a name from `kplexbench run --help`."
        raise unknown_name("config", name_or_path, [*packaged, *nearby], hint)
    return _parse(_read_toml(packaged[name]), name, Path.cwd())


def parse_flags(given: Settings) -> Settings:
    parsers = GRID_KEYS | CAMPAIGN_KEYS
    return {
        key: values.parse(parsers[key], value, "--" + key.replace("_", "-"))
        for key, value in given.items()
        if value is not None
    }


def _parse(document: Settings, name: str, folder: Path) -> Config:
    top = values.parse_table(document, _TOP_KEYS, name)
    grids = [
        values.parse_table(grid, _SUB_GRID_KEYS, f"{name}, [[grid]] {number}")
        for number, grid in enumerate(top.pop("grid", []), 1)
    ]
    solvers = {
        solver: values.parse_table(table, _SOLVER_KEYS, f"{name}, [solvers.{solver}]")
        | {"folder": str(folder)}
        for solver, table in top.pop("solvers", {}).items()
    }
    slurm = values.parse_table(top.pop("slurm", {}), _SLURM_KEYS, f"{name}, [slurm]")
    return Config(name, folder, top, grids, solvers, slurm)


def _read_toml(path: Path) -> Settings:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_BYTES)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(content) == _LARGEST_BYTES:
        raise InputError(f"{path} is too large to be a config; graphs go after --instances")
    text = _decode(content).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    try:
        return tomllib.loads(text.replace("\xa0", " "))  # as pasted from a web page
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.{_advice(text, error)}") from None


def _decode(content: bytes) -> str:
    if b"\0" in content[:4]:
        marked = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        unmarked = "utf-16-be" if content[0] == 0 else "utf-16-le"
        return content.decode("utf-16" if marked else unmarked, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _advice(text: str, error: Exception) -> str:
    if "Unescaped" in str(error):
        return " Put a pattern or a path with backslashes in single quotes."
    if set(text) & set("\u201c\u201d\u2018\u2019"):
        return " Retype its curly quotes."
    if "Invalid value" in str(error) or "Expected newline" in str(error):
        return ' Text, ranges and units need quotes, as in k = "2-7".'
    return ""
