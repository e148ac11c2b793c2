"""A bad or ambiguous file gets an error with its name, the line and the cause."""

import gzip
import struct

import pytest

from kplexbench.errors import InputError
from kplexbench.graphs.io.options import ReadOptions
from kplexbench.graphs.io.reading import read_graph
from tests.support.files import labelled_edges, read

pytestmark = pytest.mark.core

BANNER = "%%MatrixMarket matrix coordinate pattern general"
RING = " / ".join(f"{v} {(v + 1) % 20}" for v in range(20))


def numbers(*values):
    return struct.pack(f"<{len(values)}I", *values)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", ": the file is empty"),
        ("# nothing /  / ", ": it holds no edges"),
        ("source,target", ": it holds no edges"),
        ("<!DOCTYPE html> / <html>Not found</html>", "line 1: this is a web page"),
        ("404: Not Found", "line 1: is '404: Not Found' a header or an edge"),
        ("Error 404 / Page not found", "line 2: is 'Page not found' a header or an edge"),
        ("Access denied / Try later", "line 1: is 'Access denied' a header or an edge"),
        ('{"message": "Not Found"}', "line 1: this is JSON"),
        ('<?xml version="1.0"?> / <graphml>', "line 3: the XML is damaged or cut short"),
        ("graph [ / node [ id 1 ]", "NetworkX cannot read this GML"),
        ("version https://git-lfs.github.com/spec/v1", "line 1: this is a Git LFS pointer"),
        (b"1 2\n2 3\n\0\0\0", "line 3: binary data"),
        ("1 2\n2 3".encode("utf-16")[:-1], ": the UTF-16 text is damaged"),
        ("hello / world", "line 1: 'hello' is not an edge"),
        ("1 2 / 2 3 / 3", "line 3: the column count changes from 2 to 1. Is the file truncated"),
        ("a b c / b a / c a", "line 2: the column count changes from 3 to 2"),
        ("1,2 / 2, / 3,4", "line 2: an end of the edge is missing"),
        (",2 / 2,3 / 3,4", "line 1: an end of the edge is missing"),
        ("1,2 / #N/A,3 / 3,4", "line 2: '#N/A,3' has a spreadsheet's error"),
        ('a,b / b,"c / c,d', "line 2: a quotation mark is never closed"),
        ("1 2 / 2 3 / 3 x / 3 4", "line 3: 'x' is not a vertex number"),
        ("1 2 / 2 nan / 3 nan / 3 4", "line 2: 'nan' is not a vertex number"),
        ("0.5 1 2 / 0.25 2 3", "line 1: '0.5' is not a vertex number"),
        ("0 1 2 / 1 0 3 / 2 3 0", "line 1: this looks like an adjacency matrix"),
        (",a,b,c / a,0,1,1 / b,1,0,1", "line 2: this looks like a matrix of 2 × 3"),
        ("# Nodes: 4 Edges: 5 / 1 2 / 2 3", "line 1: 5 edges declared, 2 present"),
        ("% sym unweighted / % 5 4 4 / 1 2", "line 2: 5 edges declared, 1 present"),
        ("p edge 4 4 / e 1 2 / e 2 3", "line 1: 4 edges declared, 2 present"),
        ("p edge 4 2 / e 1 2 / e 2 3 / e 3 4", "line 1: 2 edges declared, 3 present"),
        ("p edge 3 2 / e 1 2 / e 0 3", "line 3: vertex 0 is outside the declared range, 1 to 3"),
        ("p edge 3 2 / e 1 2 / e 2", "line 3: an edge needs two vertices"),
        ("p edge 3 2 / e 1 2 / e 2 x", "line 3: 'x' is not a vertex number"),
        ("p edge 3 2 / e 1 2 / what now", "line 3: expected `e u v`"),
        ("p edge 3 1 / e 1 2 / p edge 3 1", "line 3: a second `p` line"),
        ("p edge -3 1 / e 1 2", "line 1: expected `p edge VERTICES EDGES`"),
        ("c no problem / e 1 2 / e 2 3", "line 2: an edge comes before the `p edge"),
        ("p cnf 2 1 / 1 2 0", "line 1: this is a SAT formula"),
        (BANNER, "line 1: the size line"),
        (f"{BANNER} / 2 3 1 / 1 3", "line 2: a matrix of 2 × 3 is not square"),
        (f"{BANNER} / 2 2 1 / 1 3", "line 3: vertex 3 is outside"),
        ("%%MatrixMarket matrix array real general / 2 2 / 0 / 1 / 1", "line 5: the matrix ends"),
        ("5 5 / 2 3 / 1 3 / 1 2 4", "line 4: 5 vertices declared, 3 present"),
        ("4 4 / 2 3 / 1 3 4 / 1 2 4 / 3", ": 1 of its edges are listed at one end only"),
        ("4 9 / 2 3 / 1 3 / 1 2 4 / 3", "line 1: 9 edges declared, 4 present"),
        ("*Vertices 2 / *Edges / 1 3", "line 3: vertex 3 is outside"),
        ('*Vertices 3 / 1 "a" / 2 "b"', "line 3: no section of edges"),
        ("*Vertices 2 / *Matrix / 0 1", "line 3: the matrix has 2 of its 4 entries"),
        ("*Vertices 2 / *Edges / *Network b", "line 3: expected one network's edges"),
        (b"11\np edge 9 1\n\0\x80", ": the file ends in row 3 of 9"),
        (numbers(4, 2, 2, 1, 1, 1), ": 2 neighbours declared, 1 present"),
        (numbers(4, 2, 2, 1, 2, 1, 0), ": the degrees add up to 3"),
        (numbers(4, 2, 2, 1, 1, 1, 7), ": vertex 7 is outside"),
        (numbers(4, 2, 2, 1, 1, 1, 0, 0), ": there is more data"),
        (gzip.compress(b"1 2\n2 3\n", mtime=0)[:-6], ": the gz data ends early"),
        (b"PK\x03\x04 and no more", ": the zip data cannot be read"),
    ],
)
def test_the_error_gives_file_line_and_cause(tmp_path, content, message):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, content, "bad")
    assert str(refusal.value).startswith(str(tmp_path / "bad"))
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "flag", "options", "edges"),
    [
        ("3 2 / 0 1 / 1 2", "--header", {"header": True}, {(0, 1), (1, 2)}),
        ("3 2 / 0 1 / 1 2", "--no-header", {"header": False}, {(0, 1), (1, 2), (2, 3)}),
        ("3 2 / 0 1 / 1 2", "--header", {"format": "nm-edges"}, {(0, 1), (1, 2)}),
        ("3 2 / 0 1 / 1 2", "--header", {"format": "edges"}, {(0, 1), (1, 2), (2, 3)}),
        ("who whom / a b / b c", "--header", {"header": True}, {("a", "b"), ("b", "c")}),
        ("x y", "--no-header", {"header": False}, {("x", "y")}),
        ("1 2 / 2 x", "--text-labels", {"text_labels": True}, {("1", "2"), ("2", "x")}),
        (".5 1 2 / .25 2 3", "--columns", {"columns": ("2", "3")}, {(1, 2), (2, 3)}),
        ("p q r / .5 1 2 / .7 2 3", "--columns", {"columns": ("R", "q")}, {(1, 2), (2, 3)}),
        ("1 2 7 / 2 3", "--columns", {"columns": ("1", "2")}, {(1, 2), (2, 3)}),
        ("p edge 3 5 / e 1 2", "--ignore-counts", {"ignore_counts": True}, {(1, 2)}),
    ],
)
def test_the_error_names_the_option_that_settles_it(tmp_path, content, flag, options, edges):
    with pytest.raises(InputError, match=flag):
        read(tmp_path, content)
    assert labelled_edges(read(tmp_path, content, **options)) == edges


