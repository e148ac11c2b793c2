"""Real processes that misbehave, and real runners that are killed."""

import os
import random
import resource
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from kplexbench.experiments.runner import process_tree
from kplexbench.experiments.runner.capped_output import CappedOutput
from kplexbench.experiments.runner.leases import Leases
from kplexbench.graphs.io.writing import write_graph
from kplexbench.results.identity import identity_of
from tests.support.campaigns import is_alive, python, record_of, script, wait_until
from tests.support.graphs import random_graph

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="process trees need /proc")

# Three processes that ignore SIGTERM, one of them an orphan in a session of its own.
STUBBORN = """
trap '' TERM INT HUP
(setsid sh -c 'echo $$ >> pids; exec sleep 300' &)
sleep 300 & echo $! >> pids
echo $$ >> pids
until [ $(wc -l < pids) -ge 3 ]; do sleep 0.01; done
"""
HOLD = "import os, time; {}; time.sleep({}); print('size 3')"


def solver_under(runner):
    """The pid of the built-in solver that a runner's only worker has forked."""

    def children(parent):
        everyone = (process_tree.inspect(int(path.name)) for path in Path("/proc").glob("[0-9]*"))
        return [process.pid for process in everyone if process and process.parent == parent]

    def found():
        return [child for worker in children(runner.pid) for child in children(worker)]

    wait_until(found, pause=0.05)
    return found()[0]


def test_a_tree_that_ignores_sigterm_is_killed_at_the_cutoff(lab):
    lab.configure({"mine": STUBBORN + "wait"}, cutoff=2)
    assert lab.run().exit_code == 0
    assert lab.records()[0].status == "timeout"
    assert not any(map(is_alive, lab.pids(3)))


def test_what_a_solver_leaves_behind_ends_with_its_run(lab):
    alone = "for p in $(cat pids); do kill -0 $p && exit; done; echo size 3"
    lab.configure({"first": STUBBORN + "echo size 3", "second": alone})
    lab.run()
    assert [record.status for record in lab.records()] == ["optimal", "optimal"]


def test_an_answer_to_sigterm_is_not_solved(lab):
    lab.configure({"mine": "trap 'echo size 3; exit' TERM; sleep 300 & wait"}, cutoff=0.7)
    result = lab.run()
    assert [(record.status, record.size) for record in lab.records()] == [("timeout", 3)]
    assert "CPU time fell well short" in result.stderr


def test_a_crash_keeps_the_end_of_its_output_and_the_grid_goes_on(lab):
    crashing = "seq 100000; echo size 3; echo last words >&2; kill -SEGV $$"
    lab.configure({"crashing": crashing, "silent": "true", "sound": "echo size 3"})
    result = lab.run()
    crash, silent, sound = lab.records()
    assert (result.exit_code, crash.status, silent.status) == (1, "crash", "crash")
    assert sound.status == "optimal"
    assert f"results/{crash.log}" in result.stdout
    log = (lab.results / crash.log).read_text()
    assert ("last words" in log, "signal 11" in log, len(log) < 20_000) == (True, True, True)


def test_the_memory_limit_is_on_the_whole_tree_and_counts_shared_pages_once(lab):
    fill, fork = "held = b'x' * (40 << 20)", "os.fork(); os.fork()"
    solvers = {
        "greedy": python(HOLD.format("held = b'x' * (200 << 20)", 0)),
        "many": python(HOLD.format(f"{fork}; {fill}", 50)),
        "sharing": python(HOLD.format(f"{fill}; {fork}", 0.3)),
    }
    lab.configure(solvers, memory="110M")
    assert lab.run().exit_code == 0
    assert [record.status for record in lab.records()] == ["memout", "memout", "optimal"]
    assert "0 to do" in lab.run().stderr
    lab.run("--solver", "greedy", "--memory", "1G")
    greedy = lab.by_solver()["greedy"]
    assert (greedy.status, 200 << 20 < greedy.peak_memory < 250 << 20) == ("optimal", True)


