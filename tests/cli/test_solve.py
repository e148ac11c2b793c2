import json
import os
import pty
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

from kplexbench.api import solving
from kplexbench.catalog import published
from kplexbench.results import audit
from kplexbench.solvers.registry import find_solver
from tests.support.commands import kplexbench


def record_of(*arguments, **options):
    return json.loads(kplexbench("solve", *arguments, "--json", **options).stdout)


def fields_of(text):
    return {name: value.strip() for name, value in (x.split("  ", 1) for x in text.splitlines())}


@pytest.fixture
def people(tmp_path):
    """A triangle with a tail, whose labels need quoting."""
    path = tmp_path / "people.csv"
    path.write_text('source,target\n"Lee, Ann",Bo Li\nBo Li,Zoë\nZoë,"Lee, Ann"\nZoë,Al\n')
    return path


def test_the_answer_is_shown_beside_the_published_value():
    shown = fields_of(kplexbench("solve", "hamming6-4", "--k", 2).stdout)
    assert (shown["status"], shown["size"]) == ("optimal", "6")
    assert shown["published"].startswith("6 (")
    assert len(shown["vertices"].split(",")) == 6


def test_the_json_is_the_record(people):
    record = record_of(people, "--k", 1, "--seed", 7, "--cutoff", 9, "--threads", 1)
    expected = {"instance": "people", "problem": "kplex", "solver": "bitplex", "k": 1}
    expected |= {"seed": 7, "cutoff": 9, "status": "optimal", "size": 3, "upper_bound": 3}
    assert record.items() >= expected.items()
    assert sorted(record["vertices"]) == ["Bo Li", "Lee, Ann", "Zoë"]
    assert record["load_seconds"] > 0


def test_the_solver_implies_the_problem_and_threads_default_to_all_cores():
    record = record_of("-", "--k", 0, "--solver", "KD-Club", input="p edge 3 1\ne 1 3\n")
    assert (record["problem"], record["vertices"]) == ("defective", [1, 3])
    assert record["threads"] == len(os.sched_getaffinity(0))


def test_limits_give_results_not_errors():
    stopped = kplexbench("solve", "keller5", "--k", 3, "--cutoff", 0.05)
    shown = fields_of(stopped.stdout)
    bound = int(shown["upper bound"].split()[0])
    assert shown["status"] == "timeout"
    assert shown["upper bound"] == f"{bound} (gap {bound - int(shown['size'])})"
    assert record_of("keller4", "--k", 2, "--memory", "1K")["status"] == "memout"
    too_large = record_of("johnson8-2-4", "--k", 2, "--min-size", 6)
    assert too_large["status"] == "infeasible"


def test_local_search_stops_by_itself_unless_it_has_a_step_budget(monkeypatch):
    monkeypatch.setattr(solving, "OPEN_ENDED_CUTOFF", 0.01)
    question = ("keller4", "--k", 2, "--solver", "nukplex")
    assert record_of(*question)["cutoff"] == 0.01
    budgeted = record_of(*question, "--param", "steps=50")
    assert (budgeted["cutoff"], budgeted["parameters"]["steps"]) == (None, 50)


@pytest.mark.parametrize(
    ("size", "kind", "status"), [(7, "contradiction", 1), (5, "new record", 0)]
)
def test_a_departure_from_the_published_optimum_is_flagged(monkeypatch, size, kind, status):
    value = published.KnownValue("kplex", 2, size, size, ("A paper",), ("A paper",))
    monkeypatch.setattr(audit, "known_value", lambda *_: value)
    question = ("solve", "hamming6-4", "--k", 2)
    assert fields_of(kplexbench(*question, status=status).stdout)["note"].startswith(kind)
    result = kplexbench(*question, "--json", status=status)
    assert json.loads(result.stdout)["message"].startswith(kind)
    assert "A paper" in result.stderr


