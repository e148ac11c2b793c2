"""What other programs export gives the user's graph, or a message that says why it may not."""

import csv
import json
import re
import shlex
import warnings
from pathlib import Path

import pytest

import kplexbench
from kplexbench.errors import InputError
from tests.support.commands import invoke
from tests.support.files import labelled_edges, read, save

pytestmark = pytest.mark.core

EXPORTS = Path(__file__).with_name("exports")
CASES = list(csv.DictReader((EXPORTS / "expected.csv").read_text().splitlines()))
PAIRS = [(1, 2), (1, 3), (1, 4), (1, 5), (2, 3), (2, 4), (2, 5), (3, 4), (3, 5), (5, 6)]
NAMES = dict(enumerate(["Ada", "Ben", "Cal", "Dee", "Eli", "Fay"], 1))
NAMED = {(NAMES[u], NAMES[v]) for u, v in PAIRS}


def table(header, row):
    """In `row`, u and v are the ends, a and b their names, and i counts from 0."""
    rows = [
        row.format(u=u, v=v, a=NAMES[u], b=NAMES[v], i=i, j=i + 1, w=i % 3 + 1, x=u % 2, y=v % 2)
        for i, (u, v) in enumerate(PAIRS)
    ]
    return " / ".join([header, *rows] if header else rows)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']}{case['options'][:9]}")
def test_each_export_is_read_rightly_or_not_silently(case):
    path = EXPORTS / case["file"]
    result = invoke("info", str(path), *shlex.split(case["options"]), "--json")
    facts = json.loads(result.stdout) if result.exit_code == 0 else {}
    if [str(facts.get("vertices")), str(facts.get("edges"))] != [case["vertices"], case["edges"]]:
        assert result.exit_code in {"": (), "refusal": (2,), "warning": (0, 2)}[case["otherwise"]]
        message = result.stderr.replace(str(path), "").replace(path.stem, "")
        assert re.search(case["naming"], message, re.IGNORECASE)


@pytest.mark.parametrize(
    "content",
    [
        table("", "{a},{b}"),
        table("", "{u} {v}"),
        table("", "{u},{v},0.{j}"),
        table("", "{u} {v} 1 160000000{i}"),
        table("V1,V2", "{a},{b}"),
        table("index,0,1", "{i},{u},{v}"),
        table("# source target", "{a} {b}"),
        table("0,1", "{a},{b}"),
        table("kind,source,target", "k{w},{a},{b}"),
        table("row,col,data", "{u},{v},{w}"),
        table("start,end,weight", "{u},{v},{w}"),
        table("from,to,note", '{a},{b},"one\n\n# two, ""three""\nfour"'),
        table("", "{a} {b} {{'weight': {w}, 'colour': 'red'}}"),
        table("", "{a},{b},x;y"),
        table("", "{a} {b}\t0.{j}"),
    ],
)
def test_an_evident_table_is_read_without_a_note(tmp_path, content):
    graph = read(tmp_path, content)
    assert labelled_edges(graph) in (NAMED, set(PAIRS))
    assert graph.origin.notes == []


@pytest.mark.parametrize(
    "content",
    [
        table("", "{a} -> {b}"),
        table("", "2020-01-1{i},{a},{b}"),
        table("", "160000000{i} {u} {v}"),
        table("edge_no,who,whom", "{j},{u},{v}"),
        table("who,whom,minutes", "{a},{b},{w}"),
        table("who,whom,x1,x2", "{u},{v},{w},{j}"),
        table("person,friend,from,to", "{u},{v},199{i},200{i}"),
        table("age1,age2,name1,name2", "2{x},2{y},{a},{b}"),
        table("paper,author_x,author_y", "p{w},{a},{b}"),
        table("#,from,to", "{j},{a},{b}"),
        table("ID,Person,Friend", "E{j},{a},{b}"),
        table("s,p,o", "{a},knows,{b}"),
        table("# id\tgene A\tgene B", "90{i}\t{a}\t{b}"),
        table("V1\tV2", "{j}\t{u}\t{v}"),
        table("source target", "{u} {v} {w}"),
        table("who,whom,start,end", "{a},{b},{w},3{i}"),
    ],
)
def test_a_real_choice_shows_the_columns_and_the_first_edge(tmp_path, content):
    graph = read(tmp_path, content)
    assert labelled_edges(graph) in (NAMED, set(PAIRS))
    [note] = graph.origin.notes
    assert re.search("the edges join .*, and the first is ('Ada' – 'Ben'|'1' – '2')", note)


def flags_in(message):
    return re.findall(r"--(?:columns|format) [\w,-]*\w|--(?:no-)?header|--text-labels", message)


