"""What needs no working cluster."""

import shutil
import socket

import pytest

from kplexbench.experiments.executors import slurm
from kplexbench.experiments.executors.slurm_queue import lasting_obstacles


@pytest.mark.skipif(not shutil.which("scontrol"), reason="Slurm's programs are not installed")
@pytest.mark.parametrize("controller", ["refusing", "silent"])
def test_a_dry_run_shows_the_grid_though_the_controller_is_down(lab, monkeypatch, controller):
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if controller == "silent":
            port.listen()
        settings = [
            "ClusterName=down",
            "SlurmctldHost=localhost(127.0.0.1)",
            f"SlurmctldPort={port.getsockname()[1]}",
            "AuthType=auth/none",
            f"MessageTimeout={60 if controller == 'silent' else 1}",
        ]
        monkeypatch.setenv("SLURM_CONF", str(lab.write("slurm.conf", "\n".join(settings))))
        monkeypatch.setattr(slurm, "_PREVIEW_SECONDS", 2)
        lab.configure({"mine": "true"}, executor="slurm")
        result = lab.run("--dry-run")
    assert (result.exit_code, "Slurm: 1 ×" in result.stdout) == (0, True)
    assert "Warning: the cluster's limits are unknown" in result.stderr


def test_options_cannot_rename_the_job(lab):
    lab.configure({"mine": "true"}, "[slurm]\noptions = { job_name = 'x' }", executor="slurm")
    result = lab.run("--dry-run")
    assert (result.exit_code, "cannot set job-name" in result.stderr) == (2, True)


def test_only_reasons_that_no_waiting_clears_are_called_lasting(tmp_path):
    passing = "Priority Resources QOSMaxJobsPerUserLimit QOSMaxCpuPerUserLimit AssocGrpCpuLimit"
    passing += " JobArrayTaskLimit Dependency ReqNodeNotAvail QOSMaxNodePerUserLimit"
    lasting = "QOSMaxWallDurationPerJobLimit AssocMaxMemPerJob DependencyNeverSatisfied InvalidQOS"
    assert not list(lasting_obstacles(tmp_path, dict.fromkeys(passing.split(), 1)))
    reasons = dict.fromkeys([*lasting.split(), "launch failed requeued held"], 1)
    assert len(list(lasting_obstacles(tmp_path, reasons))) == 5
