"""Frames, records, matrices and other libraries' graphs, through the public function."""

import re
import warnings
from collections import namedtuple

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
from scipy import sparse

import kplexbench as kb
from tests.support.files import labelled_edges

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("error")]

PAIRS = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (4, 5)]
NAMED = [("abcdef"[u], "abcdef"[v]) for u, v in PAIRS]
FRAME = pd.DataFrame(NAMED, columns=["source", "target"]).assign(weight=np.arange(10) + 0.5)
MATRIX = nx.to_numpy_array(nx.Graph(PAIRS))
SQUARE = nx.to_pandas_adjacency(nx.Graph(NAMED))
Tie = namedtuple("Tie", "weight target source")


@pytest.fixture(autouse=True)
def in_python(advice_names_flags, python_advice):
    with python_advice():
        yield


class LikeNetworKit:
    """Its wheels are too large to install for one test."""

    def iterNodes(self):  # noqa: N802
        return iter(range(6))

    def iterEdges(self):  # noqa: N802
        return iter(PAIRS)


def rustworkx_graph(payloads):
    graph = rustworkx.PyGraph()
    graph.add_nodes_from([*payloads, None])
    graph.add_edges_from_no_data(PAIRS)
    graph.remove_node(6)
    return graph


@pytest.mark.parametrize(
    ("data", "edges"),
    [
        (FRAME, NAMED),
        (FRAME.iloc[::-1, ::-1], NAMED),
        (FRAME.assign(nodes=1, edges=2), NAMED),
        (FRAME.astype({"source": "category"}), NAMED),
        (FRAME.groupby(["source", "target"]).sum(), NAMED),
        (FRAME.set_index("source"), NAMED),
        (FRAME.to_dict("records"), NAMED),
        (FRAME.to_records(index=False), NAMED),
        (list(FRAME.itertuples()), NAMED),
        ([Tie(0.5, v, u) for u, v in NAMED], NAMED),
        (pd.Series(NAMED), NAMED),
        (nx.Graph(NAMED).edges(data=True), NAMED),
        ([(u, v, 0.5) for u, v in PAIRS], PAIRS),
        (pd.DataFrame(PAIRS).astype("Int64"), PAIRS),
        (pd.DataFrame(PAIRS).astype({1: float}), PAIRS),
        (np.array(PAIRS).T, PAIRS),
        (np.nonzero(MATRIX), PAIRS),
        (nx.MultiGraph(PAIRS).edges, PAIRS),
        (MATRIX.astype(object), PAIRS),
        (MATRIX, PAIRS),
        (MATRIX > 0, PAIRS),
        (np.triu(MATRIX) * 2.5, PAIRS),
        (sparse.csr_matrix(MATRIX).todense(), PAIRS),
        (MATRIX.astype(int).tolist(), PAIRS),
        (pd.DataFrame(MATRIX), PAIRS),
        (SQUARE, NAMED),
        (SQUARE.iloc[::-1], NAMED),
        (SQUARE.reset_index(), NAMED),
        (SQUARE.reset_index(drop=True), NAMED),
        (np.array([[False, True], [True, False]]), [(0, 1)]),
        (igraph.Graph(PAIRS), PAIRS),
        (igraph.Graph.TupleList(NAMED[::-1], directed=True), NAMED),
        (igraph.Graph.from_networkx(nx.Graph(NAMED)), NAMED),
        (rustworkx_graph("abcdef"), NAMED),
        (rustworkx_graph([{}] * 6), PAIRS),
        (LikeNetworKit(), PAIRS),
    ],
    ids=lambda value: type(value).__name__,
)
def test_each_object_gives_its_graph_without_a_warning(data, edges):
    graph = kb.load_graph(data)
    assert labelled_edges(graph) == set(edges)
    assert list(graph.labels) == sorted({v for edge in edges for v in edge})
    assert type(graph.labels[0]) is type(edges[0][0])


def test_large_numbers_keep_their_digits_beside_floats():
    frame = pd.DataFrame({"u": [2**60 + 1], "v": [2**60 + 2], "weight": [0.5]})
    assert list(kb.load_graph(frame).labels) == [2**60 + 1, 2**60 + 2]


