"""Running bitplex and bitdefect, and the published solvers that they must agree with."""

import pytest

from kplexbench.solvers.registry import find_solver
from tests.support.solving import execute

PUBLISHED = {"bitplex": "kplex", "bitdefect": "kdclub"}
both_solvers = pytest.mark.parametrize("name", PUBLISHED)


def proved(name, graph, k, without=None, **limits):
    solver = find_solver(name).configured({"without": without} if without else {})
    record = execute(graph, solver, k, cutoff=100, **limits)
    assert record.status == "optimal", (graph.name, k, record.message)
    return record
