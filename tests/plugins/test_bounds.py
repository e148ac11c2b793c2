"""Bounds in Python: what they see, and what the hosts do with them."""

import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings

import kplexbench as kb
from kplexbench.solvers import registry
from kplexbench.solvers.laboratory.nodes import best_solution, fitted
from kplexbench.solvers.plugins import loading
from tests.support.commands import kplexbench
from tests.support.graphs import random_graph, small_graphs
from tests.support.oracle import optimum
from tests.support.plugins import DEGREE

HOSTS = {
    "maplex": "maplex",
    "kplexs": "kplexs",
    "mkp": "disemkp",
    "kplex": "kplex",
    "kdclub": "kdclub",
}


def problem_of(host):
    return "defective" if host == "kdclub" else "kplex"


@pytest.mark.core
@pytest.mark.parametrize("host", HOSTS)
@pytest.mark.parametrize(("n", "density", "k"), [(36, 0.65, 3), (70, 0.45, 2), (140, 0.3, 2)])
def test_a_perfect_bound_shrinks_the_tree_and_a_useless_one_keeps_it(lab, host, n, density, k):
    graph, seen = random_graph(n, density, 1), []

    @kb.register_bound("Perfect", problem=problem_of(host))
    def perfect(node):
        seen.append(node)
        return len(best_solution(node))

    kb.register_bound("Useless", problem=problem_of(host))(lambda node: float("inf"))
    own, useless, best = (
        kb.solve(graph, k, solver=s) for s in (HOSTS[host], f"useless-{host}", f"perfect-{host}")
    )
    assert (useless.nodes, useless.vertices) == (own.nodes, own.vertices)
    assert (best.status, best.size, best.nodes < own.nodes) == ("optimal", own.size, True)
    for node in seen[:30]:
        rebuilt = fitted(node)
        assert (rebuilt.slack.tolist(), rebuilt.budget) == (node.slack.tolist(), node.budget)
        rows, columns = np.nonzero(node.adjacency)
        assert all(
            v in graph.neighbours_of(u) for u, v in node.vertices[np.stack([rows, columns], 1)]
        )


@pytest.mark.core
@pytest.mark.parametrize("problem", ["kplex", "defective"])
@settings(max_examples=150)
@given(graph=small_graphs(14).filter(lambda graph: graph.vertex_count > 10))
def test_the_optimum_of_a_node_is_that_of_enumeration(problem, graph):
    adjacency = np.zeros((graph.vertex_count,) * 2, bool)
    adjacency[graph.arcs(0, graph.vertex_count)] = True
    for k, size in ((1, 0), (2, 1), (2, 2), (3, 3), (5, 4)):
        node = kb.Node(problem, k, adjacency, size)
        if fitted(node):
            expected = optimum(graph, problem, k, containing=range(size))
            assert len(best_solution(fitted(node))) == expected


@pytest.mark.core
@pytest.mark.parametrize("name", [*HOSTS.values(), "relaxpub-mkp", "kdbb"])
def test_a_census_counts_every_node_and_changes_no_tree(name):
    graph = random_graph(45, 0.7, 2)
    plain, counted = (kb.solve(graph, 3, solver=name, param={"census": on}) for on in (False, True))
    assert sum(counted.stats["nodes_by_depth"]) == counted.nodes == plain.nodes
    assert sum(counted.stats["closed_by"].values()) > 0
    assert ("census" in plain.parameters, "closed_by" in plain.stats) == (False, False)


def test_a_file_gives_a_bound_a_root_solver_parameters_and_counters(lab):
    lab.write("mine.py", DEGREE)
    asked = ("kite.edges", "--k", 2, "--plugin", "mine.py", "--json")
    assert json.loads(kplexbench("bound", *asked, "--bound", "degree").stdout) == {"degree": 5}
    assert json.loads(kplexbench("bound", *asked, "--param", "extra=-1").stdout)["degree"] == 4
    assert kb.solve("kite.edges", 1, solver="root-degree").upper_bound == 4
    record = kb.solve("hamming6-4", 3, solver="Degree-KPLEX", param={"extra": 1})
    assert (record.size, record.parameters["extra"], record.stats["calls"] > 0) == (8, 1, True)
    assert record.description == {
        "title": "Degree-KPLEX",
        "kind": "exact",
        "host": "kplex",
        "bound": "degree",
        "tree": "kplex",
        "source": "Wang, Zhou, Luo and Xiao 2023; mine.py",
    }


def test_a_fraction_is_rounded_down_with_room_for_a_solvers_error(lab):
    kb.register_bound("Lp")(lambda node, value=0.0: np.float32(0) + value)
    found = [kb.bound("kite.edges", 1, "lp", param={"value": x}) for x in (3.9, 3.9999999, 4.0)]
    assert found == [3, 4, 4]