def test_cpu_time_is_that_of_the_whole_tree(lab):
    burn = "import time\nwhile time.process_time() < 0.2: pass"
    orphan = f"({sys.executable} -ISc '{burn}' && touch burnt) & "
    lab.configure({"mine": orphan + "until [ -e burnt ]; do sleep 0.05; done; echo size 3"})
    lab.run()
    assert lab.records()[0].cpu_seconds >= 0.2


def test_endless_output_is_capped_and_an_answer_at_either_end_is_found(lab):
    flood = "yes | head -c 20000000"
    solvers = {
        "early": f"echo size 3; {flood}",
        "endless": script("yes", cutoff=0.3),
        "late": f"{flood}; echo size 3",
    }
    lab.configure(solvers)
    lab.run()
    assert [record.status for record in lab.records()] == ["optimal", "timeout", "optimal"]
    output = CappedOutput()
    for _ in range(1000):
        output.add(b"size 12345\n" * 6000)
    assert len(output.text()) < 5 << 20
    assert set(output.text().splitlines()) == {"size 12345", "[... output left out ...]"}


@pytest.mark.skipif(len(getattr(os, "sched_getaffinity", lambda _: [])(0)) < 2, reason="one core")
@pytest.mark.parametrize("runners", [[2], [1, 1]])
def test_runs_are_pinned_to_distinct_cores_even_across_runners(lab, runners):
    lab.configure({"mine": "echo $$ >> pids; sleep 300"}, seeds="1-2")
    # Locks of their own keep these runners apart from those of other tests.
    program = (
        "from kplexbench import cli; from kplexbench.experiments.runner import pinning\n"
        f"pinning._LOCK_NAME += '-{os.getpid()}'; cli.main()"
    )
    for number, jobs in enumerate(runners):
        private = lab.write(f"tmp{number}/empty", "").parent
        lab.start("--jobs", jobs, program=program, env=os.environ | {"TMPDIR": str(private)})
    first, second = map(os.sched_getaffinity, lab.pids(2))
    assert (len(first), len(second), first & second) == (1, 1, set())


