"""Commands in a container's control groups, and in a locale that is not UTF-8."""

import json
import math
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from kplexbench import resources
from tests.support.campaigns import wait_until


def call(*arguments, **options):
    command = [sys.executable, "-m", "kplexbench", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, **options)


@pytest.fixture
def confined():
    """Makes a control group below this process's own, and gives a function that enters it."""
    made = []

    def make(controller, *alternatives):
        for parent in resources._cgroups(controller):
            if str(os.getpid()) in resources.read_setting(parent / "cgroup.procs").split():
                with suppress(OSError):
                    (group := parent / f"kplexbench-test-{os.getpid()}").mkdir()
                    made.append(group)
                    for name, value in alternatives:
                        if (group / name).exists():
                            (group / name).write_text(value)
                            return lambda: (made[-1] / "cgroup.procs").write_text("0")
        pytest.skip(f"this user cannot make a {controller} control group")

    yield make
    for group in made:
        wait_until(lambda group=group: not (group / "cgroup.procs").read_text())
        group.rmdir()


def test_solve_stops_before_the_containers_memory_limit_kills_it(confined, tmp_path):
    enter = confined("memory", ("memory.max", "150M"), ("memory.limit_in_bytes", "150M"))
    # The classic solvers keep a matrix, which for a cycle this long is far above the limit.
    path = tmp_path / "cycle.txt"
    path.write_text("".join(f"{v} {(v + 1) % 60_000}\n" for v in range(60_000)))
    done = call("solve", path, "-k2", "--solver=kplex2", "--cutoff=9", "--json", preexec_fn=enter)
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "memout")


def test_a_cpu_quota_sets_the_threads_of_solve_and_warns_a_grid(confined, tmp_path):
    enter = confined("cpu", ("cpu.max", "90000 100000"), ("cpu.cfs_quota_us", "90000"))
    done = call("solve", "hamming6-4", "-k2", "--json", preexec_fn=enter)
    assert json.loads(done.stdout)["threads"] == 1
    done = call("run", "--solver=kplex", "-k2", "--dry-run", preexec_fn=enter, cwd=tmp_path)
    assert b"exceeds the CPU quota of 0.9" in done.stderr


LAYOUTS = {
    "version 2, limited from above": (
        "0::/pod/box",
        {"pod/memory.max": 1 << 28, "pod/cpu.max": "150000 100000"}
        | {"pod/box/memory.max": "max", "pod/box/cpu.max": "max 100000"},
        (1 << 28, 1.5),
    ),
    "version 1, mounted as the root": (
        "4:memory:/docker/1f\n2:cpu,cpuacct:/docker/1f\n1:cpuset:/",
        {"memory/memory.limit_in_bytes": 1 << 28}
        | {"cpu/cpu.cfs_quota_us": 25_000, "cpu/cpu.cfs_period_us": 50_000},
        (1 << 28, 0.5),
    ),
    "no limits": (
        "4:memory:/\n2:cpu:/",
        {"memory/memory.limit_in_bytes": 2**63 - 4096}
        | {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100_000},
        (resources.physical_memory(), math.inf),
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_limits_are_found_in_each_layout_of_control_groups(tmp_path, monkeypatch, layout):
    own, files, expected = LAYOUTS[layout]
    for name, content in (files | {"own": own}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(resources, "_CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(resources, "_OWN_CGROUPS", tmp_path / "own")
    assert (resources.usable_memory.__wrapped__(), resources.cpu_quota.__wrapped__()) == expected


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["solve", "--help"], "2k - 1"),
        (["instances", "keller6"], ">="),
        (["solve", "names.txt", "-k1"], r"\u0141ukasz"),
        (["solve", "names.txt", "-k1"], "Zoë"),
    ],
)
def test_a_latin_1_terminal_gets_the_whole_output(tmp_path, arguments, expected):
    Path(tmp_path, "names.txt").write_bytes("Łukasz Zoë\nZoë Bo\nBo Łukasz\n".encode())
    done = call(*arguments, cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": "latin-1"})
    assert (done.returncode, expected in done.stdout.decode("latin-1")) == (0, True)