def keywords_in(message):
    found = re.findall(r"(\w+)=('[^']*'|True|False)", message)
    return [{name: {"True": True, "False": False}.get(v, v.strip("'"))} for name, v in found]


@pytest.mark.parametrize(
    "content",
    [
        table("", "{i},{u},{v}"),
        table("", "{a},k{w},{b}"),
        table("V1,V2,V3", "{j},{u},{v}"),
        "Ada,Ben,Cal,Dee,Eli / Ben,Cal,Dee,Eli, / Cal,Dee,Eli,, / Eli,Fay,,,",
        table("0,1", "{u},{v}"),
        table("tf,target,source", "{a},{b},db{x}"),
        table("who,whom,grade1,grade2", "{a},{b},{x},{y}"),
        "0,2,3,1,4,0 / 0,0,2,5,1,0 / 3,0,0,3,2,0 / 0,0,0,0,0,0 / 0,0,0,0,0,7 / 0,0,0,0,0,0",
        "1 2 3 4 5 / 2 3 4 5 / 3 4 5 / 5 6",
        "Ada Ben Cal Dee Eli / Ben Cal Dee Eli / Cal Dee Eli / Eli Fay",
        "Ada pp Ben Cal Dee Eli / Ben pp Cal Dee Eli / Cal pp Dee Eli / Eli pp Fay",
    ],
)
def test_advice_leads_to_the_graph_in_a_shell_and_in_python(tmp_path, content, python_advice):
    path = str(save(tmp_path, content))
    sizes = []
    for flag in flags_in(invoke("info", path).stderr):
        result = invoke("info", path, *flag.split(), "--json")
        facts = json.loads(result.stdout) if result.exit_code == 0 else {}
        sizes.append((facts.get("vertices"), facts.get("edges")))
    assert (6, 10) in sizes

    with warnings.catch_warnings(), python_advice():
        warnings.simplefilter("error")
        with pytest.raises((InputError, kplexbench.KplexbenchWarning)) as caught:
            kplexbench.load_graph(path)
        warnings.simplefilter("ignore")
        keywords = keywords_in(str(caught.value))
        graph = kplexbench.load_graph(path, **keywords[sizes.index((6, 10))])
    assert labelled_edges(graph) in (NAMED, set(PAIRS))


def test_names_that_are_asked_for_make_their_row_the_header(tmp_path):
    graph = read(tmp_path, table("x,who,whom", "k{w},{a},{b}"), columns=("who", "whom"))
    assert (labelled_edges(graph), graph.origin.notes) == (NAMED, [])


@pytest.mark.parametrize(
    ("content", "note", "settled"),
    [
        ("from,to / a,b / a,NA / b,NA", "'NA', first on line 3", {"text_labels": True}),
        ("a b / b nan / a c", "'nan', first on line 2", {"text_labels": True}),
        ("0,1 / 1,2 / 2,3", "pandas numbers its columns so", {"header": False}),
        ("id,group / 1,x / 2,x / 3,y", "table of vertices", {"columns": ("1", "2")}),
        ("from,to / a,b;c / b,c / c,a", "'b;c' is taken as one label", None),
        ("from,to / a,b / b,c / Total,2", "remove a row of totals", None),
        ("| from | to | / |---|---| / | a | b | / | b | c |", "is skipped as a title", None),
        ("4 4 / 0 1 1 0 / 1 0 0 1 / 1 0 0 1 / 0 1 1 0", "'4 4', is skipped as a title", None),
        ("1 2 / #2 3 / 3 4 / # 4 5", "'#2 3', is a comment, like 1 more", None),
        ("a b / # a c / b c / # no edge", "'# a c', is a comment, and", None),
        ("from,to / a,b / %c,a / b,d", "'%c,a', is a comment", None),
        ("from,to / a,b / #a,c / b,c", "'#a,c', is a comment", None),
        ("Var1,Var2,Freq / 1,1,0 / 1,2,0 / 1,3,2 / 2,3,0.0", "2 pairs with the value zero", None),
        ("from,to,tie / a,b,TRUE / b,c,FALSE", "1 pair with the value zero", None),
        ("*Vertices 3 / *Edges / 1 2 0 / 2 3 0.5", "1 pair with the value zero", None),
        (b"p edge 12 2\ne 1 2\ne 2 1", "may be cut short", None),
        (b"# Nodes: 3 Edges: 2\n1 2\n2 3", "may be cut short", None),
    ],
)
def test_a_doubt_is_said(tmp_path, content, note, settled):
    [found] = read(tmp_path, content).origin.notes
    assert note in found
    assert not settled or read(tmp_path, content, **settled).origin.notes == []


