"""Against the one-node Slurm of `make test-slurm`: two CPUs, two partitions, arrays of at most
three tasks, and no requeueing unless it is asked for.
"""

import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from kplexbench.results.store import load_records
from tests.support.campaigns import is_alive, wait_until
from tests.support.plugins import DEGREE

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
    # Slurm kills a job that starts again within the second in which its credential was revoked.
    slurm("scontrol", "update", f"JobId={job}", "StartTime=now+2seconds")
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


def test_a_grid_may_be_submitted_from_inside_a_job(lab):
    lab.configure({"mine": "echo size 3"}, **ON_SLURM)
    inner = [sys.executable, "-m", "kplexbench", "run", "grid.toml", "--detach"]
    slurm("srun", "--mem-per-cpu=300M", "--cpus-per-task=2", "--job-name=outer", *inner)
    wait_for_an_empty_queue()
    assert [record.status for record in lab.records()] == ["optimal"]


def test_the_config_beats_the_environment_which_only_fills_its_gaps(lab, monkeypatch):
    variables = {"JOB_NAME": "other", "PARTITION": "main", "TIMELIMIT": "1", "ACCOUNT": "site"}
    for name, value in (variables | {"MEM_PER_CPU": "1", "ARRAY_INX": "0-1"}).items():
        monkeypatch.setenv(f"SBATCH_{name}", value)
    table = "[slurm]\npartition = 'short'\noptions = { hold = true }"
    lab.configure({"mine": GATED}, table, **ON_SLURM)
    before = dict(os.environ)
    lab.run("--detach")
    assert "Already queued: 1 run" in lab.run("--detach").stderr
    assert (jobs("%P %a %l %m"), dict(os.environ)) == (["short site 6:00 584M"], before)
    assert "Cancelled 1 Slurm task." in lab.call("cancel").stdout


@pytest.mark.parametrize(
    ("table", "variable"),
    [("clusters = 'one'", "other"), ("options = { clusters = 'one' }", ""), ("", "one")],
)
def test_every_command_goes_to_the_cluster_that_got_the_job(lab, monkeypatch, table, variable):
    # Slurm takes --clusters only with an accounting database, so wrappers note it and drop it.
    for name in ("sbatch", "scancel", "scontrol", "sinfo", "squeue"):
        wrapper = f"""#!/bin/sh
            case $1 in --clusters=*) asked=${{1#*=}}; shift;; esac
            if [ {name} = sbatch ]; then
                asked=${{SLURM_CLUSTERS:-$(sed -n 's/^#SBATCH --clusters=//p' "$1")}}
                sed -i 's/--clusters=.*/--hold/' "$1"
            fi
            echo {name} $asked >> asked
            exec env -u SLURM_CLUSTERS {shutil.which(name)} "$@"
        """
        lab.write(f"bin/{name}", wrapper).chmod(0o755)
    monkeypatch.setenv("PATH", f"{lab.folder}/bin:{os.environ['PATH']}")
    lab.configure({"mine": GATED}, f"[slurm]\n{table}", **ON_SLURM)
    with monkeypatch.context() as submitting:
        if variable:
            submitting.setenv("SLURM_CLUSTERS", variable)
        lab.run("--detach")
    assert lab.status()["queued"] == 1
    lab.call("cancel")
    assert set(lab.lines("asked")) == {f"{path.name} one" for path in lab.folder.glob("bin/*")}


@pytest.mark.parametrize(
    ("options", "reason", "lasting"),
    [
        ("begin = 'now+1hour'", "BeginTime", False),
        ("hold = true", "JobHeldUser", True),
        ("partition = 'short', time = 20", "PartitionTimeLimit", True),
    ],
)
def test_status_and_a_waiting_run_say_why_a_task_is_pending(lab, options, reason, lasting):
    lab.configure({"mine": GATED}, f"[slurm]\noptions = {{ {options} }}", **ON_SLURM)
    with (lab.folder / "errors").open("w") as errors:
        runner = lab.start(stderr=errors)
    wait_until(lambda: any(f"1 task ({reason})" in line for line in lab.lines("errors")), 30)
    status = lab.call("status")
    assert (f"{reason} (1)" in status.stdout, "never start" in status.stderr) == (True, lasting)
    lab.call("cancel")
    runner.wait()
    assert sum("never start" in line for line in lab.lines("errors")) == lasting


def test_a_node_loads_a_plug_in_and_shuffles_its_graph(lab):
    lab.write("mine.py", DEGREE)
    grid = {"plugins": "mine.py", "solver": "degree-maplex", "instances": "gnp:30:0.6:1"}
    lab.configure({}, shuffles=1, **grid, **ON_SLURM)
    assert lab.run().exit_code == 0
    assert [(r.status, r.stats["calls"] > 0) for r in lab.records()] == [("optimal", True)] * 2