@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_an_interrupted_run_leaves_no_result_and_no_process(lab, number, code):
    lab.configure(
        {"done": "echo size 3", "mine": f"[ -e pids ] && echo size 3 && exit\n{STUBBORN}wait"}
    )
    runner = lab.start(
        start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    pids = lab.pids(3)
    os.killpg(runner.pid, number)
    assert "Traceback" not in runner.communicate()[1]
    assert runner.returncode == code
    assert not any(map(is_alive, pids))
    before = lab.files()
    assert list(lab.by_solver()) == ["done"]
    assert lab.run().exit_code == 0
    assert before.items() < lab.files().items()


def test_a_scheduler_that_signals_the_solver_first_causes_no_crash_record(lab):
    lab.configure({"mine": "echo $$ >> pids; exec sleep 300"})
    runner = lab.start()
    [solver] = lab.pids()
    os.kill(solver, signal.SIGTERM)
    wait_until(lambda: not is_alive(solver))
    runner.terminate()
    runner.communicate()
    assert lab.files() == {}


def test_a_killed_worker_costs_one_run_and_leaves_no_process(lab):
    lab.configure({"a": "sleep 300 & echo $! >> pids; kill -KILL $PPID; wait", "b": "echo size 3"})
    lab.run()
    assert [record.status for record in lab.records()] == ["crash", "optimal"]
    assert not any(map(is_alive, lab.pids()))


def test_a_tree_ends_even_if_the_runner_and_its_worker_are_killed_together(lab):
    lab.configure({"mine": f"echo $PPID > worker\n{STUBBORN}wait"})
    runner = lab.start()
    pids, worker = lab.pids(3), int(lab.lines("worker")[0])

    def tethered_descriptors():
        with suppress(FileNotFoundError):
            notes = [path.read_text() for path in Path(f"/proc/{worker}/fdinfo").iterdir()]
            return sum(bool(int(note.split()[3], 8) & os.O_ASYNC) for note in notes)

    try:
        wait_until(lambda: tethered_descriptors() == 4, seconds=20)  # of two process groups
        for number in (signal.SIGSTOP, signal.SIGKILL):  # so that neither can clear up
            os.kill(worker, number)
            os.kill(runner.pid, number)
        wait_until(lambda: not any(map(is_alive, pids)), seconds=20)
    finally:
        for pid in filter(is_alive, pids):
            os.kill(pid, signal.SIGKILL)
    assert lab.files() == {}


def test_a_process_whose_main_thread_has_ended_is_held_to_the_memory_limit(lab):
    code = """if True:
        import ctypes, threading, time
        def grow():
            while open("/proc/self/stat").read().split()[2] != "Z":
                time.sleep(0.01)
            held = b"x" * (150 << 20)
            time.sleep(300)
        threading.Thread(target=grow).start()
        ctypes.CDLL(None).pthread_exit(None)
    """
    lab.configure({"mine": python(code)}, memory="100M", cutoff=20)
    lab.run()
    [record] = lab.records()
    assert (record.status, record.seconds < record.cutoff) == ("memout", True)


@pytest.mark.parametrize(
    ("number", "status"), [(signal.SIGSEGV, "crash"), (signal.SIGSTOP, "timeout")]
)
def test_a_built_in_solver_that_crashes_or_hangs_is_contained(lab, number, status):
    write_graph(random_graph(300, 0.7, 1), lab.folder / "hard.clq")
    lab.configure({}, solver="kplex", k=4, instances="hard.clq", cutoff=2)
    runner = lab.start()
    solver = solver_under(runner)
    wait_until(lambda: len(os.listdir(f"/proc/{solver}/task")) > 1)  # noqa: PTH208
    os.kill(solver, number)
    runner.communicate()
    assert (lab.records()[0].status, is_alive(solver)) == (status, False)


def test_a_runner_killed_at_random_moments_loses_nothing(lab):
    lab.configure({"mine": "echo $$ >> pids; echo size 3"}, solver="mine,kplex", seeds="1-25")
    moments, finished = random.Random(1), {}
    for _ in range(5):
        runner = lab.start("--jobs", 2)
        wait_until(lambda r=runner, n=len(finished): len(lab.files()) > n or r.poll() is not None)  # noqa: B008
        time.sleep(moments.uniform(0, 0.05))
        runner.kill()
        runner.communicate()
        assert finished.items() <= lab.files().items()
        finished = lab.files()
    result = lab.run()
    assert (result.exit_code, "damaged" in result.stderr) == (0, False)
    assert finished.items() <= lab.files().items()
    assert len(lab.files()) == lab.status()["done"] == 50
    assert not any(map(is_alive, lab.pids()))


def test_a_disk_that_takes_no_more_stops_the_grid_and_loses_nothing(lab):
    lab.configure({"a": "echo size 3", "b": "seq 10000; [ -e mended ] && echo size 3"})
    runner = lab.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000)))
    errors = runner.communicate()[1]
    assert (runner.returncode, "File too large" in errors, "Traceback" in errors) == (
        1,
        True,
        False,
    )
    assert (list(lab.by_solver()), list(lab.results.rglob("*.tmp"))) == (["a"], [])
    lab.write("mended", "")
    assert lab.run().exit_code == 0


def test_the_claim_of_a_lost_node_lapses_and_that_of_a_live_one_holds(tmp_path):
    leases, identity = Leases(tmp_path), identity_of(record_of())
    claim = tmp_path / "claims" / identity.digest()
    claim.write_text("another-node pid:[1] 4242:17")
    assert not leases.take(identity)
    os.utime(claim, (time.time() - 600,) * 2)
    assert leases.take(identity)


def test_a_built_in_solver_is_held_to_the_memory_limit_too(lab):
    write_graph(random_graph(300, 0.7, 1), lab.folder / "hard.clq")
    lab.configure({}, solver="kplex", k=4, instances="hard.clq", memory="2M")
    assert lab.run().exit_code == 0
    assert lab.records()[0].status == "memout"