def test_a_wrong_answer_fails(monkeypatch):
    liar = replace(find_solver("kplex2"), search=lambda job: job.offer(range(9)) or {})
    monkeypatch.setattr(solving, "choose_solver", lambda *_: liar)
    assert record_of("hamming6-4", "--k", 2, status=1)["status"] == "wrong"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve keller4 --k 0", "k ≥ 1"),
        ("solve keller4 --k two", "--k"),
        ("solve keller4 --k 2 --solver relaxpub-kplx", "Did you mean relaxpub-kplex"),
        ("solve keller4 --k 2 --solver kdclub --problem kplex", "k-defective clique"),
        ("solve keler4 --k 2", "Did you mean keller4"),
        ("solve keller4 --k 2 --cutoff 0", "--cutoff"),
        ("solve keller4 --k 2 --cutoff nan", "cutoff"),
        ("solve keller4 --k 2 --threads 0", "--threads"),
        ("solve keller4 --k 2 --memory lots", "such as 8G"),
        ("solve keller4 --k 2 --min-size -1", "whole number"),
        ("solve keller4 --k 2 --solver nukplex --param steps", "NAME=VALUE"),
        ("solve keller4 --k 2 --solver nukplex --param step=5", "Did you mean steps"),
        ("verify keller4 --k 2 --vertices 1,172", "no vertex '172'"),
        ("verify keller4 --k 2 --vertices ,", "empty"),
        ("bound keller4 --k 2 --bound relaxpb", "Did you mean relaxpub"),
        ("bound keller4 --k 2 --bound pub,club", "one problem at a time"),
        ("bound hamming6-4 --k 1 --partial 1,2", "no k-plex"),
        ("solvers kplx", "Did you mean kplex"),
    ],
)
def test_bad_input_gets_a_short_error(arguments, cause):
    result = kplexbench(*arguments.split(), status=2)
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) <= 2
    assert not result.stdout


def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_so_far():
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "kplexbench", "solve", "keller5", "--k", "3"]
    with subprocess.Popen(
        [*command, "--cutoff", "60"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"nodes" not in shown:
            shown += os.read(screen, 1024)
        process.send_signal(signal.SIGINT)
        fields = fields_of(process.communicate()[0])
    os.close(screen)
    assert b"best" in shown
    assert b"upper bound" in shown
    assert process.returncode == 130
    assert fields["status"] == "timeout (interrupted)"
    kplexbench("verify", "keller5", "--k", 3, "--vertices", fields["vertices"])


def test_solving_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "kplexbench", "solve", "hamming6-4"]
    log = subprocess.run([*command, "--k", "2"], capture_output=True, check=True).stderr
    imported = {line.split()[-1] for line in log.decode().splitlines()}
    assert "numpy" in imported
    assert not imported & {"pandas", "matplotlib", "requests", "scipy"}


def test_verify_accepts_what_solve_prints(people):
    vertices = fields_of(kplexbench("solve", people, "--k", 1).stdout)["vertices"]
    assert "size 3" in kplexbench("verify", people, "--k", 1, "--vertices", vertices).stdout
    for written in ("1,16", "1, 16", "1 16", "[1, 16]"):
        kplexbench("verify", "hamming6-4", "--k", 1, "--vertices", written)


def test_verify_names_a_vertex_at_fault(people):
    everyone = ("verify", people, "--k", 2, "--vertices", 'Al,Zoë,Bo Li,"Lee, Ann"')
    assert "vertex Al misses 3" in kplexbench(*everyone, status=1).stdout
    kplexbench(*everyone, "--problem", "defective")
    twice = kplexbench("verify", people, "--k", 2, "--vertices", "Al,Al", status=1)
    assert "2 times" in twice.stdout


def test_bound_gives_the_values_of_the_relaxpub_papers_example(tmp_path):
    edges = "1-6 1-7 2-4 2-5 3-4 3-5 3-8 6-7 9-10 9-11 10-11 1-9 3-9 6-9 8-9 1-10 2-10 6-10 7-10"
    path = tmp_path / "figure.txt"
    path.write_text(f"{edges} 1-11 2-11 3-11 7-11".replace(" ", "\n").replace("-", " "))
    question = ("bound", path, "--k", 4, "--partial", "9,10,11")
    values = json.loads(kplexbench(*question, "--json").stdout)
    assert values.items() >= {"gcb": 11, "tisub": 9, "relaxgcb": 6, "relaxpub": 6}.items()
    assert "club" not in values
    assert kplexbench(*question, "--bound", "PUB,GCB").stdout == "pub  10\ngcb  11\n"


def test_a_bound_implies_its_problem_and_takes_any_k(people):
    assert kplexbench("bound", people, "--k", 0, "--bound", "club").stdout == "club  3\n"
    assert kplexbench("bound", people, "--k", 10**30, "--bound", "pub").stdout == "pub  4\n"


def test_solvers_are_listed_and_described():
    listed = {
        solver["name"]: solver for solver in json.loads(kplexbench("solvers", "--json").stdout)
    }
    assert (listed["kdclub"]["problem"], listed["kdclub"]["exact"]) == ("defective", True)
    assert all(solver["source"] for solver in listed.values())
    assert len(kplexbench("solvers").stdout.splitlines()) == len(listed) + 1
    assert "steps" in kplexbench("solvers", "Nukplex").stdout
