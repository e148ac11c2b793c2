from dataclasses import replace

import pytest

from kplexbench import resources
from kplexbench.api import regression
from kplexbench.experiments.regression import read_baseline, write_baseline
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
    monkeypatch.setattr(regression, "find_solver", lambda _: changed)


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


@pytest.mark.parametrize("beside", [None, "kplex"])
def test_a_false_proof_never_enters_the_baseline(check, monkeypatch, tmp_path, beside):
    if beside:
        check(beside, "--update")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    swap_search(monkeypatch, "kplex2", find_solver("lb1").search)  # a heuristic, taken for exact
    refusal = check("kplex2", "--update", status=1).stderr
    assert "has a verified one of size" in refusal
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_false_proof_that_is_in_the_baseline_fails_the_check_until_it_is_redone(check, tmp_path):
    check("kplex,root-pub", "--update")
    rows = read_baseline(tmp_path / "baseline.csv")
    case, row = next(iter(rows.items()))
    rows[case] = row._replace(size=row.size - 1, upper_bound=row.size - 1)
    write_baseline(tmp_path / "baseline.csv", rows)
    assert f"kplex on {case.graph}, k = {case.k}" in check("root-pub", status=1).stderr
    check("kplex", "--update")
    check("root-pub")


def test_an_installed_package_is_never_written_to(monkeypatch, tmp_path):
    packaged = tmp_path / "_data/results/tree-sizes.csv"
    write_baseline(packaged, {})
    before = packaged.read_bytes()
    monkeypatch.setattr(resources, "_PACKAGE", tmp_path)
    assert "--baseline" in kplexbench("regress", "--solver", "lb1", "--update", status=2).stderr
    assert packaged.read_bytes() == before


def test_a_missing_or_damaged_baseline_is_bad_input(check, tmp_path):
    assert "--update" in check("root-pub", status=2).stderr
    (tmp_path / "baseline.csv").write_text("solver\n<<<<<<< HEAD\n")
    assert "line 2" in check("root-pub", status=2).stderr


def test_every_solver_is_in_the_committed_baseline():
    baseline = read_baseline(data_path("results/tree-sizes.csv"))
    names = {case.solver for case in baseline if not case.solver.startswith("enumerate ")}
    missing = {solver.name for solver in all_solvers()} ^ names
    assert not missing, f"run `kplexbench regress --update --solver {','.join(sorted(missing))}`"
