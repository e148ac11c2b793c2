"""The run record: what `solve` returns and `run` stores."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, get_args

from kplexbench.problems import PROBLEMS, ProblemName
from kplexbench.values import Value
from kplexbench.wording import html_fields, listed, printable

FORMAT_VERSION = 1
_LABELS_DISPLAYED = 200

Status = Literal["optimal", "infeasible", "feasible", "timeout", "memout", "crash", "wrong"]
STATUSES: tuple[Status, ...] = get_args(Status)
SOLVED: tuple[Status, ...] = ("optimal", "infeasible")
FAILED: tuple[Status, ...] = ("crash", "wrong")

OUTCOMES = ("solved", "feasible", "timeout", "memout", "crash", "wrong")

Kind = Literal["exact", "heuristic", "bound"]


class Description(NamedTuple):
    """What tables and figures know about a solver."""

    title: str
    kind: Kind
    host: str = ""
    bound: str = ""
    tree: str = ""  # names the search; only solvers that share one count their nodes alike
    source: str = ""  # authors and year of each paper, between semicolons


@dataclass(kw_only=True)
class Record:
    """One solver's answer on one graph for one k."""

    instance: str
    problem: ProblemName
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
    description: dict[str, str] = field(default_factory=dict)  # of the solver; older ones lack it
    phases: dict[str, float] = field(default_factory=dict)  # seconds: heuristic, reduction, search
    shuffle: int = 0  # the seed of the renumbering that it ran on; 0 for the graph as it is
    repeat: int = 0  # from 0, among the timings of one run
    # Labels that the solution had to hold. With any, its size is not the graph's optimum.
    containing: list[Hashable] = field(default_factory=list)

    def __repr__(self) -> str:
        shown = ("instance", "problem", "k", "solver", "status", "size", "upper_bound")
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in shown)
        return f"Record({fields}, seconds={self.seconds:.3g})"

    def _repr_html_(self) -> str:
        labels = listed([str(label) for label in self.vertices], _LABELS_DISPLAYED)
        return html_fields(record_fields(self) | {"vertices": labels})

    @property
    def is_built_in(self) -> bool:
        return not self.external and "plugin" not in self.build


def record_fields(record: Record, published: str = "") -> dict[str, object]:
    """What a reader wants to see of one record, but its vertices. Some values may be empty."""
    n, m, bound = record.graph.get("vertices"), record.graph.get("edges"), record.upper_bound
    status: str = record.status
    if status == "infeasible" and record.containing:
        status += f" (no solution with these has {max(record.min_size, 1)} or more vertices)"
    elif status == "infeasible":
        status += f" (no solution has {record.min_size} or more vertices)"
    is_open = record.status != "optimal"
    return {
        "graph": record.instance + ("" if n is None else f", {n:,} vertices, {m:,} edges"),
        "problem": f"{PROBLEMS[record.problem].title}, k = {record.k}",
        "containing": listed([printable(str(label)) for label in record.containing]),
        "solver": record.solver,
        "status": status,
        "size": record.size,
        "upper bound": f"{bound} (gap {bound - record.size})"
        if bound is not None and is_open
        else "",
        "published": published,
        "note": record.message,
        "nodes": f"{record.nodes:,}" if record.nodes else "",
        "by depth": " ".join(map(str, record.stats.get("nodes_by_depth", ()))),
        "closed by": ", ".join(f"{r} {n:,}" for r, n in record.stats.get("closed_by", {}).items()),
        "seconds": f"{record.seconds:.3f}",
    }


def run_name(record: Record) -> str:
    seed = f", seed {record.seed}" if record.seed != 1 else ""
    shuffle = f", shuffle {record.shuffle}" if record.shuffle else ""
    return f"{record.solver} on {record.instance}, k = {record.k}{seed}{shuffle}"


def outcome_of(record: Record) -> str:
    """One of `OUTCOMES`."""
    return "solved" if record.status in SOLVED else record.status
