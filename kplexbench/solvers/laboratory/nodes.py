"""A node's true optimum, a bound's value on it, and nodes in a file."""

import base64
import json
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from kplexbench._core import bounds, hosts, kd_club
from kplexbench._core.job import Job
from kplexbench._core.probe import Probe
from kplexbench.errors import InputError
from kplexbench.files import write_atomically
from kplexbench.problems import PROBLEMS, Question
from kplexbench.solvers.laboratory.enumeration import solutions
from kplexbench.solvers.node import Node
from kplexbench.solvers.spec import Bound
from kplexbench.values import Value

_ENUMERATED = 10  # vertices
_MOST_STEPS = 100_000  # of the search for one node's optimum
_COUNTS = ("k", "size", "threshold", "optimum")


def best_solution(node: Node) -> list[int] | None:
    """The rows of a largest solution that holds the members, or None if that is too hard."""
    graph, members = node.graph(), range(node.size)
    if node.k >= PROBLEMS[node.problem].k_that_admits_everything(graph):
        return list(range(graph.vertex_count))
    if graph.vertex_count <= _ENUMERATED:
        masks, sizes = solutions(graph, node.problem, node.k)
        forced = (1 << node.size) - 1
        best = int(masks[np.where(masks & forced == forced, sizes, -1).argmax()])
        return [v for v in range(graph.vertex_count) if best >> v & 1]
    job = Job(graph, node.k)
    probe = Probe(job)
    probe.stop_after(_MOST_STEPS)
    if node.problem == "kplex":
        hosts.optimum(job, bounds.BOUNDS["relaxpub"], members, probe)
    else:
        kd_club.optimum(job, members, probe)
    return None if job.cut_short else job.vertices


def value_on(node: Node, bound: Bound, settings: Mapping[str, Value]) -> tuple[int, float]:
    """The bound, and the seconds that it took."""
    graph = node.graph()
    if node.k >= PROBLEMS[node.problem].k_that_admits_everything(graph):
        return graph.vertex_count, 0.0
    job = Job(graph, node.k)
    job.seek_at_least(node.threshold + 1)
    return bound.value(job, range(node.size), **settings), job.phases.get("search", 0.0)


def fitted(node: Node) -> Node | None:
    """Without the candidates that could not join. None if the members are no solution."""
    question, graph = Question(PROBLEMS[node.problem], node.k), node.graph()
    members = list(range(node.size))
    if question.find_violation(graph, members):
        return None
    fits = node.slack >= (node.problem == "kplex")
    if node.problem == "kplex":
        fits &= node.adjacency[node.members[node.slack[node.members] == 0]].all(axis=0)
    return node.on_rows(np.append(node.members, node.candidates[fits[node.size :]]), node.size)


def write_nodes(path: Path, nodes: Iterable[Node]) -> None:
    """A JSON object a line. The matrix is in base 64, row after row and a bit a cell."""
    lines = (
        {name: getattr(node, name) for name in ("problem", "instance", *_COUNTS)}
        | {"rows": len(node.adjacency)}
        | {"adjacency": base64.b64encode(np.packbits(node.adjacency).tobytes()).decode()}
        for node in nodes
    )
    write_atomically(path, "".join(f"{json.dumps(line)}\n" for line in lines).encode())


def read_nodes(path: Path) -> list[Node]:
    try:
        lines = path.read_bytes().splitlines()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    nodes = []
    for number, line in enumerate(lines, 1):
        try:
            nodes += [_parse(line)] if line.strip() else []
        except (ValueError, TypeError, KeyError):
            raise InputError(f"{path}, line {number}: not a node that `tightness` saved") from None
    return nodes


def _parse(line: bytes) -> Node:
    stored = json.loads(line)
    n, bits = stored["rows"], np.frombuffer(base64.b64decode(stored["adjacency"]), np.uint8)
    matrix = np.unpackbits(bits)[: n * n].reshape(n, n).astype(bool)
    k, size, threshold, optimum = (int(stored[name]) for name in _COUNTS)
    problem, instance = PROBLEMS[stored["problem"]].name, str(stored["instance"])
    node = Node(problem, k, matrix, size, threshold, instance=instance, optimum=optimum)
    is_simple = (matrix == matrix.T).all() and not matrix.diagonal().any()
    if not (is_simple and 0 <= size <= optimum <= n and 0 <= threshold < 2**30 and fitted(node)):
        raise ValueError
    return node
