import math

from kplexbench.analysis.caveats import caveats
from kplexbench.analysis.figures import build_figures
from tests.support.results import by_solver, heuristic_run, results_of, rows_of, run

SIZES = {
    "nukplex": {"g1": (12, 12), "g2": (9, 8), "g3": (5, 5)},
    "kls": {"g1": (12, 10), "g2": (8, 8), "g3": (6, 4)},
}
RECORDS = [
    heuristic_run(solver, instance, [(0.5, 3), (2.0 * seed, size)], seed=seed)
    for solver, instances in SIZES.items()
    for instance, sizes in instances.items()
    for seed, size in enumerate(sizes, 1)
]


def test_sizes_are_the_best_and_the_mean_over_the_seeds():
    first = rows_of(results_of(RECORDS), "sizes")[0]
    assert [float(first[f"kls {name}"]) for name in ("Best", "Mean", "To best")] == [12, 11, 3]


def test_max_and_avg_count_ties_for_each_solver_with_exact_ones_alongside():
    exact = [run("kplex", g, 11, "timeout", size=s) for g, s in (("g1", 7), ("g2", 10), ("g3", 6))]
    rows = by_solver(rows_of(results_of(RECORDS + exact), "quality"))
    counts = {solver: (row["#max"], row["#avg"]) for solver, row in rows.items()}
    assert counts == {"nukplex": ("1", "3"), "kls": ("2", "1"), "kplex": ("2", "")}


def test_wins_compare_best_sizes_and_then_means():
    (row,) = rows_of(results_of(RECORDS), "wins")
    counts = [row[f"{size} #{how}"] for size in ("best", "mean") for how in ("better", "worse")]
    assert (row["baseline"], counts) == ("nukplex", ["1", "1", "1", "0"])


def test_an_extra_seed_gives_a_heuristic_no_advantage():
    results = results_of([*RECORDS, heuristic_run("kls", "g2", [(1, 30)], seed=3)])
    assert results.heuristic_comparisons[0].best.loc[("g2", 2), "kls"] == 8
    assert "without 1 run" in caveats(results)[0]


def test_a_wrong_answer_has_no_size():
    liar = [run("liar", g, 1, "wrong", exact=False, size=99) for g in ("g1", "g2", "g3")]
    assert by_solver(rows_of(results_of(RECORDS + liar), "quality"))["liar"]["#max"] == "0"


def test_the_time_to_a_target_includes_the_seeds_that_miss_it():
    times = results_of(RECORDS).heuristic_comparisons[0].times_to_target()
    assert list(times["nukplex"]) == [3, 12, math.inf]
    assert list(times["kls"]) == [12, math.inf, 12]


def test_a_lower_cutoff_gives_the_size_that_a_run_had_by_then():
    runs = results_of(RECORDS, cutoff=3, solvers=["nukplex"], instances=["g2"]).runs
    assert sorted(zip(runs["seed"], runs["size"], strict=True)) == [(1, 9), (2, 3)]
    assert set(runs["status"]) == {"feasible"}


def test_size_against_time_is_the_mean_over_the_seeds():
    results = results_of(RECORDS, instances=["g1"])
    times, sizes = list(build_figures(results, ["size-vs-time"]))[-1].chart.panels[0].series["kls"]
    assert 0.5 <= times[0] < 0.55
    assert [sizes[times <= moment][-1] for moment in (1, 3, 10)] == [3, 7.5, 11]
