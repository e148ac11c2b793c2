"""Seeded graphs go through other libraries' own writers, and mutated copies through the readers."""

import gzip
import random
import sys
from functools import partial

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from kplexbench.errors import InputError
from kplexbench.graphs.io.options import READ_ONLY_FORMATS, ReadOptions
from kplexbench.graphs.io.reading import read_graph
from tests.support.files import labelled_edges
from tests.support.mutation import check_mutants

pytestmark = pytest.mark.core

LABELS = {
    "numbers": lambda v: 3 * v + 1,
    "words": lambda v: f"{'bcdfg'[v % 5]}é{'klmnp'[v // 5 % 5]}{'o' * (v // 25)}",
}


def network(seed, labels="numbers", n=None):
    chance = random.Random(seed)
    made = nx.gnp_random_graph(n or chance.randint(9, 40), chance.uniform(0.3, 0.7), seed)
    made.add_node(len(made))
    nx.set_edge_attributes(made, {edge: chance.randint(1, 9) for edge in made.edges}, "weight")
    return nx.relabel_nodes(made, LABELS[labels])


def as_igraph(graph):
    made = igraph.Graph()
    made.add_vertices(list(map(str, graph)))
    made.add_edges([(str(u), str(v)) for u, v in graph.edges])
    return made


def edge_frame(change=lambda frame: frame, **options):
    return lambda graph, path: change(nx.to_pandas_edgelist(graph)).to_csv(path, **options)


def matrix_frame(change=lambda frame: frame, **options):
    return lambda graph, path: change(nx.to_pandas_adjacency(graph)).to_csv(path, **options)


def write_sif(graph, path):
    rows = ([u, "binds to", *graph[u]] if graph[u] else [u] for u in graph)
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), "utf-8")


def with_years(frame):
    years = 1990 + np.arange(len(frame)) % 7
    return frame.set_axis(["who", "whom", "weight"], axis=1).assign(start=years, end=years + 9)


# A file's name, its writer, and whether it keeps isolated vertices
WRITERS = {
    "g.adjlist": (nx.write_adjlist, True),
    "adjlist-with-commas": (partial(nx.write_adjlist, delimiter=","), True),
    "g.sif": (write_sif, True),
    "graphml": (nx.write_graphml, True),
    "gexf": (nx.write_gexf, True),
    "gml": (nx.write_gml, True),
    "igraph-graphml": (lambda graph, path: as_igraph(graph).write_graphml(str(path)), True),
    "igraph-gml": (lambda graph, path: as_igraph(graph).write_gml(str(path)), True),
    "edgelist": (nx.write_edgelist, False),
    "weighted-edgelist": (nx.write_weighted_edgelist, False),
    "frame": (edge_frame(), False),
    "frame-reversed": (edge_frame(lambda frame: frame.iloc[::-1, ::-1], sep=";"), False),
    "frame-as-r-writes": (edge_frame(sep="\t", index_label=False), False),
    "frame-with-years": (edge_frame(with_years, index_label="id"), False),
    "matrix": (matrix_frame(), True),
    "matrix-as-r-writes": (matrix_frame(sep=" ", index_label=False, quoting=2), True),
    "matrix-without-row-names": (matrix_frame(index=False), True),
    "matrix-without-header": (matrix_frame(header=False), True),
    "matrix-reordered": (matrix_frame(lambda frame: frame.iloc[:, ::-1], index_label="id"), True),
    "matrix-with-gaps": (matrix_frame(lambda frame: frame[frame > 0], sep="\t"), True),
    "matrix-boolean": (matrix_frame(lambda frame: frame > 0), True),
    "matrix-decimal-commas": (matrix_frame(lambda frame: frame / 4, sep=";", decimal=","), True),
}
NUMBERING_WRITERS = {
    "graph6": (nx.write_graph6, 0),
    "bare-graph6": (partial(nx.write_graph6, header=False), 0),
    "savetxt": (lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)), 1),
    "triangle": (lambda graph, path: np.savetxt(path, np.triu(nx.to_numpy_array(graph)), "%d"), 1),
    "igraph-matrix": (lambda graph, path: as_igraph(graph).write_adjacency(str(path)), 1),
}


