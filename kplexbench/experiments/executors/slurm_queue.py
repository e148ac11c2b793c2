"""What Slurm says about a results directory's tasks, and how they are cancelled.

Each array has a folder under `slurm/` whose name is also the job's. So the queue alone tells what
is under way: no job id is stored, and no accounting is needed.
"""

import json
import os
import re
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from kplexbench.advice import command
from kplexbench.errors import InputError
from kplexbench.experiments.executors.slurm_site import call
from kplexbench.files import read_afresh, write_atomically
from kplexbench.wording import counted

JOB_PREFIX = "kplexbench-"
BATCH_FILE = "batch"
_CLUSTERS_FILE = "clusters"
_CANCELLING_SECONDS = 60
_HELD = re.compile(r"JobHeld|JobHold|.*requeued.held", re.IGNORECASE)
# The request itself is at fault. Limits on a user or a group clear as other jobs end.
_HOPELESS = re.compile(
    r"BadConstraints|DependencyNeverSatisfied|Invalid(Account|QOS)|(Account|QOS)NotAllowed"
    r"|Partition(TimeLimit|Config)|MaxMemPerLimit|QOSMin|(QOS|Assoc)Max\w*Per(Job|Node)"
)


class Task(NamedTuple):
    folder: Path
    number: int
    state: str  # as squeue spells it
    reason: str  # why it is pending, if Slurm has said
    clusters: str


def note_clusters(folder: Path, clusters: str) -> None:
    """Where an array goes, since `status` and `cancel` have no config to tell them."""
    write_atomically(folder / _CLUSTERS_FILE, clusters.encode())


def queued_tasks(directory: Path) -> list[Task]:
    batches = directory.glob(f"slurm/{JOB_PREFIX}*/{BATCH_FILE}")
    folders = {path.parent.name: path.parent for path in batches}
    places = {name: _clusters_of(folder) for name, folder in folders.items()}
    tasks = []
    for clusters in sorted(set(places.values())):
        mine = ("--noheader", "--all", "--array", f"--user={os.getuid()}")
        for line in call("squeue", clusters, *mine, "--format=%K|%T|%j|%r").splitlines():
            row = line.split("|", 3)
            if len(row) == 4 and places.get(row[2]) == clusters:
                index, state, name, reason = row
                reason = reason if state == "PENDING" and reason != "None" else ""
                number = int(index) if index.isdecimal() else 0
                tasks.append(Task(folders[name], number, state, reason, clusters))
    return tasks


def pending_reasons(tasks: Iterable[Task]) -> Counter[str]:
    return Counter(task.reason for task in tasks if task.reason)


def lasting_obstacles(directory: Path, reasons: Mapping[str, int]) -> Iterator[str]:
    """A message for each of the reasons that no waiting will clear."""
    for reason, count in reasons.items():
        tasks, cancelling = counted(count, "Slurm task"), command("cancel", directory)
        if _HELD.match(reason):
            yield (
                f"{tasks} will never start unless released ({reason}). "
                f"See `scontrol release`, or {cancelling}."
            )
        elif _HOPELESS.match(reason):
            yield (
                f"{tasks} will never start as requested ({reason}). "
                f"Call {cancelling}, change [slurm] or the limits, and run again."
            )


def queued_digests(tasks: list[Task]) -> set[str]:
    digests: set[str] = set()
    for folder in {task.folder for task in tasks}:
        try:
            shares = read_batch(folder)["tasks"]
            digests.update(*(shares[task.number] for task in tasks if task.folder == folder))
        except (ValueError, LookupError, TypeError):
            remedy = f"{command('cancel', folder.parents[1])} ends its tasks"
            raise InputError(f"{folder / BATCH_FILE} is damaged; {remedy}") from None
    return digests


def read_batch(folder: Path) -> dict[str, Any]:
    batch: dict[str, Any] = json.loads(read_afresh(folder / BATCH_FILE))
    return batch


def cancel_tasks(directory: Path) -> int:
    """Return how many there were."""
    tasks = queued_tasks(directory)
    for name, clusters in sorted({(task.folder.name, task.clusters) for task in tasks}):
        call("scancel", clusters, f"--user={os.getuid()}", f"--name={name}")
    # Until a task has left the queue, a campaign takes its runs for queued.
    deadline = time.monotonic() + _CANCELLING_SECONDS
    while tasks and queued_tasks(directory) and time.monotonic() < deadline:
        time.sleep(1)
    return len(tasks)


def _clusters_of(folder: Path) -> str:
    with suppress(FileNotFoundError):  # earlier releases wrote none
        return read_afresh(folder / _CLUSTERS_FILE).decode(errors="replace").strip()
    return os.environ.get("SLURM_CLUSTERS", "")
