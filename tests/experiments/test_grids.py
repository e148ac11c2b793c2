import shutil
from pathlib import Path

import pytest

from kplexbench import _core
from kplexbench.graphs.io.writing import write_graph
from kplexbench.results.plan import load_plans
from tests.support.campaigns import KITE, script, wait_until
from tests.support.graphs import random_graph

COUNTED = 'echo "$2 $3" >> calls; echo size 3'


def test_a_grid_stores_one_full_record_per_run_and_then_has_nothing_to_do(lab):
    lab.configure({}, solver="kplex,kdclub", k="1-2", seeds="1-2")
    result = lab.run("--jobs", 2)
    assert result.exit_code == 0
    assert "solved=8, timeout=0" in result.stderr
    assert len(lab.records()) == 8
    record = next(r for r in lab.records() if (r.solver, r.k) == ("kplex", 1))
    assert (record.instance, record.vertices, record.verified) == ("kite", [10, 20, 30], True)
    assert record.build.keys() == {"version", "fingerprint", "isa", "compiler", "flags"}
    assert record.machine.keys() == {"host", "cpu", "system", "memory"}
    assert min(record.peak_memory, record.cpu_seconds, record.wall_seconds, record.load_seconds) > 0

    before = lab.files()
    assert "8 done, 0 to do" in lab.run().stderr
    assert lab.files() == before


def test_a_built_in_timeout_keeps_its_best_solution_and_bound(lab):
    write_graph(random_graph(300, 0.7, 1), lab.folder / "hard.clq")
    lab.configure({}, solver="kplex", k=4, instances="hard.clq", cutoff=0.3)
    assert lab.run().exit_code == 0
    [record] = lab.records()
    assert (record.status, record.verified) == ("timeout", True)
    assert record.size < record.upper_bound


def test_raising_the_cutoff_reruns_only_what_the_old_one_stopped(lab):
    slow = "echo {0} >> calls; echo size 2; [ $4 = 0.5 ] && sleep 60; echo size 3"
    solvers = {
        "quick": script("echo quick >> calls; echo size 3", cutoff=60),
        "slow": slow.format("slow"),
        "greedy": script("echo greedy >> calls; echo size 2", exact=False, cutoff=60),
        "local": script(slow.format("local"), exact=False, grace=0),
        "broken": script("echo broken >> calls", cutoff=60),
    }
    lab.configure(solvers, cutoff=0.5)
    lab.run()
    assert [lab.by_solver()[name].status for name in ("slow", "local")] == ["timeout", "feasible"]
    assert "0 to do" in lab.run("--cutoff", 0.1).stderr
    lab.run("--cutoff", 100)
    assert lab.lines("calls")[5:] == ["slow", "local"]
    assert lab.by_solver()["slow"].status == "optimal"
    assert len(lab.files()) == 5


def test_retry_reruns_the_chosen_statuses(lab):
    lab.configure({"good": COUNTED, "flaky": "[ -e mended ] && echo size 3"})
    assert lab.run().exit_code == 1
    lab.write("mended", "")
    assert lab.run().exit_code == 1
    assert lab.run("--retry", "crash").exit_code == 0
    assert len(lab.lines("calls")) == 1


def test_records_of_a_rebuilt_program_are_pointed_out_and_redone_on_request(lab):
    lab.configure({"mine": script("", command=["sh", "mine.sh"])})
    lab.write("mine.sh", "echo size 2")
    lab.run()
    lab.write("mine.sh", "echo size 3")
    assert "--retry outdated" in lab.run().stderr
    assert "--retry outdated" not in lab.run("--retry", "outdated").stderr
    assert [record.size for record in lab.records()] == [3]


def test_a_damaged_record_is_reported_and_redone(lab):
    lab.configure({"mine": COUNTED}, seeds="1-3")
    lab.run()
    victim, *others = lab.files().items()
    victim[0].write_bytes(victim[1][:100])
    assert lab.status()["pending"] == 1
    assert f"damaged record results/runs/{victim[0].parent.name}" in lab.run().stderr
    assert len(lab.lines("calls")) == 4
    assert set(others) < set(lab.files().items())
    assert "damaged" not in lab.run().stderr


def test_a_graph_is_known_by_its_content_and_not_by_its_name(lab):
    lab.write("other/kite.edges", "1 2\n2 3\n")
    lab.write("copy.edges", KITE)
    lab.configure({}, solver="kplex", k=1)
    result = lab.run("--instances", "kite.edges,other/kite.edges,copy.edges")
    assert "copy is the same graph as kite" in result.stderr
    assert sorted(record.size for record in lab.records()) == [2, 3]
    assert len({record.instance for record in lab.records()}) == 2
    assert "0 to do" in lab.run("--instances", "copy.edges").stderr
    lab.write("copy.edges", KITE + "10 40\n")
    assert "1 to do" in lab.run("--instances", "copy.edges", "--dry-run").stdout


def test_reading_options_reach_the_workers(lab):
    lab.write("log.csv", "7,1,2\n8,2,3\n9,1,3\n")
    lab.configure({}, solver="kplex", k=1, instances="log.csv")
    lab.run("--columns", "2,3", "--no-header")
    assert lab.records()[0].vertices == [1, 2, 3]


def test_directories_that_were_copied_together_resume_as_one(lab):
    lab.configure({"mine": COUNTED})
    lab.run("--seeds", 1)
    lab.run("--seeds", 2, "--out", "elsewhere")
    shutil.copytree("elsewhere", lab.results, dirs_exist_ok=True)
    assert lab.status()["done"] == 2
    assert "2 done, 0 to do" in lab.run("--seeds", "1-2").stderr