def edge_sets(pairs):
    return set(map(frozenset, pairs))


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("name", WRITERS)
def test_an_export_reads_back_with_its_labels(tmp_path, name, labels):
    write, keeps_isolated = WRITERS[name]
    for seed in range(4):
        expected = network(seed, labels)
        write(expected, tmp_path / name)
        graph = read_graph(tmp_path / name)
        assert edge_sets(labelled_edges(graph)) == edge_sets(expected.edges)
        assert set(graph.labels) == {v for v in expected if keeps_isolated or expected[v]}
        assert (graph.origin.loops, graph.origin.duplicates) == (0, 0)


@pytest.mark.parametrize("n", [5, 32, 61, 62, 130])  # graph6 spells 33 as `, and 63 in 4 bytes
@pytest.mark.parametrize("name", NUMBERING_WRITERS)
def test_an_export_without_labels_reads_back_in_order(tmp_path, name, n):
    write, first = NUMBERING_WRITERS[name]
    expected = nx.convert_node_labels_to_integers(network(n, n=n), first)
    write(expected, tmp_path / name)
    graph = read_graph(tmp_path / name)
    assert (list(graph.labels), labelled_edges(graph)) == (list(expected), set(expected.edges))


def test_a_matrix_larger_than_the_view_is_recognised(tmp_path):
    values = np.triu(np.random.default_rng(1).random((1100, 1100)) < 0.01, 1).astype(int)
    pd.DataFrame(values + values.T).to_csv(tmp_path / "g")
    graph = read_graph(tmp_path / "g")
    assert labelled_edges(graph) == set(map(tuple, np.argwhere(values).tolist()))


@pytest.mark.parametrize("name", ["gml", "gexf", "graphml"])
def test_a_directed_multigraph_becomes_simple(tmp_path, name):
    WRITERS[name][0](nx.MultiDiGraph([(1, 2), (1, 2), (2, 1), (2, 2), (2, 3)]), tmp_path / "g")
    graph = read_graph(tmp_path / "g")
    assert labelled_edges(graph) == {(1, 2), (2, 3)}
    assert graph.origin.dropped()[:3] == ["1 loop", "2 duplicate edges", "edge directions"]


ONE_OF_EACH = {
    "matrix": "matrix",
    "adjacency-list": "g.adjlist",
    "sif": "g.sif",
    "graph6": "graph6",
    **{name: name for name in ("graphml", "gexf", "gml")},
}


def write_sample(folder, name, n):
    (WRITERS | NUMBERING_WRITERS)[name][0](network(1, "words", n), folder / name)
    return folder / name


@pytest.mark.parametrize("format", READ_ONLY_FORMATS)
def test_the_limits_hold_exactly(tmp_path, format):
    path = write_sample(tmp_path, ONE_OF_EACH[format], 12)
    content, graph = path.read_bytes(), read_graph(path)
    sizes = {"vertices": graph.vertex_count, "edges": graph.edge_count, "bytes": len(content)}
    assert graph.origin.format == format
    path.write_bytes(gzip.compress(content) if len(content) > 200 else content)
    for quantity, size in sizes.items():
        read_graph(path, ReadOptions(**{f"max_{quantity}": size}))
        with pytest.raises(InputError, match=f"{quantity} exceed the limit"):
            read_graph(path, ReadOptions(**{f"max_{quantity}": size - 1}))


@pytest.mark.parametrize("format", READ_ONLY_FORMATS)
def test_a_mutated_export_gives_a_graph_or_a_clean_error(tmp_path, format):
    path = write_sample(tmp_path, ONE_OF_EACH[format], 5)
    check_mutants(path, [None, format], 300, random.Random(format))


@pytest.mark.parametrize("name", ["gml", "gexf", "graphml"])
def test_without_networkx_the_error_says_how_to_install_it(tmp_path, monkeypatch, name):
    path = write_sample(tmp_path, name, 5)
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(InputError, match="pip install networkx"):
        read_graph(path)
