"""What keeps an exhibit from misleading: its direction, its omissions, its flags and its tests."""

import numpy as np
import pytest
from scipy import stats

from kplexbench import KplexbenchWarning, open_results
from kplexbench.analysis.figures import build_figures
from tests.support.commands import invoke
from tests.support.results import by_solver, exact_grid, results_of, rows_of, run, store

GRAPHS = [f"g{number}" for number in range(12)]


def with_bound(host):
    return {"title": f"Mine-{host}", "kind": "exact", "host": host, "bound": "mine", "tree": host}


@pytest.fixture
def study(tmp_path):
    """A bound of the user's in two hosts, beside some of RelaxPUB's solvers."""
    rivals = [f"{bound}{h}" for h in ("kplex", "maplex") for bound in ("", "relaxpub-", "norules-")]
    records = exact_grid(rivals, GRAPHS[:4])
    for host in ("kplex", "maplex"):
        records += exact_grid([f"mine-{host}"], GRAPHS[:4], description=with_bound(host))
    return store(tmp_path, records)


def test_a_bound_of_ours_meets_relaxpub_and_the_original_in_each_host(study):
    table = open_results(study).table("speedups", ours="mine")
    assert sorted(zip(table["solver"], table["baseline"], strict=True)) == sorted(
        (f"mine-{host}", rival)
        for host in ("kplex", "maplex")
        for rival in (host, f"relaxpub-{host}")
    )
    text = invoke("table", study, "--kind", "paper", "--ours", "mine", "--format", "latex").stdout
    assert "Mine-kplex" in text and "Norules" not in text


def test_a_solver_of_ours_meets_the_best_other():
    results = results_of(exact_grid(["a", "b", "c"], GRAPHS), ours="c")
    assert [(row["solver"], row["baseline"]) for row in rows_of(results, "speedups")] == [
        ("c", "a")
    ]


def test_a_papers_exhibits_say_whom_they_leave_out_and_what_they_lack(study):
    warnings = invoke("plot", study, "--kind", "paper", "--exhibits", "relaxpub").stderr
    assert "shows mine-" in warnings and "--ours mine" in warnings
    assert "kplext" in warnings


@pytest.mark.parametrize("seconds", [0.5, 2.0])
def test_the_direction_of_a_speed_up_does_not_depend_on_the_winner(seconds):
    records = [
        run(*pair) for g in GRAPHS for pair in (("kplex", g), ("relaxpub-kplex", g, seconds))
    ]
    (row,) = rows_of(results_of(records), "speedups")
    assert (row["solver"], row["baseline"]) == ("relaxpub-kplex", "kplex")
    assert float(row["speed-up"]) == pytest.approx(1 / seconds)


def test_trees_of_different_hosts_are_neither_divided_nor_plotted():
    results = results_of(exact_grid(["kplex", "maplex"], GRAPHS))
    assert [row["tree ratio"] for row in rows_of(results, "speedups")] == [""]
    assert not list(build_figures(results, ["scatter-tree"]))


def test_starved_runs_are_marked_however_short_and_cpu_time_is_on_offer(tmp_path):
    records = [run("a", g, 0.02, cpu_seconds=0.02) for g in GRAPHS]
    records += [run("b", g, 0.04, cpu_seconds=0.01) for g in GRAPHS]
    results = open_results(store(tmp_path, records))
    with pytest.warns(KplexbenchWarning, match="12 of 24 runs starved"):
        flags = results.table("summary").set_index("solver")["flags"]
        assert (flags["a"], flags["b"]) == ("", "starved: 12")
        assert "starved" in results.table("speedups", format="latex")
        assert results.table("speedups", baseline="a")["speed-up"][0] == pytest.approx(0.5)
    assert results.table("speedups", baseline="a", time="cpu")["speed-up"][0] == pytest.approx(2)


def test_a_summary_csv_carries_a_wrong_answer():
    records = [run("a", "g"), run("b", "g", size=9)]
    rows = by_solver(rows_of(results_of(records), "summary"))
    assert rows["b"]["flags"] == "wrong: 1"


def test_tests_and_intervals_are_scipys():
    random = np.random.default_rng(5)
    graphs = [f"g{number}" for number in range(40)]
    logs = {name: random.normal(shift, 0.4, len(graphs)) for name, shift in (("x", 0.2), ("y", 0))}
    described = {"kind": "exact", "title": "", "tree": "one"}
    records = [run("base", g, nodes=10**6, description=described) for g in graphs]
    records += [
        run(name, g, np.exp(-log), nodes=int(1e6 * np.exp(-2 * log)), description=described)
        for name, own in logs.items()
        for g, log in zip(graphs, own, strict=True)
    ]
    rows = by_solver(rows_of(results_of(records, baseline="base"), "speedups"))
    p = {name: stats.wilcoxon(own).pvalue for name, own in logs.items()}
    assert p["x"] < p["y"] / 2
    for name, correction in ("x", 2), ("y", 1):
        assert float(rows[name]["p"]) == pytest.approx(p[name])
        assert float(rows[name]["p holm"]) == pytest.approx(correction * p[name])
        interval = stats.bootstrap([logs[name]], np.mean, method="percentile", random_state=1)
        for prefix, power in ("", 1), ("tree ", 2):
            ours = [float(rows[name][prefix + end]) for end in ("low", "high")]
            theirs = np.exp(power * np.array(interval.confidence_interval))
            assert ours == pytest.approx(theirs, rel=0.02 * power)


@pytest.mark.parametrize("limit", ["nan", "-1", "0"])
def test_a_slowdown_that_no_run_could_exceed_or_meet_is_refused(study, limit):
    assert invoke("compare", study, study, "--max-slowdown", limit).exit_code == 2


@pytest.mark.parametrize("width", [60, 100])
def test_text_tables_fit_the_terminal(study, width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    lines = invoke("table", study, "--kind", "summary,speedups,trees,solved").stdout.splitlines()
    assert width - 20 < max(map(len, lines)) <= width