def test_two_runners_share_a_directory_and_do_each_run_once(lab):
    together = "echo $$ >> pids; until [ $(wc -l < pids) -ge 2 ]; do sleep 0.02; done; "
    lab.configure({"mine": together + COUNTED}, seeds="1-20")
    for runner in [lab.start(), lab.start()]:
        assert " 20 " in runner.communicate()[0]
        assert runner.returncode == 0
    assert sorted(lab.lines("calls")) == sorted(f"2 {seed}" for seed in range(1, 21))


def test_status_counts_the_runs_of_a_grid_that_is_under_way(lab):
    steps = "case $3 in 1) echo size 3;; 2) exit 1;; *) echo $$ >> pids; sleep 60;; esac"
    lab.configure({"mine": steps}, seeds="1-5", cutoff=3600)
    runner = lab.start()
    lab.pids()
    counts = {"runs": 5, "done": 1, "failed": 1, "running": 1, "pending": 2, "queued": 0}
    assert lab.status() == counts | {"worst_core_seconds": 3 * 3600}
    assert "3.0 h at worst" in lab.call("status").stdout
    runner.kill()
    runner.wait()
    assert (lab.status()["running"], lab.status()["pending"]) == (0, 3)


def test_status_of_a_folder_without_a_grid_says_so(lab):
    result = lab.call("status", lab.folder)
    assert (result.exit_code, "holds no grid" in result.stderr) == (2, True)


def test_a_dry_run_shows_the_downloads_and_the_cost_and_writes_nothing(lab):
    lab.configure({}, solver="kplex,mkp", k="2-3", instances="kite.edges,socfb-Yale4", cutoff="30m")
    shown = lab.run("--dry-run").stdout
    assert "1 download, with 405,450 edges: socfb-Yale4" in shown
    assert "8 to do; at worst 4.00 core-hours" in shown
    assert not lab.results.exists()


def test_a_missing_graph_stops_the_grid_unless_it_is_skipped_and_then_is_on_record(
    lab, monkeypatch
):
    def nothing_to_be_had(instances):
        return {}, dict.fromkeys(instances, "every link is dead")

    monkeypatch.setattr("kplexbench.experiments.campaign.make_local", nothing_to_be_had)
    lab.configure({"mine": COUNTED}, instances="kite.edges,socfb-Yale4", notes="A substitute.")
    result = lab.run()
    assert (result.exit_code, lab.lines("calls")) == (2, [])
    assert "every link is dead" in result.stderr
    assert "Skipped as missing: socfb-Yale4" in lab.run("--skip-missing").stdout
    [plan] = load_plans(lab.results)
    assert (plan.skipped, plan.notes) == ({"socfb-Yale4": "every link is dead"}, ["A substitute."])


@pytest.mark.parametrize(
    ("flags", "words"), [(["--jobs", 4000], "cores"), (["--memory", "900T"], "of memory")]
)
def test_oversubscription_is_warned_of(lab, flags, words):
    lab.configure({"mine": COUNTED})
    warning = lab.run("--dry-run", *flags).stderr
    assert "oversubscribes" in warning
    assert words in warning


def test_a_graph_that_changes_under_a_grid_stops_it_without_a_false_record(lab):
    lab.configure({}, solver="kplex", seeds="1-5000")
    runner = lab.start()
    wait_until(lab.files)
    lab.write("new.edges", "1 2\n").replace("kite.edges")
    assert "has changed since the grid was planned" in runner.communicate()[1]
    assert {(record.status, record.size) for record in lab.records()} == {("optimal", 3)}


def test_a_grid_ablates_a_default_solver_through_its_parameter(lab):
    variant = {"base": "bitplex", "param": {"without": "Matchings, warm_start"}}
    lab.configure({"bare": variant}, solver="bitplex,bare", instances="hamming6-4")
    assert lab.run().exit_code == 0
    bare, whole = lab.records()
    assert (bare.parameters, whole.parameters) == ({"without": "warm-start+matchings"}, {})
    assert (bare.size, bare.stats["start_size"] < whole.stats["start_size"]) == (whole.size, True)
    assert (bare.description["title"], bare.build) == ("bare", whole.build)
    assert "Did you mean matchings" in lab.run("--param", "without=matching").stderr
    everything = "without=colouring+pivoting+lagrange"
    assert "no strategy is left" in lab.run("--param", everything).stderr


def test_a_changed_module_outdates_the_records_of_its_own_solvers_only(lab, monkeypatch):
    lab.configure({}, solver="bitplex,kplex,root-pub,lb1")
    lab.run()
    assert "another build" not in lab.run().stderr
    monkeypatch.setitem(_core.FINGERPRINTS, "a_new_bound", "0" * 12)
    assert "another build" not in lab.run().stderr
    monkeypatch.setitem(_core.FINGERPRINTS, "bounds", "0" * 12)
    assert "2 of the records come from another build (kplex, root-pub)" in lab.run().stderr


def test_a_directory_of_the_first_release_resumes_without_redoing_a_run(lab):
    shutil.copytree(Path(__file__).parent / "format-1-default-solvers", lab.results)
    before = lab.files()
    lab.configure({}, solver="bitplex,bitdefect")
    assert "2 done, 0 to do" in lab.run().stderr
    assert lab.files() == before
    assert "bitdefect" in lab.call("table").stdout
