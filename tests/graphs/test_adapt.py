import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from kplexbench.errors import InputError
from kplexbench.graphs.adapters import as_graph
from tests.support.files import labelled_edges

pytestmark = pytest.mark.core

EDGES = [(30, 10), (10, 20), (20, 10), (20, 20)]


@pytest.mark.parametrize(
    "data",
    [
        EDGES,
        set(EDGES),
        np.array(EDGES),
        np.array(EDGES, np.uint8),
        np.array(EDGES, float),
        np.asfortranarray(EDGES),
        list(np.array(EDGES)),
        pd.DataFrame(EDGES),
        nx.MultiDiGraph(EDGES),
        nx.Graph(EDGES).edges,
    ],
    ids=lambda data: type(data).__name__,
)
def test_edges_keep_their_labels_as_plain_numbers(data):
    graph = as_graph(data)
    assert labelled_edges(graph) == {(10, 20), (10, 30)}
    assert [type(label) for label in graph.labels_of([0, 1, 2])] == [int] * 3


def test_text_negative_and_very_large_labels_are_kept():
    assert list(as_graph(np.array([["b", "a"]])).labels) == ["a", "b"]
    assert list(as_graph(np.array([[2**40, -1]])).labels) == [-1, 2**40]
    assert list(as_graph(np.array([[2**63, 1]], np.uint64)).labels) == [1, 2**63]


def test_networkx_keeps_isolated_vertices_and_labels_of_any_kind():
    network = nx.Graph([((0, 1), "b")], name="mixed")
    network.add_node(7)
    graph = as_graph(network)
    assert (graph.name, list(graph.labels), graph.edge_count) == ("mixed", [(0, 1), "b", 7], 1)


@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.csr_matrix, sparse.csc_array])
def test_a_sparse_matrix_is_symmetrised_without_its_diagonal_and_zeros(kind):
    graph = as_graph(kind(([1, -2, 5, 0], ([0, 2, 1, 0], [1, 1, 1, 3])), shape=(5, 5)))
    assert (graph.vertex_count, labelled_edges(graph)) == (5, {(0, 1), (1, 2)})


def test_no_edges_make_an_empty_graph():
    assert as_graph([]).vertex_count == as_graph(np.empty((0, 2))).vertex_count == 0


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (sparse.csr_array((2, 3)), "must be square"),
        (np.ones((4, 3)), "adjacency matrix"),
        (np.array([[0, 0.5]]), "whole numbers"),
        (np.array([[0, np.nan]]), "whole numbers"),
        ([(1, 2), (1, 2, 3)], "edge 1"),
        ([("a", None)], "edge 0"),
        (["ab"], "edge 0"),
        ({1: [2]}, "not dict"),
        (7, "not int"),
    ],
)
def test_anything_else_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        as_graph(data)
