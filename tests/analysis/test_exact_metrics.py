import math

import pytest

from kplexbench.analysis.caveats import caveats
from kplexbench.analysis.figures import build_figures
from tests.support.results import by_solver, results_of, rows_of, run


def only_panel(results, kind):
    (figure,) = build_figures(results, [kind])
    (panel,) = figure.chart.panels
    return panel


def points(curve):
    return list(zip(*curve, strict=True))


def test_an_answer_after_the_cutoff_is_not_solved():
    results = results_of([run("a", "g1", 2), run("a", "g2", 9), run("a", "g3", 10.4)])
    (row,) = rows_of(results, "summary")
    assert (row["solved"], row["timeout"]) == ("2", "1")
    assert float(row["PAR2"]) == pytest.approx(31 / 3)
    assert float(row["geomean"]) == pytest.approx((3 * 10 * 11) ** (1 / 3) - 1)


def test_every_view_counts_a_quick_failure_as_unsolved():
    endings = [(1, "optimal"), (4, "optimal"), (0.1, "crash"), (0.2, "wrong")]
    results = results_of([run("a", f"g{n}", *ending) for n, ending in enumerate(endings)])
    (summary,) = rows_of(results, "summary")
    assert (summary["solved"], summary["failed"], float(summary["PAR2"])) == ("2", "2", 11.25)
    assert rows_of(results, "solved")[0]["total"] == "2"
    assert points(only_panel(results, "solved-vs-time").series["a"]) == [(1, 1), (4, 2)]
    assert only_panel(results, "solved-vs-k").series["a"] == [2]


def test_a_profile_keeps_an_instance_on_which_only_one_solver_fails():
    times = {"a": (1, 4, None), "b": (2, None, 3)}
    records = [
        run(solver, f"g{n}", time or 0.1, "optimal" if time else "crash")
        for solver in times
        for n, time in enumerate(times[solver])
    ]
    series = only_panel(results_of(records), "profile").series
    assert points(series["a"]) == [(1, 2 / 3)]
    assert points(series["b"]) == [(1, 1 / 3), (2, 2 / 3)]


def test_a_missing_run_is_stated_and_is_no_timeout():
    results = results_of([run("a", "g1"), run("a", "g2"), run("b", "g1")])
    rows = by_solver(rows_of(results, "summary"))
    assert [rows["b"][key] for key in ("runs", "solved", "timeout", "missing")] == list("1101")
    assert rows["a"]["runs"] == "1"
    assert "Missing runs: b 1" in caveats(results)[0]


def test_solvers_without_a_common_run_are_summarised_apart():
    results = results_of([run("a", "g1"), run("b", "g1"), run("c", "g2")])
    assert [comparison.solvers for comparison in results.exact_comparisons] == [["a", "b"], ["c"]]
    assert "separate groups" in caveats(results)[0]


def test_a_small_trial_does_not_shrink_a_large_experiment():
    records = [run(solver, f"g{n}") for solver in "ab" for n in range(5)] + [run("trial", "g0")]
    rows = rows_of(results_of(records), "summary")
    runs = [(row["group"], row["solver"], row["runs"]) for row in rows if row["timeout"]]
    assert runs == [
        *(("1", solver, "5") for solver in ("a", "b")),
        *(("2", solver, "1") for solver in ("a", "b", "trial")),
    ]


def test_a_portfolio_and_the_virtual_best_take_their_fastest_member():
    times = {"a": (1, 11), "b": (5, 3), "c": (0.5, 8)}
    records = [run(solver, f"g{n}", t) for solver in times for n, t in enumerate(times[solver])]
    rows = by_solver(rows_of(results_of(records, portfolios={"pair": ["a", "b"]}), "summary"))
    assert (float(rows["pair"]["PAR2"]), float(rows["virtual best"]["PAR2"])) == (2, 1.75)


def test_a_speedup_is_a_geometric_mean_over_runs_that_both_solve():
    records = [run("relaxpub-kplex", f"g{n}", 1) for n in range(5)]
    records += [run("kplex", f"g{n}", time) for n, time in enumerate((2, 4, 4, 8, 11))]
    (row,) = rows_of(results_of(records), "speedups")
    assert [row[key] for key in ("baseline", "both", "gained", "lost")] == ["kplex", "4", "1", "0"]
    assert float(row["speed-up"]) == pytest.approx(4) == float(row["tree ratio"])
    assert 2 < float(row["low"]) < 4 < float(row["high"]) < 8


def test_many_seeds_on_one_graph_give_no_interval():
    records = [run(s, "g", t, seed=seed) for s, t in (("a", 1), ("b", 2)) for seed in range(20)]
    (row,) = rows_of(results_of(records, baseline="b"), "speedups")
    assert (float(row["speed-up"]), row["low"]) == (pytest.approx(2), "")


def test_a_shorter_cutoff_earns_no_smaller_penalty():
    records = [run("a", "g", 1.1, "timeout", cutoff=1), run("b", "g", 10.1, "timeout")]
    results = results_of(records)
    assert {row["PAR2"] for row in rows_of(results, "summary")} == {"20.0"}
    assert "cutoff=1 " in caveats(results)[0]


def test_a_raised_cutoff_needs_no_warning_for_runs_that_had_finished():
    records = [run("a", "g", 0.5, cutoff=1), run("b", "g", 10.1, "timeout")]
    assert caveats(results_of(records)) == []


def test_a_scatter_plot_keeps_unsolved_runs_for_its_edge():
    records = [run("a", "g1", 1), run("b", "g1", 11), run("a", "g2", 2), run("b", "g2", 3)]
    results = results_of(records, baseline="b")
    times, trees = (only_panel(results, f"scatter-{what}") for what in ("time", "tree"))
    assert (list(times.x), list(times.y)) == ([math.inf, 3], [1, 2])
    assert list(trees.x) == [math.inf, 3000]
