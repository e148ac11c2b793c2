"""The largest solution that holds given vertices."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from kplexbench._core import listing
from kplexbench._core.job import Job
from kplexbench.graphs.graph import Graph
from kplexbench.problems import DEFECTIVE, Limits, Question
from kplexbench.results.record import Record
from kplexbench.solvers.execute import Interrupted, execute
from kplexbench.solvers.spec import Solver


def why_none_holds(graph: Graph, question: Question) -> str | None:
    """Why no solution holds the required vertices. Any part of a solution is one itself."""
    fault = question.find_violation(graph, question.required)
    return fault and f"no {question.problem.title} holds the given vertices: {fault}"


def solve_containing(
    graph: Graph,
    question: Question,
    limits: Limits,
    watch: Callable[[Job], None] | None = None,
) -> Record:
    labels, problem = graph.labels_of(question.required), question.problem
    solver = Solver(
        name="listing",
        title="listing",
        problem=problem.name,
        kind="exact",
        source="kplexbench",
        summary="The listing's search, which raises its minimum size past each solution.",
        search=partial(listing.solve, defective=problem is DEFECTIVE, required=question.required),
        modules=("listing",),
    )
    if reason := why_none_holds(graph, question):
        idle = replace(solver, search=lambda job: {})
        record = execute(graph, idle, replace(question, required=()), limits)
        return replace(
            record, status="infeasible", upper_bound=0, message=reason, containing=labels
        )
    try:
        record = execute(graph, solver, question, limits, watch=watch)
    except Interrupted as interruption:
        interruption.record.containing = labels
        raise
    return replace(record, containing=labels)
