"""Holds a bound or a solver against enumeration, on seeded nodes from the smallest upwards."""

import random
import time
from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import partial

import numpy as np

from kplexbench._core import bounds
from kplexbench._core.job import Job
from kplexbench.errors import PluginError
from kplexbench.problems import PROBLEMS, Limits, ProblemName, Question
from kplexbench.results.record import FAILED
from kplexbench.solvers.execute import execute
from kplexbench.solvers.forking import ChildDiedError, Send, messages_of
from kplexbench.solvers.host_search import HostSearch
from kplexbench.solvers.laboratory.counterexamples import (
    Counterexample,
    Judge,
    bound_fault,
    numbered,
    shrunk,
)
from kplexbench.solvers.laboratory.nodes import best_solution, fitted
from kplexbench.solvers.node import Node
from kplexbench.solvers.registry import all_solvers
from kplexbench.solvers.spec import Bound, Solver
from kplexbench.values import Value

_LARGEST_SMALL = 10
_KS = {"kplex": (1, 2, 2, 3, 3, 4, 5), "defective": (0, 1, 2, 3, 5, 8)}
_DENSITIES = (0.1, 0.3, 0.5, 0.7, 0.85, 0.95)
# Vertices and density: where a host must search, and where bitsets take two words and three.
_LARGER = ((18, 0.7), (24, 0.6), (30, 0.5), (70, 0.25), (135, 0.12))
_CASES_PER_LARGER = 100
_SMALL_CUTOFF, _LARGER_CUTOFF = 10.0, 0.5
_ANYTIME_CUTOFF = 0.05  # of a plug-in that may use all the time that it gets
_SILENCE_SECONDS = 60
_STEPS = 300  # of a local search


def check_bound(
    bound: Bound, settings: Mapping[str, Value], cases: int, seed: int
) -> Counterexample | None:
    users = (s for s in all_solvers() if s.host and s.bound == bound.name and s.problem == "kplex")
    search = next((solver.search for solver in users), None)
    has_classes = isinstance(search, HostSearch) and (not search.plugin or search.plugin.classes)

    def judge(node: Node) -> str | None:
        fault = bound_fault(node, bound, settings)
        if fault is None and has_classes and isinstance(search, HostSearch):
            return _budget_fault(node, search, settings)
        return fault

    return _first_fault(_nodes(bound.problem, cases, seed, with_members=True), judge)


def check_solver(solver: Solver, cases: int, seed: int) -> Counterexample | None:
    if solver.open_ended and not solver.plugin and not solver.values().get("steps"):
        solver = solver.configured({"steps": _STEPS})
    nodes = _nodes(solver.problem, cases, seed, with_members=False)
    return _first_fault(nodes, partial(_solver_fault, solver))


def _nodes(problem: ProblemName, cases: int, seed: int, with_members: bool) -> Iterator[Node]:
    draws, coins = random.Random(seed), np.random.RandomState(seed % 2**32)
    small = (2 + case * (_LARGEST_SMALL - 1) // cases for case in range(cases))
    shapes = [(n, draws.choice(_DENSITIES), draws.choice(_KS[problem])) for n in small]
    for n, density in _LARGER:
        k = PROBLEMS[problem].smallest_k + 1
        shapes += [
            (n, density, k + (n < 64) * turn % 2) for turn in range(1 + cases // _CASES_PER_LARGER)
        ]
    for n, density, k in shapes:
        upper = np.triu(coins.random_sample((n, n)) < density, 1)
        node = Node(problem, k, upper | upper.T, 0, threshold=draws.randrange(n) * with_members)
        for _ in range(draws.randrange(min(n, 5)) * with_members):
            joined = node.on_rows(np.arange(len(node.adjacency)), node.size + 1)
            node = (len(node.candidates) and fitted(joined)) or node
        yield node


def _first_fault(nodes: Iterator[Node], judge: Judge) -> Counterexample | None:
    """In a child process, since compiled code that is at fault may crash or hang."""

    def work(send: Send) -> None:
        def announced(node: Node) -> str | None:
            send(node)
            return judge(node)

        for node in nodes:
            if fault := announced(node):
                send(Counterexample(node, fault))
                send(shrunk(Counterexample(node, fault), announced))
                break
        send(None)

    heard, current, found = time.monotonic(), None, None
    messages = messages_of(work, lambda: time.monotonic() > heard + _SILENCE_SECONDS)
    fault = f"it gave no answer in {_SILENCE_SECONDS} s"
    try:
        with closing(messages):
            for message in messages:
                heard = time.monotonic()
                if message is None:
                    return found
                if isinstance(message, Node):
                    current = message
                else:
                    found = message
    except ChildDiedError as error:
        fault = str(error)
    assert current is not None
    return found or Counterexample(current, fault)


def _budget_fault(node: Node, search: HostSearch, settings: Mapping[str, Value]) -> str | None:
    """In a host, the candidates that a budget covers must give no more than the budget."""
    assert search.classes is not None
    graph, budget = node.graph(), node.threshold % (len(node.candidates) + 1)
    job, members = Job(graph, node.k), range(node.size)
    asked = partial(bounds.branching_set, job, search.classes(), members, node.candidates, budget)
    if search.plugin is None:
        branches = asked()
    else:
        try:
            with search.plugin.attached(job, settings) as (probe, _):
                branches = asked(probe)
        except PluginError as error:
            return str(error)
    rows = np.setdiff1d(np.arange(graph.vertex_count), branches)
    best = best_solution(node.on_rows(rows, node.size))
    if best is None or len(best) <= node.size + budget:
        return None
    covered, solution = numbered(rows[node.size :].tolist()), numbered(rows[best].tolist())
    return f"a budget of {budget} covers vertices {covered}, but {solution} is a solution"


def _solver_fault(solver: Solver, node: Node) -> str | None:
    is_small = len(node.adjacency) <= _LARGEST_SMALL
    cutoff = _SMALL_CUTOFF if is_small and not solver.open_ended else _LARGER_CUTOFF
    if solver.open_ended and solver.plugin:
        cutoff = _ANYTIME_CUTOFF
    question = Question(PROBLEMS[node.problem], node.k)
    record, best = execute(node.graph(), solver, question, Limits(cutoff)), best_solution(node)
    if record.status in (*FAILED, "memout"):
        return record.message
    if is_small and record.status == "timeout":
        return f"it did not finish in {cutoff:g} s"
    if best is None or record.upper_bound is None or record.upper_bound >= len(best):
        return None
    claim = f"it claims that no solution exceeds {record.upper_bound}"
    return f"{claim}, but there is one of size {len(best)}: {numbered(best)}"