def test_editing_a_plug_in_outdates_its_own_records_and_analysis_never_runs_it(lab):
    lab.write("far/mine.py", DEGREE)
    lab.write("far/other.py", DEGREE.replace('"Degree"', '"Other"'))
    config = (
        "plugins = ['mine.py', 'other.py']\nsolver = 'kplex'\nbound = 'pub,degree,other'\nk = 2"
    )
    flags = ("run", lab.write("far/grid.toml", config), "--instances", "hamming6-4", "--jobs", 2)
    kplexbench(*flags)
    assert {record.size for record in lab.records()} == {6}
    lab.write("far/mine.py", DEGREE + "open('ran', 'w')\n")
    for command in (["table", "--format", "latex"], ["status"]):
        shown = subprocess.check_output([sys.executable, "-m", "kplexbench", *command], text=True)
        assert "Degree-KPLEX" in shown or "degree-kplex" in shown
    assert not (lab.folder / "ran").exists()
    assert "1 of the records come from another build (degree-kplex)" in kplexbench(*flags).stderr
    assert "another build" not in kplexbench(*flags, "--retry", "outdated").stderr


@pytest.mark.parametrize(("body", "cause"), [("1 / 0", "ZeroDivisionError"), ("None", "a number")])
def test_an_exception_is_a_crash_with_the_users_traceback(lab, body, cause):
    lab.write(
        "bad.py",
        f"import kplexbench as kb\n@kb.register_bound('Bad')\ndef bad(node):\n    return {body}",
    )
    flags = ("--k", 3, "--plugin", "bad.py")
    shown = kplexbench(
        "run", "--solver", "bad-mkp,lb1", "--instances", "hamming6-4", *flags, status=1
    )
    assert [record.status for record in lab.records()] == ["crash", "feasible"]
    alone = kplexbench("solve", "hamming6-4", "--solver", "bad-maplex", *flags, status=1)
    value = kplexbench("bound", "hamming6-4", "--bound", "bad", *flags, status=1)
    for text in (shown.stdout, alone.stdout, value.stderr):
        assert cause in text
        assert 'bad.py", line 4' in text or body == "None"
        assert "bound_code" not in text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def (", "line 1"),
        ("import absent_module", "No module named 'absent_module'"),
        ("x = 1", "neither register_bound nor register_solver"),
        (DEGREE.replace('"Degree"', '"PUB"'), "would clash with the solver pub-maplex"),
        (DEGREE.replace("extra=0", "extra"), "give its own parameters defaults"),
        (DEGREE.replace("extra=0", "census=0"), "cannot have a parameter called 'census'"),
    ],
)
def test_a_plug_in_that_does_not_load_is_bad_input(lab, text, cause):
    assert cause in kplexbench("solvers", "--plugin", lab.write("bad.py", text), status=2).stderr
    assert not registry._declared


def test_a_module_and_an_entry_point_load_too(lab, monkeypatch):
    lab.write("site/lab_bounds/__init__.py", DEGREE)
    lab.write("site/lab_more.py", DEGREE.replace('"Degree"', '"More"'))
    lab.write("site/lab-1.dist-info/METADATA", "Name: lab\nVersion: 1")
    lab.write(
        "site/lab-1.dist-info/entry_points.txt", "[kplexbench.plugins]\na = lab_more\nb = gone"
    )
    monkeypatch.syspath_prepend(lab.folder / "site")
    loading.load_installed.cache_clear()
    flags = ("--solver", "degree-kplex,more-kplex", "--k", 2, "--instances", "kite.edges")
    result = kplexbench("run", "--plugin", "lab_bounds", *flags)
    assert "the plug-in gone: it is neither a file nor a module" in result.stderr
    assert [record.build["plugin"] for record in lab.records()] == ["lab_bounds", "lab_more"]


def test_a_bound_of_a_script_reaches_the_workers_and_its_constants_count(lab):
    script = (
        "import kplexbench as kb\nSPARE = {}\n"
        "kb.register_bound('Size')(lambda node: len(node.adjacency) + SPARE)\n"
        "grid = dict(solver='root-size', k=1, instances='kite.edges')\n"
        "(record,) = kb.run(grid, retry='outdated').records\n"
        "print(record.upper_bound)"
    )
    for spare in (-1, -2):
        shown = subprocess.check_output(
            [sys.executable, lab.write("study.py", script.format(spare))]
        )
        assert int(shown) == 5 + spare


def test_regress_guards_a_plug_ins_trees(lab):
    flags = ("regress", "--plugin", lab.write("mine.py", DEGREE), "--solver", "degree-maplex")
    kplexbench(*flags, "--update")
    assert "degree-maplex" in lab.lines("tree-sizes.csv")[1]
    kplexbench(*flags)
    lab.write("mine.py", DEGREE.replace("extra=0", "extra=-3"))
    assert "has a verified one" in kplexbench(*flags, "--update", status=1).stderr
