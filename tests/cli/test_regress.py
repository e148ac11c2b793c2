from dataclasses import replace

import pytest

from kplexbench.cli import regress
from kplexbench.experiments.regression import read_baseline
from kplexbench.resources import data_path
from kplexbench.solvers.registry import all_solvers, find_solver
from tests.support.commands import kplexbench


@pytest.fixture
def check(tmp_path):
    def run(solvers, *options, status=0):
        baseline = tmp_path / "baseline.csv"
        return kplexbench(
            "regress", "--solver", solvers, "--baseline", baseline, *options, status=status
        )

    return run


def swap_search(monkeypatch, name, search):
    changed = replace(find_solver(name), search=search)
    monkeypatch.setattr(regress, "find_solver", lambda _: changed)


def test_a_weakened_bound_trips_it_until_the_baseline_is_updated(check, monkeypatch):
    check("relaxpub-kplex", "--update")
    assert "Nothing moved" in check("relaxpub-kplex").stdout
    swap_search(monkeypatch, "relaxpub-kplex", find_solver("norules-kplex").search)
    header, *moves = check("relaxpub-kplex", status=1).stdout.splitlines()
    assert "nodes before" in header
    assert moves
    assert all(line.startswith("relaxpub-kplex") for line in moves)
    check("relaxpub-kplex", "--update")
    check("relaxpub-kplex")


def test_another_trajectory_of_a_local_search_trips_it(check, monkeypatch):
    check("nukplex", "--update")
    swap_search(monkeypatch, "nukplex", find_solver("nukp1").search)
    assert "solution" in check("nukplex", status=1).stdout


def test_updating_one_solver_keeps_the_others(check):
    check("root-pub", "--update")
    assert "not in the baseline" in check("root-gcb", status=1).stdout
    check("root-gcb", "--update")
    check("root-pub,root-gcb")


def test_a_wrong_answer_never_enters_the_baseline(check, monkeypatch, tmp_path):
    swap_search(monkeypatch, "kplex2", lambda job: job.offer(range(20)) or {})
    assert "kplex2" in check("kplex2", "--update", status=1).stderr
    assert not list(tmp_path.iterdir())


def test_a_missing_or_damaged_baseline_is_bad_input(check, tmp_path):
    assert "--update" in check("root-pub", status=2).stderr
    (tmp_path / "baseline.csv").write_text("solver\n<<<<<<< HEAD\n")
    assert "line 2" in check("root-pub", status=2).stderr


def test_every_solver_is_in_the_committed_baseline():
    baseline = read_baseline(data_path("results/tree-sizes.csv"))
    missing = {solver.name for solver in all_solvers()} ^ {case.solver for case in baseline}
    assert not missing, f"run `kplexbench regress --update --solver {','.join(sorted(missing))}`"
