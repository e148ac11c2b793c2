"""Every format survives a round trip, and a mutated file gives a graph or a clean error."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kplexbench.errors import InputError
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.options import FORMATS, ReadOptions
from kplexbench.graphs.io.reading import read_graph
from kplexbench.graphs.io.writing import lost_vertices, write_graph, written_labels
from tests.support.files import labelled_edges
from tests.support.graphs import random_graph, small_graphs

pytestmark = pytest.mark.core

PACKAGINGS = ["", ".gz", ".bz2", ".xz", ".zip", ".tar", ".tar.gz"]
FRAGMENTS = [
    *(bytes([byte]) for byte in b"\n\r\t ,;|\"'#%*{-.019aecp\0\xff"),
    *(b"%d" % number for number in (2**28, 2**31, 2**32, 2**63, 10**30)),
    *(b"\n\n", b"1e+99", b"*Matrix\n", b"*Arcslist\n", b"\xff\xfe", b"\xff\xff\x7f", b"9" * 5000),
]


def assert_is_simple(graph):
    n = graph.vertex_count
    tails, heads = graph.arcs(0, n)
    assert len(set(graph.labels)) == n
    assert (tails != heads).all()
    assert (np.diff(tails * n + heads) > 0).all()
    assert np.array_equal(np.sort(heads.astype(np.int64) * n + tails), tails * n + heads)


def file_name(format, packaging):
    return ("b_degree.bin" if format == "bin-pair" else "graph") + packaging


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 40)), max_size=200))
def test_rows_hold_exactly_the_distinct_pairs(pairs):
    graph = Graph.from_edges(41, pairs)
    assert_is_simple(graph)
    assert labelled_edges(graph) == {(min(u, v), max(u, v)) for u, v in pairs if u != v}


@given(small_graphs())
def test_the_complement_has_the_other_edges(graph):
    n, other = graph.vertex_count, graph.complement()
    assert_is_simple(other)
    everything = {(u, v) for v in range(n) for u in range(v)}
    assert labelled_edges(other) == everything - labelled_edges(graph)


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=40)
@given(graph=small_graphs(30), packaging=st.sampled_from(PACKAGINGS))
def test_a_written_graph_reads_back(tmp_path, format, graph, packaging):
    assume(graph.edge_count or format not in ("edges", "csv"))
    path = tmp_path / file_name(format, packaging)
    write_graph(graph, path, format)
    expected = replace(graph, labels=written_labels(graph, format) or graph.labels)
    # An `n m` line looks like an edge unless m is larger than any vertex.
    evident = graph.edge_count > graph.vertex_count or format != "nm-edges"
    for given_format in [format, None] if evident else [format]:
        again = read_graph(path, ReadOptions(format=given_format))
        assert labelled_edges(again) == labelled_edges(expected)
        assert again.vertex_count == graph.vertex_count - lost_vertices(graph, format)
        assert again.origin.dropped() == []


@pytest.mark.parametrize("format", ["edges", "snap", "csv"])
@settings(max_examples=60)
@given(
    labels=st.sets(st.integers(), min_size=5, max_size=5)
    | st.sets(st.text("aé字 ,;|\t\"'#%{/", min_size=1, max_size=4), min_size=5, max_size=5)
)
def test_edge_lists_keep_any_labels(tmp_path, format, labels):
    graph = Graph.from_edges(5, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)], sorted(labels))
    write_graph(graph, tmp_path / "graph", format)
    again = read_graph(tmp_path / "graph", ReadOptions(format=format))
    assert labelled_edges(again) == labelled_edges(graph)


def mutate(data, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(min(len(data), chance.choice([30, 10**6])) + 1)
        end = chance.choice([start, start + 1, start + chance.randrange(20), len(data)])
        piece = chance.choice([b"", chance.randbytes(1), data[start:end] * 2, *FRAGMENTS])
        data = data[:start] + piece + data[end:]
    return data


def check_mutants(path, formats, rounds, chance):
    original = path.read_bytes()
    for _ in range(rounds):
        path.write_bytes(mutate(original, chance))
        options = ReadOptions(
            format=chance.choice(formats),
            header=chance.choice([None, None, None, True, False]),
            text_labels=chance.random() < 0.1,
            ignore_counts=chance.random() < 0.3,
            max_vertices=10_000,
        )
        try:
            assert_is_simple(read_graph(path, options))
        except InputError as error:
            assert str(error).startswith(str(path.parent))
            assert str(error).isprintable()


@pytest.mark.parametrize("format", FORMATS)
def test_a_mutated_file_gives_a_graph_or_a_clean_error(tmp_path, format):
    chance = random.Random(format)
    for packaging in PACKAGINGS:
        path = tmp_path / file_name(format, packaging)
        write_graph(random_graph(9, 0.4, 1), path, format)
        formats = [None, format] * len(FORMATS) + list(FORMATS)
        check_mutants(path, formats, 15 if packaging else 300, chance)


@pytest.mark.parametrize(
    "content",
    [
        b'Title\n\n,"source",target,weight\n0,"a ""b""",c,1.5\n1,c,\'d\',2\n2,007,1e+05,{3}\n',
        b'*Vertices 4 2\n1 "a"\n*Arcslist\n1 2 3\n*Matrix\n0 1\n1 0\n*Edges\n1 4 2\n',
        b"% weights\n3 2 111 2\n1 1 1 2 5\n1 1 1 1 5 3 5\n1 1 1 2 5\n",
        b"%%MatrixMarket matrix array real general\n2 2\n0\n1\n1\n0\n",
        b"% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 99999999999\n",
    ],
    ids=["table", "pajek", "metis", "array", "konect"],
)
def test_mutated_dialects_give_a_graph_or_a_clean_error(tmp_path, content):
    (tmp_path / "graph").write_bytes(content)
    check_mutants(tmp_path / "graph", [None], 400, random.Random(content))
