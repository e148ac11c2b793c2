"""The spectral and semidefinite bounds: sound whatever the rounding, and as tight as is known."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from threadpoolctl import threadpool_info

import kplexbench
from kplexbench.catalog.resolve import load_graph
from kplexbench.eigenvalues import blas, certificate
from kplexbench.eigenvalues.relaxation import Relaxation
from kplexbench.graphs.graph import Graph
from kplexbench.solvers.registry import find_solver
from tests.support.graphs import random_graph, shuffled, symmetric_graph
from tests.support.oracle import optimum
from tests.support.solving import execute, find_violation

pytestmark = pytest.mark.core

BOUNDS = ["spectral", "semidefinite"]


def result_of(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def small_graph(seed):
    return symmetric_graph(12, seed) if seed % 2 else random_graph(12, 0.2 + seed % 7 / 9, seed)


@pytest.mark.parametrize("problem", ["kplex", "defective"])
def test_neither_is_below_the_enumerated_optimum_and_many_meet_it(problem):
    tight = 0
    for seed in range(60):
        graph, k = small_graph(seed), 1 + seed % 4
        members = list(range(seed % 4))
        if find_violation(graph, problem, k, members):
            members = []
        partial = graph.labels_of(members)
        found = kplexbench.bound(graph, k=k, bound=BOUNDS, problem=problem, partial=partial)
        best = optimum(graph, problem, k, members)
        assert best <= found["semidefinite"] <= found["spectral"], (graph.name, k)
        tight += best == found["semidefinite"]
    assert tight > 25


@pytest.mark.parametrize("name", ["bitplex", "bitdefect"])
@pytest.mark.parametrize("threads", [1, 3])
def test_a_search_that_they_may_close_keeps_the_enumerated_optimum(name, threads):
    solver = find_solver(name).configured({"without": "warm-start+patience+symmetry+long-slices"})
    for seed in range(50):
        graph, k = small_graph(seed), 1 + seed % 3
        record = execute(graph, solver, k, threads=threads)
        assert (record.status, record.size) == ("optimal", optimum(graph, solver.problem, k))


@pytest.mark.parametrize("n", [64, 129, 256, 516])
@pytest.mark.parametrize("k", [1, 2, 4])
def test_a_bound_that_is_exactly_the_optimum_is_not_rounded_below_it(n, k):
    """Each of the independent sets gives k vertices, and the eigenvalue is just their sum."""
    size = 4 if n % 4 == 0 else 43
    pairs = [(u, v) for u, v in combinations(range(n), 2) if u // size != v // size]
    graph = shuffled(Graph.from_edges(n, pairs), n)
    assert kplexbench.bound(graph, k=k, bound="spectral") == k * n // size


@pytest.mark.parametrize(
    ("name", "k", "bound", "value"),
    [
        ("johnson16-2-4", 15, "spectral", 64),
        ("hamming8-4", 5, "spectral", 80),
        ("hamming8-4", 5, "semidefinite", 32),
        ("hamming6-4", 1, "semidefinite", 4),  # Schrijver's bound, where Lovász's is 5
    ],
)
def test_known_values_of_the_relaxations(name, k, bound, value):
    assert kplexbench.bound(name, k=k, bound=bound) == value


def test_no_estimate_or_guess_can_talk_the_proof_into_a_false_bound():
    random = np.random.default_rng(1)
    for seed in range(40):
        graph, k = small_graph(seed), 1 + seed % 3
        n = graph.vertex_count
        apart = ~np.eye(n, dtype=bool)
        for v in range(n):
            apart[v, graph.neighbours_of(v)] = False
        relaxation = Relaxation.of(apart, np.full(n, k - 1), 0)
        guess = -5 * np.ones((n, n))
        steps = certificate.prove(relaxation, 3 * random.random((n, 1)), 0.0, n, guess)
        assert result_of(steps) >= optimum(graph, "kplex", k)


@pytest.mark.parametrize("n", [5, 128, 300])
@pytest.mark.parametrize("deficit", [0, 1e-15, 1e-13, 1e-9])
def test_the_margin_covers_a_matrix_that_is_barely_indefinite(n, deficit):
    """In exact arithmetic, the Rayleigh quotient of the ones bounds the least eigenvalue."""
    matrix = (1 - deficit) * np.eye(n) - 1 / n
    quotient = sum(map(Fraction, matrix[0].tolist()))
    margin = result_of(certificate.negativity(matrix))
    assert margin == math.inf or Fraction(margin) >= -quotient


def test_the_default_solver_closes_a_case_that_no_search_can():
    solver = find_solver("bitplex").configured({"without": "symmetry"})
    record = execute(load_graph("johnson16-2-4"), solver, 15, cutoff=200)
    assert (record.status, record.size) == ("optimal", 64)


def test_a_search_goes_on_without_them_where_memory_is_short():
    graph = random_graph(300, 0.3, 1)
    solver = find_solver("bitplex").configured({"without": "patience"})
    record = execute(graph, solver, 2, memory=1_500_000)
    assert (record.status, record.size) == (
        "optimal",
        execute(graph, find_solver("kplext"), 2).size,
    )
    alone = execute(graph, find_solver("root-semidefinite"), 2, memory=1_500_000)
    assert alone.status == "memout"


def test_they_keep_to_one_blas_thread_and_give_the_others_back():
    def threads():
        return [pool["num_threads"] for pool in threadpool_info() if "numpy" in pool["filepath"]]

    before = threads()
    with blas.one_thread():
        with blas.one_thread():
            pass
        assert threads() == [1] * len(before)
    assert threads() == before


@pytest.mark.parametrize("threads", [1, 2])
def test_an_error_in_them_is_raised_and_never_passes_for_a_proof(monkeypatch, threads):
    monkeypatch.setattr("kplexbench.eigenvalues.spectral.spectral_bound", lambda *_: 1 / 0)
    solver = find_solver("bitplex").configured({"without": "patience"})
    with pytest.raises(ZeroDivisionError):
        execute(random_graph(150, 0.9, 1), solver, 3, threads=threads, cutoff=60)
