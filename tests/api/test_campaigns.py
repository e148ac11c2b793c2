import gc
import json
import signal
import subprocess
import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import kplexbench
from tests.support.campaigns import KITE, script, wait_until
from tests.support.commands import invoke
from tests.support.results import read_csv

GRID = {"solver": ["kplex", "relaxpub-kplex"], "k": [2, 3], "instances": ["hamming6-4", "MANN_a9"]}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return kplexbench.run(**GRID, out=tmp_path_factory.mktemp("results"))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kite.edges").write_text(KITE)
    return tmp_path


def test_run_gives_the_results_that_open_again(results):
    assert (results.summary.done, results.summary.sound) == (8, True)
    assert {record.status for record in results.records} == {"optimal"}
    pd.testing.assert_frame_equal(results.frame, kplexbench.load_results(results.directory))
    assert kplexbench.status(results.directory).done == 8
    assert kplexbench.run(**GRID, out=results.directory, dry_run=True).pending == 0
    for shown in (repr(results), results._repr_html_()):
        assert "8 (8 solved)" in shown


@pytest.mark.parametrize("kind", ["summary", "solved", "speedups", "trees", "instances"])
def test_a_table_is_its_csv_as_a_frame(results, kind):
    printed = invoke("table", results.directory, "--kind", kind, "--k", 2, "--format", "csv").stdout
    frame, rows = results.table(kind, k=2), read_csv(printed)
    assert (list(frame.columns), len(frame)) == (list(rows[0]), len(rows))
    assert results.table(kind, k=[2], format="csv") == printed


def test_tables_hold_numbers_and_take_the_choices(results):
    summary = results.table("summary", portfolio={"both": ["kplex", "relaxpub-*"]}, cutoff="1h")
    assert summary.set_index("solver").loc["both", "solved"] == 4
    assert results.table("conflicts").empty
    assert "Summary: k-plex" in results.tables()
    assert "\x1b" not in results.table(format="text")


def test_a_figure_is_matplotlibs_and_is_saved_with_embedded_fonts(results, tmp_path):
    figure = results.figure("solved-vs-time")
    assert isinstance(figure, Figure)
    figure.axes[0].set_title("Mine")
    figure.savefig(tmp_path / "mine.pdf")
    assert b"/Type3" not in (tmp_path / "mine.pdf").read_bytes()
    assert [path.stem for path in results.plot("solved-vs-k", out=tmp_path)] == list(
        results.figures("solved-vs-k")
    )


def test_the_library_prints_nothing_and_leaves_the_callers_settings(folder, capfd, monkeypatch):
    for name in ("disable", "freeze", "set_threshold"):
        monkeypatch.setattr(gc, name, pytest.fail)
    with matplotlib.rc_context({"font.size": 33}):
        before = dict(matplotlib.rcParams.copy())
        results = kplexbench.run(solver="kplex,lb1", k=2, instances=folder / "kite.edges")
        results.table("summary"), results.figures(), results.plot(), results.report()
        assert not kplexbench.compare(results, "results").regressions
        assert kplexbench.regress("root-pub").passed
        assert dict(matplotlib.rcParams.copy()) == before
    assert capfd.readouterr() == ("", "")


def test_a_value_means_the_same_in_a_flag_a_config_and_an_argument(folder):
    usual = {"solver": "nukplex", "instances": "kite.edges", "dry_run": True}
    (folder / "c.toml").write_text(
        'k = "2-3"\ncutoff = "30m"\nmemory = "500K"\nparam = { round-steps = 5 }'
    )
    in_python = {"k": np.arange(2, 4), "cutoff": "30m", "memory": "500K"}
    plans = [
        kplexbench.run("c.toml", **usual).plan,
        kplexbench.run(**in_python, param={"round-steps": 5}, **usual).plan,
        kplexbench.run(in_python, parameters={"round_steps": "5"}, **usual).plan,
    ]
    (block,) = plans[0].blocks
    assert (block.ks, block.cutoff, block.memory) == ([2, 3], 1800, 500 << 10)
    assert block.solver.parameters["round_steps"] == 5
    assert [plan.blocks for plan in plans] == [[block]] * 3
    flags = "--solver nukplex --instances kite.edges --k 2-3 --cutoff 30m --memory 500K --dry-run"
    shown = invoke("run", *flags.split(), "--param", "round-steps=5").stdout
    assert shown.split("at worst")[0] in repr(kplexbench.run("c.toml", **usual))


def test_tables_of_a_config_are_keywords_too_and_a_failure_is_a_warning(folder):
    solvers = {"mine": script("echo size 3"), "broken": script("exit 1")}
    grids = [{"name": "a", "k": 1}, {"name": "b", "k": 2}]
    with pytest.warns(RuntimeWarning, match="some runs failed"):
        results = kplexbench.run(solvers=solvers, grid=grids, instances="kite.edges")
    assert (results.summary.done, results.summary.failed, results.summary.sound) == (2, 2, False)
    one = kplexbench.run({"grid": grids}, grid="b", solver="kplex", dry_run=True)
    assert [block.ks for block in one.plan.blocks] == [[2]]


def test_a_script_needs_no_main_guard(folder):
    (folder / "mine.py").write_text(
        "import kplexbench\nprint('once')\n"
        "print(len(kplexbench.run(solver='kplex', k='1-2', instances='kite.edges', jobs=2).frame))"
    )
    assert subprocess.check_output([sys.executable, "mine.py"], text=True).split() == ["once", "2"]


def test_a_jupyter_kernel_shows_a_bar_and_a_figure_and_obeys_an_interrupt(folder):
    manager, client = pytest.importorskip("jupyter_client.manager").start_new_kernel(
        kernel_name="python3", cwd=folder
    )
    outputs = []

    def execute(code, while_running=lambda: None):
        sent = client.execute(code)
        while_running()
        outputs.clear()
        while True:
            message = client.get_iopub_msg(timeout=120)
            if message["parent_header"].get("msg_id") == sent:
                if message["content"].get("execution_state") == "idle":
                    return json.dumps(outputs)
                if message["msg_type"] != "execute_input":
                    outputs.append(message["content"])

    def interrupt():
        wait_until((folder / "started").exists)
        manager.signal_kernel(signal.SIGINT)

    try:
        solvers = {
            "mine": script("[ -e started ] && echo size 3 && exit; touch started; sleep 300")
        }
        call = f"kb.run(solvers={solvers!r}, solver='kplex,mine', k=2, instances='kite.edges')"
        stopped = execute(f"import kplexbench as kb\n{call}", interrupt)
        assert ("KeyboardInterrupt" in stopped, "Stopped with 1 run" in stopped) == (True, True)
        resumed = execute(call)
        assert ("solved=2" in resumed, "text/html" in resumed) == (True, True)
        assert "image/png" in execute("kb.open_results().figure('solved-vs-time')")
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