@pytest.mark.parametrize(
    "content",
    [b"1 2\n2 3", b"p edge 2 1\ne 1 2\nc end", "% 4 4 / # my graph / 1 2 / # more of it / 2 3"],
)
def test_ordinary_comments_and_line_ends_draw_no_note(tmp_path, content):
    assert read(tmp_path, content).origin.notes == []


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("#a #b / #b #c", {("#a", "#b"), ("#b", "#c")}),
        ("from,to / #a,b / # aside / b,c / c,#a", {("#a", "b"), ("b", "c"), ("#a", "c")}),
        ("source,target / #a,x / #b,x", {("#a", "x"), ("#b", "x")}),
    ],
)
def test_hashtags_are_labels(tmp_path, content, edges):
    assert labelled_edges(read(tmp_path, content)) == edges


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("% sym dynamic / 1 2 +1 5 / 2 1 -1 9 / 2 3 +1 1 / 1 2 +1 7", {(2, 3)}),
        ("% asym dynamic / 1 2 +1 5 / 2 1 +1 6 / 2 1 -1 7 / 2 3 -1 7", {(1, 2)}),
        ("% sym dynamic / 1 2 1 / 1 2 -1 / 1 2 1 / 2 3 1 / 2 3 -1", {(1, 2)}),
        ("% bip dynamic / 1 2 +1 1300000000 / 2 1 +1 1.4e9 / 2 1 -1 1500000000", {("L1", "R2")}),
    ],
)
def test_a_dynamic_network_is_its_final_state(tmp_path, content, edges):
    assert labelled_edges(read(tmp_path, content)) == edges


def test_the_format_100_is_a_multigraph_where_sizes_make_no_sense(tmp_path):
    graph = read(tmp_path, "4 5 100 / 2 2 3 / 1 1 3 3 / 1 2 2 / ")
    assert (graph.vertex_count, labelled_edges(graph)) == (4, {(1, 2), (1, 3), (2, 3)})
    assert graph.origin.dropped() == ["2 duplicate edges"]
    assert labelled_edges(read(tmp_path, "3 2 100 / 1 2 / 1 1 3 / 1 2")) == {(1, 2), (2, 3)}
    with pytest.raises(InputError, match="9 edges of a multigraph declared"):
        read(tmp_path, "3 9 100 / 2 2 3 / 1 1 3 / 1 2")


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("1 Ada / 2 Ben / # / 1 2", "g", "this is TGF"),
        ("# a / b 1 / c 2 / # b / c 1", "g", "this is LGL"),
        ("// made by hand / digraph G { / a -> b / }", "g", "this is Graphviz's DOT"),
        ("dl n=3 / format = edgelist1", "g", "this is UCINET"),
        (":Fa@x^", "g", "this is sparse6"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "g", "Excel workbook"),
        ("E~wG / E~wG", "g", "line 2: a second graph"),
        ("E~w", "g.g6", "line 1: 6 vertices take 3 characters"),
        ("a pp b / c pp", "g.sif", "line 2: expected `SOURCE KIND TARGET"),
        ("a 1 / b {} / b 0", "g.adjlist", "line 2: 'b {}' has attributes"),
        ("# GMT Mon Jan 1 / A Ash B Birch / B Birch", "g", "a line for each vertex"),
        ("1 2 3 / 2 1 4 / 3 1 4 / 4 2 3", "g", "--format adjacency-list"),
        ("1 1 1 2 2 3 / 2 3 4 3 4 4", "g", "an edge in each column"),
        ("(1, 2) / (2, 3)", "g", "splits a tuple"),
        (",x,y,z / a,0,1,1 / b,1,0,0 / c,1,1,1", "g", "a column 'x' but no such row"),
        ("0 1 1 0 / 1 0 1 0 / 1 1 0 1", "g", "a matrix of 3 × 4"),
        (",a,b,c / a,0,1,1 / b,1,0,#REF! / c,1,1,0", "g", "line 3: '#REF!' is no entry"),
        ("a,b,c,n / 0,1,1,p / 1,0,1,q / 1,1,0,r / 0,1,0,s", "g", "only zeros and ones"),
        ("3 2 / 2 / 3 / 2", "g.graph", "vertex 1 lists 2, but 2 does not list 1"),
        ("% sym dynamic / 1 2 +1 5 / 2 3", "g", "line 3: expected an event"),
        ("% sym dynamic / 1 2 add 5", "g", "line 2: 'add' is neither"),
        ("<graphml><graph/> / <graph/></graphml>", "g", "line 2: a second graph"),
        ('<graphml><graph><edge source="a"/></graph></graphml>', "g", "an end of the edge"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "g", "XML entity"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, content, name, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(tmp_path, content, name)
