"""Lists of parameter values, random families, shuffles and repeats."""

import pytest

import kplexbench as kb
from kplexbench.analysis.figures import build_figures
from kplexbench.catalog.generators import generate, shuffled
from tests.support.campaigns import script
from tests.support.commands import kplexbench
from tests.support.files import labelled_edges
from tests.support.results import results_of, rows_of, run


def test_each_combination_of_values_runs_on_the_solvers_that_take_them(lab):
    lab.configure({}, solver="nukplex,lb1", param={"steps": [10, 20], "rho": [0, 0.5]})
    assert "nukplex [rho=0.5 steps=20]" in lab.run().stdout
    assert len(lab.records()) == 5
    repeated = ("--param", "steps=10", "--param", "steps=30", "--param", "rho=0")
    assert "3 runs: 2 done, 1 to do" in lab.run(*repeated).stderr
    refused = kplexbench(
        "solve", "kite.edges", "--k", 2, "--solver", "nukplex", *repeated, status=2
    )
    assert "one value for each name" in refused.stderr


def test_a_random_family_has_a_graph_for_each_size_density_and_seed():
    graphs = kb.list_instances("gnp:100+200:0.3+0.55:1-2")
    assert [graph["name"] for graph in graphs[:3]] == [
        "gnp-100-0.3-1",
        "gnp-100-0.3-2",
        "gnp-100-0.55-1",
    ]
    assert [round(graph["density"], 1) for graph in graphs[::4]] == [0.3, 0.3]
    assert len({graph["edges"] for graph in graphs}) == 8
    assert kb.load_graph("gnp:100:0.3:1").edge_count == graphs[0]["edges"] == 1555  # frozen
    assert [kb.load_graph(f"gnp:9:{p}:1").edge_count for p in (0, 1)] == [0, 36]


@pytest.mark.parametrize(
    "spec", ["gnp:100", "gnp:1:0.5:1", "gnp:9:50:1", "gnp:9:.5:x", "gnp:9:.5:1-2"]
)
def test_a_bad_family_is_refused(spec):
    with pytest.raises(kb.InputError, match="gnp"):
        kb.load_graph(spec)


def test_a_shuffle_is_the_same_graph_in_another_order():
    graph = generate("random 70 30 1")
    copies = [shuffled(graph, seed) for seed in (1, 1, 2)]
    assert copies[0].content_hash == copies[1].content_hash != copies[2].content_hash
    assert {frozenset(e) for e in labelled_edges(copies[2])} == {
        *map(frozenset, labelled_edges(graph))
    }


def test_shuffles_and_repeats_run_resume_and_count_as_one_instance(lab):
    first_edge = script("echo size 2; grep -m1 ^e $1", vertices="^e(.*)", exact=False)
    lab.configure({"edge": first_edge}, solver="kplex,edge", k=3, instances="gnp:40:0.6:1")
    lab.run()
    assert "12 runs: 2 done, 10 to do" in lab.run("--shuffles", 2, "--repeats", 2).stderr
    results, graph = kb.open_results(), kb.load_graph("gnp:40:0.6:1")
    assert all(kb.verify(graph, 3 if r.exact else 1, r.vertices) is None for r in results.records)
    frame = results.frame
    assert frame[frame.exact].groupby("shuffle").nodes.nunique().tolist() == [1, 1, 1]
    assert frame[frame.exact].nodes.nunique() > 1
    assert frame[~frame.exact].vertices.map(tuple).nunique() == 3
    assert results.table("summary")[["runs", "solved"]].to_numpy().tolist() == [[1, 1]]
    assert len(results.table("runs")) == 12


def test_tables_take_the_median_copy_and_show_the_spread():
    copies = [(1, 300), (3, 100), (2, 200)]
    records = [run("a", "g", time, nodes=n, shuffle=s) for s, (time, n) in enumerate(copies)]
    records += [run("a", "h", time, shuffle=s) for s, time in enumerate((1, 11, 11))]
    results = results_of(records)
    (summary,), (spread,) = rows_of(results, "summary"), rows_of(results, "spread")
    assert (summary["runs"], summary["solved"], summary["PAR2"]) == ("2", "1", "11.0")
    assert (spread["in part"], float(spread["tree by shuffle worst"])) == ("1", 3)
    g, h = rows_of(results, "trees")
    assert (g["a Tree"], g["a Trees"], h["a Times"]) == ("200", "100 to 300", "1.00 to unsolved")


def test_a_failed_copy_is_listed_even_if_the_median_is_sound():
    records = [run("a", "g", repeat=r, status=s) for r, s in enumerate(["optimal"] * 2 + ["crash"])]
    assert [row["status"] for row in rows_of(results_of(records), "failures")] == ["crash"]


def test_a_figure_for_each_axis_that_varies():
    records = [
        run(
            "a",
            f"gnp-{n}-{p}-1",
            n * p * depth / 100,
            parameters={"depth": depth},
            graph={"hash": f"{n}{p}", "vertices": n, "edges": 9},
        )
        for n in (50, 100)
        for p in (0.25, 0.5)
        for depth in (1, 4, 40)
    ]
    figures = {f.name: f for f in build_figures(results_of(records), ["sweep-time"])}
    assert list(figures) == [
        f"kplex-sweep-time-{axis}" for axis in ("depth", "density", "vertices")
    ]
    (panel,) = figures["kplex-sweep-time-depth"].chart.panels
    assert [axis.tolist() for axis in panel.series["a"]] == [[1, 4, 40], [0.25, 1, 10]]
    assert all(figure.render("svg") for figure in figures.values())


def test_regress_guards_an_external_programs_trees_from_a_config(lab):
    mine = script("cat answer", nodes=r"nodes (\d+)", counters={"cuts": r"cuts (\S+)"})
    lab.configure({"mine": mine}, shuffles=1)
    lab.write("answer", "size 3 nodes 10 cuts 1,500")
    kplexbench("regress", "grid.toml", "--update")
    assert lab.lines("grid.tree-sizes.csv")[1] == "mine,kite,2,optimal,3,3,10,"
    kplexbench("regress", "grid.toml")
    assert kb.run("grid.toml").table("counters")["mine cuts"].tolist() == [1500]
    lab.write("answer", "size 3 nodes 12")
    assert "1.20" in kplexbench("regress", "grid.toml", status=1).stdout
    lab.write("answer", "size 2 nodes 12")
    assert "has a verified one" in kplexbench("regress", "grid.toml", "--update", status=1).stderr
