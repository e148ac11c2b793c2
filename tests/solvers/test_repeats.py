"""Skipping roots whose matrix has been searched. One edge may set a late root apart."""

import functools
import itertools

import numpy as np
import pytest

from kplexbench.graphs.graph import Graph
from kplexbench.solvers.registry import find_solver
from tests.support.bit_solvers import both_solvers, proved
from tests.support.graphs import edges_of, random_graph, shuffled, side_by_side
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


def brick_mesh(side, twins):
    """Each cell's eight corners form a clique, and each corner is so many vertices."""
    path = np.abs(np.subtract.outer(*[np.arange(side)] * 2)) <= 1
    matrix = functools.reduce(np.kron, [path, path, path, np.ones((twins, twins), bool)])
    return Graph.from_edges(len(matrix), np.argwhere(np.triu(matrix, 1)))


@pytest.mark.parametrize(("twins", "k"), [(2, 7), (3, 11), (4, 15)])
def test_a_shuffled_mesh_repeats_in_the_canonical_order(twins, k):
    """A further vertex misses half a cell, which is one pair too many."""
    mesh = shuffled(brick_mesh(11, twins), 1)
    once, again = (proved("bitdefect", mesh, k, more) for more in ("handover", "handover+repeats"))
    assert once.size == again.size == 8 * twins
    assert 2 * once.nodes < again.nodes


@pytest.mark.parametrize("twins", [2, 3])
def test_one_more_edge_sets_a_root_of_a_shuffled_mesh_apart(twins):
    mesh = brick_mesh(9, twins)
    for seed in range(12):
        start = twins * np.random.RandomState(seed).randint(1, 6, size=3) @ (1, 9, 81)
        flawed = Graph.from_edges(mesh.vertex_count, [*edges_of(mesh), (start, start + 2 * twins)])
        graph = shuffled(flawed, seed)
        assert proved("bitdefect", graph, 4 * twins - 1, OFF).size == 8 * twins + 1


def test_matrices_that_share_only_a_hash_are_all_searched():
    graph = side_by_side([random_graph(50, 0.6, seed) for seed in range(150)])
    floor = proved("bitdefect", graph, 8).size
    once, again = (
        proved("bitdefect", graph, 8, OFF + more, min_size=floor) for more in ("", "+repeats")
    )
    assert once.nodes == again.nodes > 1000
