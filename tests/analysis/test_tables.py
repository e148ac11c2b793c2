import json
import subprocess

import pytest

from kplexbench.analysis.tables import KINDS, build_tables
from kplexbench.analysis.tables.formats import FORMATS
from tests.support.commands import invoke
from tests.support.results import (
    HOSTILE_NAMES,
    exact_grid,
    heuristic_grid,
    needs_program,
    read_csv,
    results_of,
    rows_of,
    run,
    store,
)

KELLER4 = {"hash": "k4", "vertices": 171, "edges": 9435}  # its maximum 2-plex has 15 vertices


@pytest.fixture(scope="module")
def hostile_tables():
    records = exact_grid(HOSTILE_NAMES, HOSTILE_NAMES, ks=[2], sets=HOSTILE_NAMES[:1])
    records += heuristic_grid([f"{name}!" for name in HOSTILE_NAMES[:2]], HOSTILE_NAMES, seeds=[1])
    records[0].status, records[0].message = "wrong", HOSTILE_NAMES[2]
    return build_tables([results_of(records)], KINDS)


def test_the_runs_csv_has_one_row_per_run_with_the_record_fields(tmp_path):
    records = [run("a", "g", 1.23456789, vertices=[3, "x"]), run("b", "g", problem="defective")]
    output = invoke("table", store(tmp_path, records), "--kind", "runs", "--format", "csv").stdout
    first, second = read_csv(output)
    fields = "instance problem solver k seed cutoff status size vertices upper_bound nodes seconds"
    assert {*fields.split(), "cpu_seconds", "load_seconds", "peak_memory", "stats"} <= set(first)
    assert (first["seconds"], first["nodes"]) == ("1.23456789", "1234")
    assert (json.loads(first["vertices"]), second["problem"]) == ([3, "x"], "defective")


def test_the_best_tree_and_time_of_each_host_are_bold():
    times = {"relaxpub-maplex": 5, "maplex": 11, "relaxpub-kplex": 2, "kplex": 1}
    records = [run(solver, "g", time) for solver, time in times.items()]
    records[2].nodes, records[2].stats = 7, {"percent": 79.84}
    records[3].stats = {"percent": 0.0}
    lines = FORMATS["markdown"](build_tables([results_of(records)], ["trees"])).splitlines()
    assert (
        "| 2 | g | **5,000** | **5.00** | – | – | **7** | 2.00 | 79.8% | 1,000 | **1.00** |"
        in lines
    )


def test_the_gap_is_degeneracy_plus_k_minus_the_optimum():
    records = [run("kplex", "g", k=5, size=40, stats={"degeneracy": 53, "branching_factor": 1.9})]
    records.append(run("kplex", "g", 11, "timeout", k=10, size=50, upper_bound=60))
    solved, open_case = rows_of(results_of(records), "gaps")
    assert (solved["ω"], solved["gap"], solved["kplex γ"]) == ("40", "18", "1.9")
    assert (open_case["d"], open_case["ω"], open_case["gap"]) == ("53", "[50, 60]", "")


def test_published_optima_and_trees_stand_beside_ours():
    results = results_of([run("relaxpub-kplex", "keller4", size=15, graph=KELLER4, nodes=964_500)])
    (optimum,), (tree,) = rows_of(results, "published-optima"), rows_of(results, "published-trees")
    assert (optimum["optimum published"], optimum["verdict"]) == ("15", "same size")
    assert (tree["tree published"], float(tree["tree ratio"])) == ("1929000", 0.5)


@pytest.mark.parametrize("form", ["text", "csv", "markdown", "latex"])
def test_a_contradiction_of_a_known_value_is_flagged_in_every_format(tmp_path, form):
    store(tmp_path, [run("a", "keller4", size=14, graph=KELLER4)])
    result = invoke("table", tmp_path, "--kind", "runs", "--format", form)
    assert "contradiction" in result.stdout
    assert "contradiction" in result.stderr


def test_solvers_that_disagree_come_first_even_if_filtered_out(tmp_path):
    store(tmp_path, [run("right", "g", size=10), run("early", "g", size=9)])
    output = invoke("table", tmp_path, "--solver", "right").stdout
    assert output.startswith("Flagged answers")
    assert "early" in output.partition("Summary")[0]


def test_a_disagreement_without_a_witness_flags_both_sides():
    records = [
        run(solver, "g", size=size, verified=False, external=True)
        for solver, size in (("a", 9), ("b", 8))
    ]
    flags = list(results_of(records).flagged["flag"])
    assert flags == ["disagreement: a reports size 9, but b rules out sizes above 8"] * 2


def test_names_are_inert_in_csv_markdown_and_text(hostile_tables):
    solvers = {row["solver"] for row in read_csv(FORMATS["csv"](hostile_tables[1:2]))}
    assert {"'=1+1", "<b>", "a_b$c^{"} <= solvers
    markdown = FORMATS["markdown"](hostile_tables[1:2])
    rows = [line.replace("\\\\", "").replace("\\|", "") for line in markdown.splitlines()]
    assert len({row.count("|") for row in rows if row.startswith("|")}) == 1
    assert "<" not in markdown
    assert "\x1b[31m" not in FORMATS["text"](hostile_tables)


@needs_program("pdflatex")
@needs_program("pdftotext")
def test_latex_compiles_with_booktabs_alone_and_keeps_names(hostile_tables, tmp_path):
    solvers = [f"solver-{number}" for number in range(30)]
    large = results_of(exact_grid(solvers, [f"graph-{number}" for number in range(60)]))
    latex = FORMATS["latex"]([*hostile_tables, *build_tables([large], ["trees", "summary"])])
    preamble = "\\documentclass[twocolumn]{article}\\usepackage{booktabs}"
    (tmp_path / "paper.tex").write_text(f"{preamble}\\begin{{document}}\n{latex}\\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    assert b"Float too large" not in log
    text = subprocess.check_output(["pdftotext", "paper.pdf", "-"], cwd=tmp_path, text=True)
    assert all(name in text for name in ("<b>", "=1+1", "graph-59", "solver-29"))


@pytest.mark.parametrize("command", ["table", "plot", "report"])
def test_an_empty_directory_gets_a_clear_message(tmp_path, command):
    result = invoke(command, tmp_path)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "holds no results" in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_directory_of_result_directories_points_to_them(tmp_path):
    inner = store(tmp_path / "demo", [run("a", "g")])
    assert f"Did you mean {inner}?" in invoke("table", tmp_path).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--kind", "sumary"], "Did you mean summary"),
        (["--kind", "quality"], "needs a heuristic"),
        (["--kind", "paper"], "no config"),
        (["--kind", "all", "--format", "csv"], "one kind"),
        (["--cutoff", "-1"], "--cutoff"),
        (["--k", "two"], "--k"),
        (["--portfolio", "a"], "NAME=SOLVER"),
    ],
)
def test_bad_usage_says_why(tmp_path, arguments, message):
    result = invoke("table", store(tmp_path, [run("a", "g")]), *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
