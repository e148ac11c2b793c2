"""Running bitplex and bitdefect, and the published solvers that they must agree with."""

import pytest

from kplexbench.solvers.registry import find_solver
from tests.support.solving import execute

PUBLISHED = {"bitplex": "kplex", "bitdefect": "kdclub"}
EAGER = "warm-start+patience+symmetry+eigenvalues"
both_solvers = pytest.mark.parametrize("name", PUBLISHED)


def proved(name, graph, k, without=None, **limits):
    solver = find_solver(name).configured({"without": without} if without else {})
    record = execute(graph, solver, k, cutoff=100, **limits)
    assert record.status == "optimal", (graph.name, k, record.message)
    return record


def is_narrowed_by(rule, rival, name, graph, k, size):
    """With the optimum as the floor, a single vertex that is dropped in error may lose it."""
    eager = f"{EAGER}+{rival}"
    narrowed, plain = (
        proved(name, graph, k, without, min_size=size) for without in (eager, f"{eager}+{rule}")
    )
    assert narrowed.size == plain.size == size
    return narrowed.stats["reduced_vertices"] < plain.stats["reduced_vertices"]
