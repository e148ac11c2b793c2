"""What Slurm says about a results directory's tasks, and how they are cancelled.

Each array has a folder under `slurm/` whose name is also the job's. So the queue alone tells what
is under way: no job id is stored, and no accounting is needed.
"""

import json
import math
import os
import re
import subprocess
import time
from pathlib import Path
from typing import Any, NamedTuple

from kplexbench.errors import InputError

JOB_PREFIX = "kplexbench-"
BATCH_FILE = "batch"
_COMMAND_SECONDS = 120
_CANCELLING_SECONDS = 60


class Task(NamedTuple):
    folder: Path
    number: int
    state: str  # as squeue spells it


def queued_tasks(directory: Path) -> list[Task]:
    folders = {path.parent.name: path.parent for path in _batch_files(directory)}
    if not folders:
        return []
    listing = _call(
        "squeue", "--noheader", "--all", "--array", f"--user={os.getuid()}", "--format=%K %T %j"
    )
    rows = (line.split(maxsplit=2) for line in listing.splitlines())
    return [
        Task(folders[row[2]], int(row[0]) if row[0].isdecimal() else 0, row[1])
        for row in rows
        if len(row) == 3 and row[2] in folders
    ]


def queued_digests(tasks: list[Task]) -> set[str]:
    batches = {folder: read_batch(folder) for folder in {task.folder for task in tasks}}
    return {digest for task in tasks for digest in batches[task.folder]["tasks"][task.number]}


def read_batch(folder: Path) -> dict[str, Any]:
    batch: dict[str, Any] = json.loads((folder / BATCH_FILE).read_bytes())
    return batch


def cancel_tasks(directory: Path) -> int:
    """Return how many there were."""
    tasks = queued_tasks(directory)
    for name in sorted({task.folder.name for task in tasks}):
        _call("scancel", f"--user={os.getuid()}", f"--name={name}")
    # Until a task has left the queue, a campaign takes its runs for queued.
    deadline = time.monotonic() + _CANCELLING_SECONDS
    while tasks and queued_tasks(directory) and time.monotonic() < deadline:
        time.sleep(1)
    return len(tasks)


def site_limits() -> dict[str, int]:
    """MaxArraySize and MaxJobCount."""
    listing = _call("scontrol", "show", "config")
    found = re.findall(r"^(MaxArraySize|MaxJobCount)\s*=\s*(\d+)", listing, re.MULTILINE)
    return {"MaxArraySize": 1001, "MaxJobCount": 10_000} | {key: int(n) for key, n in found}


def partition_seconds(partition: str | None) -> float:
    """The longest time limit of the named partitions, or else of the default one."""
    limits = []
    for line in _call("sinfo", "--noheader", "--all", "--format=%P %l").splitlines():
        name, _, limit = line.partition(" ")
        if name.rstrip("*") in partition.split(",") if partition else name.endswith("*"):
            limits.append(_seconds(limit.strip()))
    return max(limits, default=math.inf)


def _seconds(limit: str) -> float:
    found = re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)", limit)
    if found is None:
        return math.inf
    days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


def _batch_files(directory: Path) -> list[Path]:
    return list(directory.glob(f"slurm/{JOB_PREFIX}*/{BATCH_FILE}"))


def _call(*command: str) -> str:
    # The user's defaults for these tools could hide tasks or change the columns.
    defaults = ("SQUEUE_", "SINFO_", "SCANCEL_")
    environment = {name: v for name, v in os.environ.items() if not name.startswith(defaults)}
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, env=environment, timeout=_COMMAND_SECONDS
        )
    except FileNotFoundError:
        raise InputError(f"{command[0]} is not on PATH; Slurm needs a login node") from None
    except subprocess.TimeoutExpired:
        raise OSError(f"{command[0]} gave no answer in {_COMMAND_SECONDS} s") from None
    if done.returncode:
        raise OSError(f"{command[0]} failed: {' '.join(done.stderr.split())}")
    return done.stdout
