"""Skipping roots whose matrix has been searched. One edge may set a late root apart."""

import itertools

import numpy as np
import pytest

from kplexbench.graphs.graph import Graph
from kplexbench.solvers.registry import find_solver
from tests.support.bit_solvers import both_solvers, proved
from tests.support.graphs import random_graph, side_by_side
from tests.support.oracle import optimum

pytestmark = pytest.mark.core

OFF = "warm-start+root-filter+sifting+root-colours+handover"


def band(n, reach, seed):
    """Each vertex has the same neighbours at the same distances."""
    steps = 1 + np.flatnonzero(np.random.RandomState(seed).rand(reach) < 2.5 / reach**0.5)
    return [(v, v + step) for step in steps for v in range(n - step)]


@both_solvers
def test_one_part_among_many_alike_holds_the_optimum(name):
    for seed in range(10):
        parts = [random_graph(11, 0.7, 100 * seed + i) for i in range(60)]
        sizes = [optimum(part, find_solver(name).problem, 2) for part in parts]
        lesser = [part for part, size in zip(parts, sizes, strict=True) if size < max(sizes)]
        graph = side_by_side([*lesser * 6, parts[np.argmax(sizes)], *lesser * 6])
        assert proved(name, graph, 2, OFF, min_size=max(sizes)).size == max(sizes)


@both_solvers
@pytest.mark.parametrize("reach", [30, 70, 140, 270, 530])
def test_a_regular_band_is_searched_once_but_for_its_flaw(name, reach):
    n = 30 * reach
    edges = band(n, reach, reach)
    regular = Graph.from_edges(n, edges)
    once, again = (proved(name, regular, 2, f"{OFF}+root-truss{more}") for more in ("", "+repeats"))
    assert once.size == again.size
    assert 2 * once.nodes < again.nodes
    planted = 2 * n // 3 + np.random.RandomState(1).choice(reach, once.size + 1, replace=False)
    flawed = Graph.from_edges(n, [*edges, *itertools.combinations(planted, 2)])
    assert proved(name, flawed, 2, f"{OFF}+root-truss").size > once.size


def test_matrices_that_share_only_a_hash_are_all_searched():
    graph = side_by_side([random_graph(50, 0.6, seed) for seed in range(150)])
    floor = proved("bitdefect", graph, 8).size
    once, again = (
        proved("bitdefect", graph, 8, OFF + more, min_size=floor) for more in ("", "+repeats")
    )
    assert once.nodes == again.nodes > 1000
