"""The graph types of other libraries, and SciPy's sparse matrices."""

from collections.abc import Callable
from typing import Any

import numpy as np

from kplexbench.errors import InputError
from kplexbench.graphs.adapters.pairs import from_labelled_pairs, is_missing
from kplexbench.graphs.graph import Graph


def find_converter(data: Any) -> Callable[[Any], Graph] | None:
    """By the methods of its type, since a frame has an attribute for each of its columns."""
    converters = {
        ("tocoo",): from_sparse_matrix,
        ("get_edgelist", "vcount"): _from_igraph,
        ("iterEdges", "iterNodes"): _from_networkit,
        ("edge_list", "node_indices"): _from_rustworkx,
        ("nodes", "edges"): _from_networkx,
    }
    owner = type(data) if hasattr(data, "columns") else data
    for methods, converter in converters.items():
        if all(hasattr(owner, method) for method in methods):
            return converter
    return None


def from_sparse_matrix(matrix: Any) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square; this one has shape {matrix.shape}")
    entries = matrix.tocoo()
    pairs = np.stack([entries.row, entries.col], axis=1)
    return Graph.from_edges(matrix.shape[0], pairs[entries.data != 0])


def _from_networkx(network: Any) -> Graph:
    name = str(getattr(network, "name", "") or "graph")
    return from_labelled_pairs(list(network.nodes()), list(network.edges()), name)


def _from_igraph(network: Any) -> Graph:
    title = str(network["name"] if "name" in network.attributes() else "") or "graph"
    # The second is where igraph keeps the nodes of a graph that came from NetworkX.
    keys = [key for key in ("name", "_nx_name") if key in network.vs.attributes()]
    names = dict(enumerate(network.vs[keys[0]] if keys else range(network.vcount())))
    return _from_indexed(names, network.get_edgelist(), title)


def _from_networkit(network: Any) -> Graph:
    return from_labelled_pairs(list(network.iterNodes()), list(network.iterEdges()))


def _from_rustworkx(network: Any) -> Graph:
    """A node's payload may be anything. Only text is taken for its name."""
    indices, payloads = list(network.node_indices()), network.nodes()
    named = all(isinstance(payload, str) for payload in payloads)
    names = dict(zip(indices, payloads if named else indices, strict=True))
    return _from_indexed(names, list(network.edge_list()))


def _from_indexed(names: dict[int, Any], pairs: list[Any], title: str = "graph") -> Graph:
    try:
        distinct = len(set(names.values())) == len(names)
    except TypeError:
        distinct = False
    if distinct and not any(map(is_missing, names.values())):
        named = [(names[u], names[v]) for u, v in pairs]
        return from_labelled_pairs(list(names.values()), named, title)
    graph = from_labelled_pairs(list(names), pairs, title)
    graph.origin.notes.append("names are missing or repeated, so the labels are the indices")
    return graph
