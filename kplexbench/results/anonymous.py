"""A copy of a results directory for double-blind review: no host, user or folder is named."""

import getpass
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from kplexbench.errors import InputError, warn
from kplexbench.results.encoding import encode
from kplexbench.results.plan import Block, Plan, load_plans, save_plan
from kplexbench.results.record import Record
from kplexbench.results.store import save_record, stored_records
from kplexbench.wording import listed

T = TypeVar("T")

# From the root, the home or the parent folder, up to the name of the file. A URL is none.
_FOLDERS = r"(?:(?<![\w./:~-])|(?<=-[A-Za-z]))(?:~[\w.-]*|\.\.?)?/(?:[^\s/'\"]+/)*(?=[^\s/])"
_HOME = re.compile(r"/(?:home|Users)/([^/\s]+)")


def export_anonymous(directory: Path, out: Path) -> None:
    """Only records and plans are copied. Logs, job scripts and reports name too much."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError(f"{out} exists and is not an empty folder; name a new one")
    records, plans = stored_records(directory), load_plans(directory)
    mask = _Mask(records, plans)
    try:
        left = set()
        for record in map(mask.record, records):
            save_record(out, record)
            left |= mask.names_in(encode(record).decode())
        for plan in plans:
            left |= mask.names_in(save_plan(out, mask.plan(plan)).read_text(encoding="utf-8"))
    except BaseException:
        for part in ("runs", "plans"):  # half an export must not pass for a whole one
            shutil.rmtree(out / part, ignore_errors=True)
        raise
    if left:
        warn(
            f"{listed(sorted(left))}, the name of a host or user, also occurs in the name of a "
            "solver, graph or vertex, or in a title. Those are exported as they are"
        )


class _Mask:
    """The same text always gets the same stand-in, so that plans still match their records."""

    def __init__(self, records: list[Record], plans: list[Plan]) -> None:
        paths = [*_paths(plans), str(Path.cwd())]
        users = {user for path in paths for user in _HOME.findall(path)}
        with suppress(OSError, KeyError):
            users.add(getpass.getuser())
        hosts = sorted({record.machine.get("host", "") for record in records} - {""})
        self._hosts = {host: f"machine-{place}" for place, host in enumerate(hosts, 1)}
        short = {host.partition(".")[0]: name for host, name in self._hosts.items()}
        self._names = dict.fromkeys(users - {"root", "user"}, "user") | short | self._hosts
        self._names = {real: name for real, name in self._names.items() if real != name}
        self._name = re.compile(rf"(?<![^\W_])(?:{_any_of(self._names)})(?![^\W_])")
        # Only a folder that is known can be told from the text around it if it holds a space.
        known = {f"{folder}/" for path in paths for folder in (path, Path(path).parent)}
        spaced = [folder for folder in known if " " in folder and folder.startswith("/")]
        self._spaced = re.compile(_any_of(spaced))
        self._values: dict[str, str] = {}

    def record(self, record: Record) -> Record:
        host = self._hosts.get(record.machine.get("host", ""), "")
        return replace(
            record,
            parameters=self._parameters(record.parameters),
            message=self._text(record.message),
            log="",
            stats=self._within(record.stats),
            build=self._within(record.build),
            machine=record.machine | {"host": host},
        )

    def plan(self, plan: Plan) -> Plan:
        return replace(
            plan,
            config=self._text(Path(plan.config).name),
            description=self._text(plan.description),
            notes=self._within(plan.notes),
            skipped=self._within(plan.skipped),
            graphs=[
                replace(graph, path=self._text(Path(graph.path).name)) for graph in plan.graphs
            ],
            blocks=[self._block(block) for block in plan.blocks],
        )

    def names_in(self, text: str) -> set[str]:
        return set(self._name.findall(text))

    def _block(self, block: Block) -> Block:
        program = block.solver.program
        solver = replace(
            block.solver,
            parameters=self._parameters(block.solver.parameters),
            program=program
            and program | {"command": self._within(program["command"]), "folder": "."},
            plugin={},  # its path, or its pickled code with paths inside
        )
        return replace(block, solver=solver)

    def _parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        return {name: self._value(v) if isinstance(v, str) else v for name, v in parameters.items()}

    def _value(self, value: str) -> str:
        """Two values that differ only in their folders still name two runs."""
        if value not in self._values:
            masked = self._text(value)
            is_taken = masked in self._values.values()
            self._values[value] = f"{masked} ({len(self._values)})" if is_taken else masked
        return self._values[value]

    def _within(self, value: T) -> T:
        masked: Any = value
        if isinstance(value, str):
            masked = self._text(value)
        elif isinstance(value, list):
            masked = [self._within(each) for each in value]
        elif isinstance(value, dict):
            masked = {key: self._within(each) for key, each in value.items()}
        return masked  # type: ignore[no-any-return]

    def _text(self, text: str) -> str:
        text = re.sub(_FOLDERS, "", self._spaced.sub("/", text))
        return self._name.sub(lambda found: self._names[found[0]], text)


def _paths(plans: list[Plan]) -> Iterable[str]:
    for plan in plans:
        yield plan.config
        yield from (graph.path for graph in plan.graphs)
        for block in plan.blocks:
            yield block.solver.program.get("folder", "")
            yield from block.solver.program.get("command", ())
            yield from block.solver.plugin.values()


def _any_of(texts: Iterable[str]) -> str:
    """The longest first. Without texts it matches nothing."""
    return "|".join(map(re.escape, sorted(texts, key=len, reverse=True))) or "(?!)"
