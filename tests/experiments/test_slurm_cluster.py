"""Against the one-node Slurm of `make test-slurm`: two CPUs, MaxArraySize=3, and two partitions."""

import os
import subprocess
from dataclasses import replace

import pytest

from kplexbench.results.store import load_records
from tests.support.campaigns import is_alive, wait_until

pytestmark = pytest.mark.skipif(
    "KPLEXBENCH_TEST_SLURM" not in os.environ, reason="`make test-slurm` runs these"
)

ON_SLURM = {"executor": "slurm", "memory": "200M"}
# The first run to start ends at once, and later ones wait for the file `go`.
GATED = """
echo $3 >> calls
mkdir first 2> /dev/null || [ -e go ] || { echo $$ >> pids; exec sleep 300; }
echo size 3
"""


def slurm(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def jobs(columns="%i"):
    return slurm("squeue", "--noheader", "--array", f"--format={columns}").splitlines()


def wait_for_an_empty_queue():
    wait_until(lambda: not jobs(), pause=0.5)


@pytest.fixture(autouse=True)
def empty_queue(lab):
    yield
    if lab.results.exists():
        lab.call("cancel")


def test_a_grid_above_the_array_cap_gives_the_records_of_a_local_run(lab):
    table = "[slurm]\nmax_tasks = 4\nmin_time = 1\nmax_parallel = 2\nconstraint = 'fast'"
    lab.configure({"mine": "echo size 3"}, table, solver="kplex,mine", seeds="1-4", **ON_SLURM)
    result = lab.run()
    assert (result.exit_code, result.stderr.count("Submitted job")) == (0, 2)
    lab.run("--executor", "local", "--out", "local")

    def unmeasured(records):
        times = ("seconds", "cpu_seconds", "load_seconds", "wall_seconds", "finished")
        blank = dict.fromkeys([*times, "peak_memory", "improvements", "phases"])
        return [replace(record, **blank, stats=sorted(record.stats)) for record in records]

    assert len(lab.records()) == 8
    assert unmeasured(lab.records()) == unmeasured(load_records("local"))


def test_the_requests_come_from_the_config_and_the_grid(lab):
    table = """[slurm]
        partition = "short"
        account = "lab"
        constraint = "fast"
        exclusive = true
        max_tasks = 1
        options = { hold = true }
    """
    lab.configure({"mine": GATED}, table, seeds="1-50", threads=2, **ON_SLURM)
    lab.run("--detach")
    assert jobs("%P %a %f %h %l %m %c") == ["short lab fast NO 10:00 584M 2"]
    assert (lab.status()["queued"], lab.status()["running"]) == (50, 0)
    refused = lab.run("--cutoff", "1h", "--seeds", 51)
    assert (refused.exit_code, "the limit is 10.0 min" in refused.stderr) == (2, True)


def test_a_refusal_by_slurm_is_reported_and_leaves_nothing_queued(lab):
    lab.configure({"mine": GATED}, "[slurm]\npartition = 'absent'", **ON_SLURM)
    result = lab.run()
    assert (result.exit_code, "invalid partition" in result.stderr.lower()) == (2, True)
    assert list((lab.results / "slurm").iterdir()) == []


def test_a_cancelled_task_leaves_no_result_and_only_the_rest_is_submitted_again(lab):
    lab.configure({"mine": GATED}, seeds="1-3", **ON_SLURM)
    assert lab.run("--detach").exit_code == 0
    [solver] = lab.pids()
    counts = lab.status()
    assert (counts["done"], counts["running"], counts["queued"]) == (1, 1, 1)
    again = lab.run("--detach").stderr
    assert ("Already queued: 2 runs" in again, len(jobs())) == (True, 1)

    before = lab.files()
    assert "Cancelled 1 Slurm task." in lab.call("cancel").stdout
    assert (jobs(), is_alive(solver), lab.files()) == ([], False, before)
    lab.write("go", "")
    assert lab.run().exit_code == 0
    assert (len(lab.records()), len(lab.lines("calls"))) == (3, 4)


@pytest.mark.parametrize("command", [("scontrol", "requeue"), ("scancel", "--signal=USR2")])
def test_a_requeued_task_skips_its_finished_runs(lab, command):
    lab.configure({"mine": GATED}, seeds="1-3", **ON_SLURM)
    lab.run("--detach")
    lab.pids()
    lab.write("go", "")
    before, [job] = lab.files(), jobs()
    slurm(*command, job)
    wait_until(lambda: jobs("%T") == ["PENDING"], pause=0.2)
    assert lab.files() == before
    slurm("scontrol", "update", f"JobId={job}", "StartTime=now")
    wait_for_an_empty_queue()
    assert [record.status for record in lab.records()] == ["optimal"] * 3
    assert before.items() < lab.files().items()
    assert len(lab.lines("calls")) == 4


def test_waiting_ends_when_the_tasks_are_gone(lab):
    lab.configure({"mine": GATED}, seeds="1-3", **ON_SLURM)
    runner = lab.start()
    lab.pids()
    slurm("scancel", *jobs())
    assert "2 runs did not finish" in runner.communicate()[0]
    assert runner.returncode == 1


def test_a_node_refuses_a_program_that_changed_after_submission(lab):
    lab.write("mine.sh", "echo size 3")
    table = {"problem": "kplex", "command": ["sh", "mine.sh"], "size": "size (.)"}
    lab.configure({"mine": table}, "[slurm]\nsetup = 'echo >> mine.sh'", **ON_SLURM)
    assert lab.run().exit_code == 1
    [log] = lab.results.glob("slurm/*/*log.out")
    assert (lab.files(), "not the build that was submitted" in log.read_text()) == ({}, True)
