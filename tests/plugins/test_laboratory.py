"""`check` and `tightness`."""

import json

import pytest

import kplexbench as kb
from kplexbench.solvers.registry import builtin_bounds, builtin_solvers
from tests.support.commands import kplexbench
from tests.support.graphs import random_graph
from tests.support.oracle import optimum
from tests.support.plugins import DEGREE, UNSOUND, solver
from tests.support.results import read_csv

SAMPLE = ("--solver", "kplex", "--k", 3, "--instances", "gnp:40:0.7:1-2", "--samples", 40)


def test_the_built_in_bounds_and_solvers_pass_the_check():
    names = [
        solver.name for solver in builtin_solvers() if not solver.host and solver.kind != "bound"
    ]
    check = kb.check(bound=[bound.name for bound in builtin_bounds()], solver=names, cases=30)
    assert check.passed, check


def test_a_sound_plug_in_passes_in_every_host(lab):
    shown = kplexbench("check", lab.write("mine.py", DEGREE), "--cases", 30).stdout
    assert shown.count(": passed") == 5


def test_an_unsound_bound_gets_a_smallest_counterexample(lab):
    shown = kplexbench("check", lab.write("low.py", UNSOUND), status=1).stdout
    found = kb.check(bound="low").outcomes["bound low"]
    assert repr(found) in shown
    node = found.node
    assert len(node.adjacency) <= 3
    members = (node.members + 1).tolist()
    assert kb.bound(node.graph(), node.k, "low", partial=members) < optimum(
        node.graph(), "kplex", node.k, node.members
    )


@pytest.mark.parametrize(
    ("body", "exact", "fault"),
    [
        ("return [0]", True, "no solution exceeds 1"),
        ("return [0, 1]", False, "misses 2 members"),
        ("return [0] if graph.vertex_count < 16 else [graph.vertex_count]", False, "index 16"),
    ],
)
def test_a_solver_at_fault_gets_one_too(lab, body, exact, fault):
    check = kb.check(lab.write("mine.py", solver(body, exact=exact)), cases=20)
    assert fault in check.outcomes["solver mine"].fault


def test_tightness_scores_a_seeded_sample_over_the_depths(lab):
    flags = (
        "tightness",
        *SAMPLE,
        "--plugin",
        lab.write("mine.py", DEGREE),
        "--bound",
        "relaxpub,degree",
    )
    scores = json.loads(kplexbench(*flags, "--json", "--out", "lab").stdout)
    tight, loose = scores["relaxpub"], scores["degree"]
    assert (tight["nodes"], tight["unsound"], loose["unsound"]) == (40, 0, 0)
    assert 0 <= tight["mean_excess"] < loose["mean_excess"]
    assert loose["pruned_share"] < tight["pruned_share"] <= tight["prunable_share"]
    assert tight["beats"]["degree"] > loose["beats"]["relaxpub"]
    assert (lab.folder / "lab/tightness-by-depth.pdf").exists()
    depths = read_csv(kplexbench(*flags, "--kind", "depths", "--format", "csv").stdout)
    assert len(depths) > 5
    assert max(int(row["nodes"]) for row in depths) < 12
    for again in (
        kb.tightness(bound="relaxpub", nodes="lab"),
        kb.tightness("kplex", "relaxpub", 3, instances="gnp:40:0.7:1-2", samples=40),
    ):
        assert again.scores["relaxpub"]["mean_excess"] == tight["mean_excess"]


@pytest.mark.parametrize("host", ["maplex", "kplexs", "mkp", "kplex", "kdclub"])
def test_the_sampled_nodes_of_each_host_have_their_true_optima(host):
    scored = kb.tightness(host, k=3, instances=random_graph(40, 0.6, 5), samples=60)
    small = [node for node in scored.nodes if len(node.adjacency) <= 17][:10]
    assert small
    assert all(n.optimum == optimum(n.graph(), n.problem, n.k, n.members) for n in small)
    assert not scored.counterexamples


def test_an_unsound_bound_fails_and_its_saved_counterexample_shows_it(lab):
    lab.write("low.py", UNSOUND.replace("- 1", "- 4"))
    result = kplexbench(
        "tightness", *SAMPLE, "--plugin", "low.py", "--bound", "low", "--json", status=1
    )
    assert json.loads(result.stdout)["low"]["unsound"] > 0
    assert "counterexample-low.clq" in result.stderr
    assert kb.info("counterexample-low.clq")["vertices"] <= 4


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--solver bitplex --k 2", "shows no nodes"),
        ("--solver kplex", "no k is given"),
        ("--k 2 --instances kite.edges", "needs no search"),
        ("--solver kplex --bound club --k 2", "one problem at a time"),
        ("--nodes kite.edges", "kite.edges, line 1"),
    ],
)
def test_bad_usage_says_why(lab, flags, cause):
    assert cause in kplexbench("tightness", *flags.split(), status=2).stderr
