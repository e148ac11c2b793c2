"""bitdefect's bound for graphs whose missing edges lie in large independent sets."""

import numpy as np
import pytest

from kplexbench.graphs.graph import Graph
from tests.support.bit_solvers import proved
from tests.support.graphs import partite_graph, shuffled
from tests.support.oracle import optimum

pytestmark = pytest.mark.core

ALONE = "warm-start+multiple-cover+replacing+symmetry+eigenvalues"


def test_it_keeps_the_enumerated_optimum():
    spared = 0
    for seed in range(200):
        graph, k = partite_graph(4, 4, 0.9, seed), 3 + seed % 16
        best = optimum(graph, "defective", k)
        plain, priced = (
            proved("bitdefect", graph, k, ALONE + more, min_size=best)
            for more in ("+priced-colours", "")
        )
        assert plain.size == priced.size == best
        spared += priced.nodes < plain.nodes
    assert spared > 50


@pytest.mark.parametrize("without", ["warm-start", "warm-start+narrowing"], ids=["fixed", "wide"])
@pytest.mark.parametrize("size", [10, 14, 27, 53, 104])
def test_it_finds_a_planted_optimum_across_word_boundaries(size, without):
    """Among five independent sets, no vertices miss fewer edges than those spread evenly."""
    for planted, k in [(10, 5), (11, 7), (12, 9)]:
        random, part = np.random.RandomState(k), np.arange(5 * size) % 5
        joined = random.random_sample((5 * size, 5 * size)) < 3 / size**0.6
        joined[:planted, :planted] = True
        edges = np.argwhere(np.triu(joined & (part != part[:, None])))
        graph = shuffled(Graph.from_edges(5 * size, edges), k)
        assert proved("bitdefect", graph, k, without, min_size=planted).size == planted


def test_it_closes_a_nearly_complete_multipartite_graph():
    graph = partite_graph(4, 15, 0.97, 1)
    plain, priced = (proved("bitdefect", graph, 23, off) for off in ("priced-colours", None))
    assert plain.size == priced.size
    assert 100 * priced.nodes < plain.nodes
