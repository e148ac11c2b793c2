"""From labels of any type, and pairs of them, to a graph."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kplexbench._core.assembly import rank_codes
from kplexbench.advice import option
from kplexbench.errors import InputError
from kplexbench.graphs.formats.edge_table.columns import MISSING
from kplexbench.graphs.formats.edge_table.vocabulary import label_order
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.labels import NumberLabels, number_labels

_RANKABLE = 2**28


def from_ends(tails: NDArray[Any], heads: NDArray[Any], rows: Sequence[Any] | None = None) -> Graph:
    """An edge for each row of two columns. `rows` has the rows' names, for messages."""
    columns = [_as_integers(tails), _as_integers(heads)]
    if all(column.dtype.kind in "iu" and column.max(initial=0) < 2**63 for column in columns):
        return _from_integers(columns[0], columns[1])
    pairs = list(zip(_as_list(columns[0]), _as_list(columns[1]), strict=True))
    try:
        vertices = list(dict.fromkeys(chain.from_iterable(pairs)))
    except TypeError:  # from a value that has no hash
        vertices = None
    if vertices is None or any(map(is_missing, vertices)):
        index = next((i for i, pair in enumerate(pairs) if not all(map(_is_label, pair))), 0)
        raise _bad_row(index, pairs[index], rows)
    kinds = {column.dtype.kind for column in columns}
    if "f" in kinds and kinds <= set("iuf"):
        raise InputError("an edge array of floats must hold whole numbers only")
    return from_labelled_pairs(vertices, pairs)


def from_labelled_pairs(vertices: list[Any], pairs: Sequence[Any], name: str = "graph") -> Graph:
    labels = [v.item() if isinstance(v, np.generic) else v for v in vertices]
    with suppress(TypeError):  # labels that cannot be compared keep their order
        labels = sorted(labels)
    index = {label: i for i, label in enumerate(labels)}
    ends = np.fromiter((index[v] for pair in pairs for v in pair), np.int32, 2 * len(pairs))
    return Graph.from_edges(len(labels), ends, labels, name)


def relabelled(graph: Graph, labels: Sequence[Any]) -> Graph:
    """With these labels, in their order. Vertices that get the same label become one."""
    texts = all(isinstance(label, str) for label in labels)
    distinct = list(dict.fromkeys(labels))
    with suppress(TypeError):
        distinct = sorted(distinct, key=label_order if texts else None)
    place = {label: index for index, label in enumerate(distinct)}
    indices = np.array([place[label] for label in labels], np.int32)
    pairs = indices[np.stack(graph.arcs(0, graph.vertex_count), axis=1)]
    again = Graph.from_edges(len(distinct), pairs, distinct, graph.name)
    return replace(again, origin=graph.origin)


def with_text_labels(graph: Graph) -> Graph:
    if all(isinstance(label, str) for label in graph.labels):
        return graph
    return relabelled(graph, list(map(str, graph.labels)))


def note_lookalikes(graph: Graph) -> None:
    """A column of numbers beside one of text makes two vertices of each."""
    if isinstance(graph.labels, range | NumberLabels):
        return
    texts = {label for label in graph.labels if isinstance(label, str)}
    others = (label for label in graph.labels if not isinstance(label, str)) if texts else ()
    for label in others:
        if twins := texts & {str(label), str(label).removesuffix(".0"), f"{label}.0"}:
            merging = f"; {option('text_labels', True)} makes them one" * (str(label) in twins)
            graph.origin.notes.append(
                f"{label!r} and {min(twins)!r} are different vertices{merging}"
            )
            break
    if words := texts & {"", *MISSING}:
        graph.origin.notes.append(
            f"{min(words)!r} is taken as a label. If it marks a missing value, remove those rows; "
            f"{option('text_labels', True)} confirms that it is a label"
        )


def is_missing(value: Any) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas' NA is neither equal nor unequal to itself
        return True
    except ValueError:  # an array
        return False


def _is_label(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return not is_missing(value)


def _bad_row(index: int, pair: Iterable[Any], rows: Sequence[Any] | None) -> InputError:
    name = index if rows is None else rows[index]
    name = name.item() if isinstance(name, np.generic) else name
    shown = repr(tuple(pair))[:80]
    if any(map(is_missing, pair)):
        cause = f"an end is missing in row {name!r}: edge {index} is {shown}"
        return InputError(f"{cause}. Ends are labels, such as text or whole numbers.")
    return InputError(f"edge {index} is {shown}; each edge must be a pair of labels")


def _as_list(column: NDArray[Any]) -> list[Any]:
    values: list[Any] = column.tolist()
    return values


def _as_integers(column: NDArray[Any]) -> NDArray[Any]:
    """The column as integers if it holds whole numbers, and else as it is."""
    if np.ma.is_masked(column):
        return np.array(column.tolist(), object)
    column = np.asarray(column)
    if (
        column.dtype.kind == "f"
        and ((np.abs(column) <= 2**53) & (column == np.floor(column))).all()
    ):
        return column.astype(np.int64)
    return column


def _from_integers(tails: NDArray[Any], heads: NDArray[Any]) -> Graph:
    if not len(tails):
        return Graph.from_edges(0, [])
    indices: NDArray[Any]
    low, high = min(int(tails.min()), int(heads.min())), max(int(tails.max()), int(heads.max()))
    if low >= 0 and high < _RANKABLE:  # no sort, and far less memory
        codes = bytearray(8 * len(tails))
        indices = np.frombuffer(codes, np.int32)
        indices[0::2], indices[1::2] = tails, heads
        values = rank_codes(codes)
    else:
        edges = np.stack([tails.astype(np.int64), heads.astype(np.int64)], axis=1)
        values, indices = np.unique(edges, return_inverse=True)
    return Graph.from_edges(len(values), indices, number_labels(values.astype(np.int64)))
