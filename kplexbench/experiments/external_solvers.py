"""Checks an external solver's table and finds its program, before any run."""

import os
import re
import shlex
import shutil
from dataclasses import asdict, fields
from pathlib import Path

from kplexbench.advice import either
from kplexbench.errors import InputError, unknown_name
from kplexbench.experiments.graph_files import first_vertex
from kplexbench.graphs.io.options import check_format
from kplexbench.resources import user_path
from kplexbench.results.plan import SolverConfig
from kplexbench.results.record import Description
from kplexbench.solvers.external import PLACEHOLDERS, Program
from kplexbench.solvers.plugins.loading import restore
from kplexbench.solvers.registry import describe_by_name, find_solver
from kplexbench.values import Settings, Value

_HEURISTIC_GRACE_SECONDS = 1.0
_LONE_PLACEHOLDER = re.compile(r"(?:-[-\w]+=?)?\{(\w+)\}")


def external_config(name: str, table: Settings, parameters: dict[str, Value]) -> SolverConfig:
    for key in ("problem", "command", "size"):
        if key not in table:
            raise InputError(f"an external solver needs `{key}`")
    _check_placeholders(table["command"], parameters)
    exact = table.get("exact", True)
    file_format = check_format(table.get("format", "dimacs"))
    settings: Settings = {
        "first_vertex": first_vertex(file_format),
        "grace": 0.0 if exact else _HEURISTIC_GRACE_SECONDS,
    }
    settings |= {field.name: table[field.name] for field in fields(Program) if field.name in table}
    folder, (listed, *arguments) = Path(table["folder"]), table["command"]
    executable = _find_program(name, table.get("program", listed), folder)
    settings |= {"command": [str(executable), *arguments], "format": file_format}
    program = Program(**settings)
    return SolverConfig(
        name=name,
        problem=table["problem"],
        exact=exact,
        parameters=parameters | {"command": shlex.join([Path(listed).name, *arguments])},
        program=asdict(program),
        floor=table.get("min_size", 0),
        fingerprint=program.fingerprint(),
        description=_description(name, exact, table)._asdict(),
    )


def _description(name: str, exact: bool, table: Settings) -> Description:
    named = describe_by_name(name, exact)
    host = table.get("host")
    return named._replace(host=host, tree=host) if host else named


def current_fingerprint(solver: SolverConfig) -> str:
    if not solver.program:
        restore(solver.plugin)
        return find_solver(solver.base).fingerprint
    return Program(**solver.program).fingerprint()


def _check_placeholders(command: list[str], parameters: dict[str, Value]) -> None:
    """Braces inside a longer word, such as an inline script, are none of our business."""
    if reserved := sorted(parameters.keys() & {*PLACEHOLDERS, "command"}):
        raise InputError(f"the name {reserved[0]} is taken; call the parameter something else")
    known = [*PLACEHOLDERS, *parameters]
    for word in command:
        if (found := _LONE_PLACEHOLDER.fullmatch(word)) and found[1] not in known:
            raise unknown_name("placeholder", found[1], known, f"There are {', '.join(known)}.")


def _find_program(solver: str, program: str, folder: Path) -> Path:
    places = [(start / user_path(program)).absolute() for start in (folder, Path())]
    if "/" not in program and (on_path := shutil.which(program)):
        places.insert(0, Path(on_path).absolute())
    found = next((place for place in places if place.is_file()), None)
    if found is None:
        where = f"at {places[0]}" if "/" in program else f"on PATH or in {folder}"
        giving = either(f"--program {solver}=PATH", f"program={{{solver!r}: PATH}}")
        raise InputError(
            f"its program {program} is not {where}. Build it, or give its path with {giving}."
        )
    if not os.access(found, os.X_OK):
        raise InputError(f"its program {found} is not executable; `chmod +x` mends that")
    _check_interpreter(found)
    return found


def _check_interpreter(script: Path) -> None:
    with script.open("rb") as file:
        first_line = os.fsdecode(file.readline(256)).removesuffix("\n")
    found = re.match(r"#![ \t]*([^ \t]+)", first_line)
    if found and not Path(found[1]).is_file():
        raise InputError(f"its program {script} needs {found[1]!r}, which is missing")