def test_a_truncated_list_does_not_turn_its_sizes_into_an_edge(tmp_path):
    with pytest.raises(InputError, match="an `n m` header or an edge"):
        read(tmp_path, f"20 90 / {RING}")


def test_column_names_that_are_also_labels_are_in_doubt(tmp_path):
    with pytest.raises(InputError, match="a header or an edge"):
        read(tmp_path, "source,target / a,b / source,target / b,c")


def test_a_separator_can_be_chosen(tmp_path):
    graph = read(tmp_path, "a,b c / c d,e", separator="space")
    assert list(graph.labels) == ["a,b", "c", "d,e"]


@pytest.mark.parametrize(
    "content",
    [
        "p edge 2000000000 1 / e 1 2",
        f"p edge 3 {10**30} / e 1 2",
        f"{BANNER} / 900000000 900000000 1 / 1 2",
        "*Vertices 99999999999 / *Edges",
        "999999999 2 / 2 / 1 3 / 2",
        "# Nodes: 999999999999 Edges: 1 / 1 2",
        b"20\np edge 1000000000 1\n",
        numbers(4, 2**32 - 1, 0),
    ],
)
def test_a_huge_declared_size_is_refused_before_it_is_allocated(tmp_path, content):
    with pytest.raises(InputError, match=r"exceed the limit of .*--max-"):
        read(tmp_path, content)


@pytest.mark.parametrize("quantity", ["vertices", "edges", "bytes"])
def test_each_limit_is_set_by_option_or_environment(tmp_path, monkeypatch, quantity):
    packed = gzip.compress(RING.replace(" / ", "\n").encode())
    monkeypatch.setenv(f"KPLEXBENCH_MAX_{quantity.upper()}", "19")
    with pytest.raises(InputError, match=f"{quantity} exceed the limit of 19"):
        read(tmp_path, packed)
    assert read(tmp_path, packed, **{f"max_{quantity}": 1000}).edge_count == 20


def test_a_decompression_bomb_stops_at_the_limit(tmp_path):
    bomb = gzip.compress(b"1 2\n" * 2**18) * 2000
    with pytest.raises(InputError, match=r": 1,0\d\d,\d+ edges exceed"):
        read(tmp_path, bomb, max_edges=10**6)


def test_missing_files_and_unknown_formats_are_input_errors(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_graph(tmp_path / "absent")
    with pytest.raises(InputError, match="is a directory"):
        read_graph(tmp_path)
    with pytest.raises(InputError, match="Did you mean metis"):
        ReadOptions(format="metiss")
