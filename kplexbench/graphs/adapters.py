"""Graphs from Python objects. SciPy and NetworkX are recognised by their methods, not imported."""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kplexbench._core.assembly import rank_codes
from kplexbench.errors import InputError
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.labels import number_labels

_RANKABLE = 2**28
_ACCEPTED = "a path, a catalog name, an edge array, a SciPy sparse matrix or a NetworkX graph"


def as_graph(data: Any) -> Graph:
    """The simple undirected graph of an edge array, a sparse matrix or a NetworkX graph."""
    if isinstance(data, Graph):
        return data
    if hasattr(data, "tocoo"):
        return _from_sparse_matrix(data)
    if hasattr(data, "nodes") and hasattr(data, "edges"):
        name = str(getattr(data, "name", "") or "graph")
        return _from_labelled_pairs(list(data.nodes()), list(data.edges()), name)
    if hasattr(data, "__array__"):
        return _from_array(np.asarray(data))
    if isinstance(data, str | bytes | dict) or not isinstance(data, Iterable):
        raise InputError(f"a graph is {_ACCEPTED}, not {type(data).__name__}")
    return _from_rows(data)


def _from_sparse_matrix(matrix: Any) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square; this one has shape {matrix.shape}")
    entries = matrix.tocoo()
    pairs = np.stack([entries.row, entries.col], axis=1)
    return Graph.from_edges(matrix.shape[0], pairs[entries.data != 0])


def _from_array(edges: NDArray[Any]) -> Graph:
    if edges.size == 0:
        return Graph.from_edges(0, [])
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise InputError(
            f"an edge array has shape (edges, 2), not {edges.shape}. Drop any weight column, "
            "and pass an adjacency matrix as scipy.sparse.csr_array(matrix)."
        )
    if edges.dtype.kind == "f":
        if not ((np.abs(edges) <= 2**53) & (edges == np.floor(edges))).all():
            raise InputError("an edge array of floats must hold whole numbers only")
        edges = edges.astype(np.int64)
    if edges.dtype.kind not in "iu" or int(edges.max()) >= 2**63:
        return _from_rows(edges.tolist())
    indices: NDArray[Any]
    if edges.min() >= 0 and int(edges.max()) < _RANKABLE:  # no sort, and far less memory
        codes = bytearray(np.ascontiguousarray(edges, np.int32).data)
        values, indices = rank_codes(codes), np.frombuffer(codes, np.int32)
    else:
        values, indices = np.unique(edges, return_inverse=True)
    return Graph.from_edges(len(values), indices, number_labels(values.astype(np.int64)))


def _from_rows(rows: Iterable[Any]) -> Graph:
    pairs: list[tuple[Any, ...]] = []
    for row in rows:
        pair = tuple(row) if isinstance(row, Iterable) and not isinstance(row, str | bytes) else ()
        if len(pair) != 2 or not all(map(_is_label, pair)):
            raise InputError(f"edge {len(pairs)} is {row!r}; each edge must be a pair of labels")
        pairs.append(pair)
    return _from_labelled_pairs(list(dict.fromkeys(v for pair in pairs for v in pair)), pairs)


def _is_label(value: Any) -> bool:
    return isinstance(value, Hashable) and value is not None and value == value  # NaN is none


def _from_labelled_pairs(vertices: list[Any], pairs: Sequence[Any], name: str = "graph") -> Graph:
    labels = [v.item() if isinstance(v, np.generic) else v for v in vertices]
    with suppress(TypeError):  # labels that cannot be compared keep their order
        labels = sorted(labels)
    index = {label: i for i, label in enumerate(labels)}
    ends = np.fromiter((index[v] for pair in pairs for v in pair), np.int32, 2 * len(pairs))
    return Graph.from_edges(len(labels), ends, labels, name)
