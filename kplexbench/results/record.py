"""The run record: what `solve` returns and `run` stores."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from kplexbench.problems import Problem

FORMAT_VERSION = 1

Status = Literal["optimal", "infeasible", "feasible", "timeout", "memout", "crash", "wrong"]
STATUSES: tuple[Status, ...] = get_args(Status)
SOLVED: tuple[Status, ...] = ("optimal", "infeasible")
FAILED: tuple[Status, ...] = ("crash", "wrong")

Value = bool | int | float | str


@dataclass(kw_only=True)
class Record:
    """One solver's answer on one graph for one k."""

    instance: str
    problem: Problem
    solver: str
    k: int
    seed: int = 1
    cutoff: float | None = None
    threads: int = 1
    min_size: int = 0
    parameters: dict[str, Value] = field(default_factory=dict)
    exact: bool = True
    external: bool = False  # another's program answered, so its proofs are taken on trust
    memory_limit: int | None = None

    status: Status
    size: int = 0
    vertices: list[Hashable] = field(default_factory=list)
    verified: bool = False
    upper_bound: int | None = None
    nodes: int | None = None
    message: str = ""  # the cause of a memout, crash or wrong answer
    log: str = ""  # the end of a failed run's output, relative to the results directory

    seconds: float = 0.0
    cpu_seconds: float = 0.0
    load_seconds: float = 0.0
    wall_seconds: float = 0.0  # of the run's whole process, in a grid
    peak_memory: int = 0
    improvements: list[tuple[float, int]] = field(default_factory=list)  # (seconds, size)
    stats: dict[str, Any] = field(default_factory=dict)

    format_version: int = FORMAT_VERSION
    finished: float = 0.0  # Unix time, in a grid
    sets: list[str] = field(default_factory=list)  # the benchmark sets that hold the graph
    graph: dict[str, Any] = field(default_factory=dict)  # hash, vertices, edges
    build: dict[str, str] = field(default_factory=dict)  # version, fingerprint, isa
    machine: dict[str, str] = field(default_factory=dict)  # host, cpu