@pytest.mark.parametrize("gap", [None, np.nan, pd.NA, pd.NaT])
@pytest.mark.parametrize("kind", [list, pd.DataFrame, lambda rows: np.array(rows, object)])
def test_a_missing_end_names_its_row(kind, gap):
    with pytest.raises(kb.InputError, match="missing in row 2"):
        kb.load_graph(kind([(1, 2), (2, 3), (3, gap)]))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (pd.DataFrame({"u": [1, 2], "v": [2, None]}, ["p", "q"], dtype="Int64"), {}, "in row 'q'"),
        ([{"source": 1, "target": 2}, {"source": 2}], {}, "missing in row 1"),
        ([{"source": 1, "target": 2}, (1, 2)], {}, "row 1 is (1, 2), not a record"),
        (np.ma.masked_equal(PAIRS, 5), {}, "missing in row 9"),
        (np.array(PAIRS) > 1, {}, "A Boolean array is no list of edges"),
        (pd.DataFrame(PAIRS) > 1, {}, "Boolean"),
        (igraph.Graph.Famous("Petersen").get_adjlist(), {}, "list a vertex's neighbours"),
        (MATRIX[:, :4], {}, "must be square"),
        (SQUARE.set_axis(list("uvwxyz")), {}, "incidence matrix"),
        (pd.DataFrame({"id": [1, 2, 3], "label": list("abc")}), {}, "a table of vertices"),
        (FRAME, {"columns": ("source", "goal")}, "no column 'goal'; there are 3: source, target"),
        (np.array(PAIRS), {"columns": (0, 1)}, "numbered from 1"),
        (FRAME, {"header": True}, "`header` does not apply to a DataFrame"),
        (FRAME, {"format": "dimacs"}, "not as dimacs"),
        (FRAME, {"max_edges": 9}, "10 edges exceed the limit of 9"),
        (nx.Graph(PAIRS), {"max_vertices": 5}, "6 vertices exceed"),
        (nx.Graph(PAIRS), {"columns": (1, 2)}, "`columns` does not apply"),
        (kb.load_graph(PAIRS), {"separator": "tab"}, "`separator` does not apply"),
    ],
)
def test_a_fault_is_named(data, options, message):
    with pytest.raises(kb.InputError, match=re.escape(message)):
        kb.load_graph(data, **options)


@pytest.mark.parametrize(
    ("data", "advice", "edges"),
    [
        ([(1, 2), ("2", 3)], {"text_labels": True}, {("1", "2"), ("2", "3")}),
        ([("a", "nan")], {"text_labels": True}, {("a", "nan")}),
        (np.array([[5, 6], [7, 8]]), {"format": "edges"}, {(5, 6), (7, 8)}),
        (np.array([[0, 1], [0, 0]]), {"format": "matrix"}, {(0, 1)}),
        (np.array([[1, 2, 9], [2, 3, 9]]), {"columns": (1, 2)}, {(1, 2), (2, 3)}),
        (
            np.array([[1, 2, 5], [2, 3, 6], [3, 4, 7]]),
            {"columns": (1, 2)},
            {(1, 2), (2, 3), (3, 4)},
        ),
        (np.array([(i, *pair) for i, pair in enumerate(PAIRS)]), {"columns": "2,3"}, set(PAIRS)),
        (
            pd.DataFrame([(u, f"k{i % 2}", v) for i, (u, v) in enumerate(NAMED)]),
            {"columns": ("0", "2")},
            set(NAMED),
        ),
    ],
)
def test_a_doubt_names_the_argument_that_settles_it(data, advice, edges):
    [(name, value)] = advice.items()
    with pytest.raises((kb.InputError, kb.KplexbenchWarning), match=re.escape(f"{name}={value!r}")):
        kb.load_graph(data)
    assert labelled_edges(kb.load_graph(data, **advice)) == edges


@pytest.mark.parametrize(
    ("data", "note"),
    [
        (FRAME.assign(weight=np.arange(10) % 5), "2 pairs with the value zero"),
        (
            FRAME.set_axis(["who", "whom", "hours"], axis=1),
            "'who' and 'whom', and the first",
        ),
        (np.corrcoef(MATRIX + np.eye(6) / 3), "apply a threshold"),
        (SQUARE.stack().reset_index(), "10 pairs with the value zero"),
        (pd.DataFrame([[0, 1], [0, 0]]), "the 2 × 2 array"),
        ([[1, 1], [1, 1]], "the 2 × 2 array"),
        (np.where(MATRIX, 1, np.nan), "entries without a value, 16 in all"),
        (
            igraph.Graph(PAIRS, vertex_attrs={"name": list("aabcde")}),
            "missing or repeated",
        ),
    ],
)
def test_a_guess_is_said_once(data, note):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        kb.info(kb.load_graph(data))
    assert [note in str(warning.message) for warning in caught] == [True]


def test_every_function_takes_columns():
    frame = FRAME.rename(columns={"source": "x", "target": "y"}).iloc[:, ::-1]
    assert kb.solve(frame, k=1, columns=("x", "y")).size == 4
