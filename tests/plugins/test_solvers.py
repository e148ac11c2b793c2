"""Solvers in Python: verified, and stopped whatever they do."""

import pytest

import kplexbench as kb
from tests.support.campaigns import is_alive
from tests.support.plugins import solver

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def answer(lab, text, **options):
    return kb.solve("kite.edges", 1, solver="mine", plugin=lab.write("mine.py", text), **options)


@pytest.mark.parametrize(
    ("body", "exact", "status", "cause"),
    [
        ("return [0, 1]", False, "feasible", ""),
        ("return graph.neighbours_of(0).tolist() + [0]", True, "optimal", ""),
        ("return [0, 4]", False, "wrong", "misses 2 members"),
        ("return [0, 0]", False, "wrong", "2 times"),
        ("return [-1]", False, "wrong", "run from 0 to 4"),
        ("return [0] * 999", False, "wrong", "999 vertices"),
        ("return 3", False, "crash", "a list of vertex indices"),
        ("raise KeyError('mine')", False, "crash", 'mine.py", line 4'),
        ("exit(0)", False, "crash", "SystemExit"),
        ("os.abort()", False, "crash", "signal 6"),
        ("raise MemoryError", False, "memout", "out of memory"),
    ],
)
def test_its_answer_is_verified(lab, body, exact, status, cause):
    record = answer(lab, solver(body, exact=exact))
    assert (record.status, cause in record.message) == (status, True)


def test_it_gets_the_runs_settings_and_keeps_counters(lab):
    body = "counters.update(nodes=seed, left=cutoff, depth=depth); return [2]"
    text = solver(body, "seed, cutoff, counters, depth=1", counters=["unused"])
    record = answer(lab, text, seed=7, cutoff=100, param={"depth": "3"})
    assert (record.vertices, record.nodes) == ([30], 7)
    assert record.stats == {"unused": 0, "left": 95, "depth": 3}


def test_the_cutoff_holds_for_one_that_never_returns_and_keeps_what_it_yielded(lab):
    body = "yield [0, 1]; os.system('sleep 300 & echo $! >> pids; wait')"
    record = answer(lab, solver(body, exact=True), cutoff=1)
    assert (record.status, record.vertices) == ("timeout", [10, 20])
    assert not is_alive(lab.pids()[0])


def test_a_grid_stops_it_too_and_refutes_its_false_proof(lab):
    lab.write("mine.py", solver("time.sleep(300 * (seed - 1)); return [0]", "seed", exact=True))
    lab.configure({}, plugins="mine.py", solver="mine,kplex", seeds="1-2", cutoff=1)
    assert lab.run("--jobs", 2).exit_code == 1
    assert [record.status for record in lab.records()] == ["optimal", "optimal", "wrong", "timeout"]
