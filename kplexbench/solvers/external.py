"""Another's program as a solver: how it is called, and what its output says."""

import functools
import hashlib
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from kplexbench.graphs.graph import Graph
from kplexbench.problems import PROBLEMS, Question
from kplexbench.results.audit import audit_record
from kplexbench.results.record import Record
from kplexbench.solvers.printed_numbers import read_count, read_number, read_seconds

PLACEHOLDER = re.compile(r"\{(\w+)\}")
PLACEHOLDERS = ("graph", "k", "seed", "cutoff", "threads")


@dataclass(frozen=True, kw_only=True)
class Program:
    command: list[str]
    folder: str  # its working directory, unless it gets a scratch one
    scratch: bool = False
    format: str
    first_vertex: int  # its number for the first vertex of the file
    grace: float = 0.0  # seconds past the cutoff before it is stopped
    time_unit: str = "s"
    # Regular expressions, each with one group.
    size: str
    vertices: str = ""
    nodes: str = ""
    seconds: str = ""
    gave_up: str = ""
    counters: dict[str, str] = field(default_factory=dict)

    def arguments(self, record: Record, graph_path: str) -> list[str]:
        """Each placeholder is filled once, so that no value is read as another."""
        values: Mapping[str, object] = record.parameters | {
            "graph": graph_path,
            "k": record.k,
            "seed": record.seed,
            "cutoff": f"{record.cutoff:.10g}",
            "threads": record.threads,
        }

        def fill(word: str) -> str:
            return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), word)

        return [self.command[0], *map(fill, self.command[1:])]

    def fingerprint(self) -> str:
        """Of the program and of each file that its command names, such as a script."""
        digest = hashlib.sha256()
        for word in self.command:
            path = Path(self.folder, word)
            with suppress(OSError):
                if path.is_file():
                    digest.update(_file_digest(path, path.stat().st_ctime_ns))
        return digest.hexdigest()[:12]


@functools.cache
def _file_digest(path: Path, changed: int) -> bytes:
    """`changed` only keeps the cache honest."""
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            digest.update(chunk)
    return digest.digest()


class Ending(NamedTuple):
    output: str
    stopped: bool = False  # at the time limit
    fault: str = ""  # why it is a crash, whatever it printed


def read_answer(record: Record, program: Program, ending: Ending, graph: Graph) -> None:
    """Complete a record that holds the run's settings and its measured time."""
    output = ending.output
    if ending.stopped or ending.fault:
        output = output[: output.rfind("\n") + 1]  # its last line may be cut short
    size = read_count(_last(program.size, output) or "")
    record.nodes = read_count(_last(program.nodes, output) or "")
    counted = {
        name: read_number(_last(own, output) or "") for name, own in program.counters.items()
    }
    record.stats |= {name: value for name, value in counted.items() if value is not None}
    printed = _last(program.seconds, output)
    if printed is not None and not (ending.stopped or ending.fault):
        longest = max(record.seconds, record.cpu_seconds)
        if (seconds := read_seconds(printed, program.time_unit, longest)) is None:
            ending = ending._replace(fault=f"it gives the time {printed!r:.40}, which is no number")
        else:
            record.seconds = seconds

    late = record.cutoff is not None and record.seconds > record.cutoff
    unfinished = ending.stopped or late or _last(program.gave_up, output) is not None
    if ending.fault or (size is None and not unfinished):
        record.status = "crash"
        record.message = ending.fault or f"it ended without a size that matches '{program.size}'"
    elif size is None:
        record.status = "timeout"
    else:
        record.size = size
        fault = _take_vertices(record, program, output, graph, complete=not ending.stopped)
        _conclude(record, unfinished)
        record.improvements = [(record.seconds, record.size)] if record.size else []
        if fault := fault or _contradiction(record, graph):
            record.status, record.message = "wrong", fault


def _take_vertices(
    record: Record, program: Program, output: str, graph: Graph, complete: bool
) -> str | None:
    listed = _last(program.vertices, output)
    if listed is None:
        return None
    numbers = [int(word) for word in re.findall(r"(?:(?<!\d)-)?\d{1,18}", listed)]
    indices = [number - program.first_vertex for number in numbers]
    if len(indices) != record.size:
        if not complete or record.size < record.min_size:
            return None  # an earlier solution's vertices, or none for a floor
        return f"it gives size {record.size}, but lists {len(indices)} vertices"
    for number, index in zip(numbers, indices, strict=True):
        if not 0 <= index < graph.vertex_count:
            last = graph.vertex_count - 1 + program.first_vertex
            return f"it lists vertex {number}, but they run from {program.first_vertex} to {last}"
    record.vertices = graph.labels_of(sorted(indices))
    fault = Question(PROBLEMS[record.problem], record.k).find_violation(graph, indices)
    record.verified = fault is None
    return fault


def _conclude(record: Record, unfinished: bool) -> None:
    below_floor = record.exact and record.size < record.min_size
    if not record.exact:
        record.status = "feasible"
    elif unfinished:
        record.status = "timeout"
    elif below_floor:
        record.status, record.upper_bound = "infeasible", record.min_size - 1
    else:
        record.status, record.upper_bound = "optimal", record.size
    if below_floor and not record.vertices:
        record.size = 0  # some programs print the floor that they started from as a size


def _contradiction(record: Record, graph: Graph) -> str | None:
    if record.size > graph.vertex_count:
        return f"it gives size {record.size}, but the graph has {graph.vertex_count} vertices"
    finding = audit_record(record)
    return finding.reason if finding and finding.kind == "contradiction" else None


def _last(pattern: str, output: str) -> str | None:
    found: list[str] = re.findall(pattern, output, re.MULTILINE) if pattern else []
    return found[-1] if found else None
