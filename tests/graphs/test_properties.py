"""Every format survives a round trip, and a mutated file gives a graph or a clean error."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.options import FORMATS, ReadOptions
from kplexbench.graphs.io.reading import read_graph
from kplexbench.graphs.io.writing import (
    lost_vertices,
    options_to_read_back,
    write_graph,
    written_labels,
)
from tests.support.files import labelled_edges
from tests.support.graphs import random_graph, small_graphs
from tests.support.mutation import assert_is_simple, check_mutants

pytestmark = pytest.mark.core

PACKAGINGS = ["", ".gz", ".bz2", ".xz", ".zip", ".tar", ".tar.gz"]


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
    path = tmp_path / file_name(format, packaging)
    write_graph(graph, path, format)
    expected = replace(graph, labels=written_labels(graph, format) or graph.labels)
    for given_format in [format] if options_to_read_back(graph, path, format) else [format, None]:
        again = read_graph(path, ReadOptions(format=given_format))
        assert labelled_edges(again) == labelled_edges(expected)
        assert again.vertex_count == graph.vertex_count - lost_vertices(graph, format)
        assert again.origin.dropped() == []


@pytest.mark.parametrize("format", [name for name in FORMATS if FORMATS[name]])
@settings(max_examples=25)
@given(graph=small_graphs(8))
def test_a_file_named_for_its_format_reads_back_without_options(tmp_path, format, graph):
    path = tmp_path / f"graph{FORMATS[format][0]}"
    write_graph(graph, path)
    again = read_graph(path)
    expected = replace(graph, labels=written_labels(graph, format) or graph.labels)
    assert labelled_edges(again) == labelled_edges(expected)
    assert again.vertex_count == graph.vertex_count - lost_vertices(graph, format)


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
        b"% sym dynamic\n% 3 3 3\n1 2 +1 5\n2 3 +1 1300000000\n1 2 -1 7\n",
        b"3 4 100\n2 2 3\n1 1 3\n1 2\n",
        b"#id\tgene A\tgene B\tyear\n1\t#a\tb\t1990\n2\tb\tNA\t1991\n3\t#a\tc\t1992\n4\tc\tb\t0\n",
        b"a: b, c\nb: [a]\nc:\n",
    ],
    ids=[
        "table",
        "pajek",
        "metis",
        "array",
        "konect",
        "dynamic",
        "multi",
        "biogrid",
        "colons",
    ],
)
def test_mutated_dialects_give_a_graph_or_a_clean_error(tmp_path, content):
    (tmp_path / "graph").write_bytes(content)
    check_mutants(tmp_path / "graph", [None], 400, random.Random(content))
