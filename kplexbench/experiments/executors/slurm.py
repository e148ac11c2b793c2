"""Submits pending runs as Slurm arrays, through submitit, and does one task's share on a node."""

import json
import math
import os
import secrets
import shutil
import signal
import sys
import time
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from kplexbench.advice import option
from kplexbench.errors import InputError, warn, warn_all
from kplexbench.experiments.executors import slurm_queue, slurm_site
from kplexbench.experiments.executors.local import LocalExecutor
from kplexbench.experiments.executors.packing import Array, Capacity, default_memory, pack
from kplexbench.experiments.external_solvers import current_fingerprint
from kplexbench.experiments.observers import Observer, SilentObserver
from kplexbench.experiments.pending import Pending
from kplexbench.files import write_atomically
from kplexbench.results.identity import identity_of
from kplexbench.results.plan import PlannedGraph, read_plan
from kplexbench.results.record import Record, run_name
from kplexbench.results.store import read_new_records
from kplexbench.values import Settings
from kplexbench.wording import counted, format_bytes

_DEFAULT_TASKS = 1000
_DEFAULT_MIN_SECONDS = 600
_RUNNER_MEMORY = 384 << 20  # the task's own processes, beside the run
_LONGEST_PAUSE_SECONDS = 30
_LAST_LOOKS = 3  # a network file system may hide a new file for a while
_PREVIEW_SECONDS = 15.0  # that a dry run waits for Slurm


@dataclass
class SlurmExecutor:
    directory: Path
    settings: Settings
    jobs: int | None = None
    detaches: bool = True
    _queued: list[slurm_queue.Task] = field(default_factory=list)
    _observer: Observer = field(default_factory=SilentObserver)

    def default_memory(self, graphs: Sequence[PlannedGraph]) -> int:
        return default_memory(graphs)

    def preview(self, pending: Sequence[Pending]) -> list[str]:
        try:
            site = _ask_site(self.settings, _PREVIEW_SECONDS)
        except OSError as error:
            warn(f"the cluster's limits are unknown, so the arrays may differ: {error}")
            site = slurm_site.Site()
        arrays = pack(pending, _capacity(self.settings, site))
        return [f"Slurm: {_describe(array)}" for array in arrays]

    def check(self) -> None:
        slurm_site.sbatch_options(self.settings)
        if find_spec("submitit") is None:
            raise InputError(
                'Slurm needs submitit: run pip install ".[slurm]" in the source folder'
            )
        if not (shutil.which("sbatch") and shutil.which("srun")):
            asked = option("executor", "slurm")
            raise InputError(f"sbatch or srun is not on PATH; {asked} needs a login node")
        if set(str(self.directory.absolute())) & set("%\\\n"):
            remedy = f"choose an {option('out')} without % or \\"
            raise InputError(f"Slurm cannot log to {self.directory}; {remedy}")

    def note_runs_under_way(self) -> None:
        self._queued = slurm_queue.queued_tasks(self.directory)

    def submit(self, pending: Sequence[Pending], plan_file: Path, observer: Observer) -> None:
        taken = slurm_queue.queued_digests(self._queued)
        fresh = [each for each in pending if each.run.identity.digest() not in taken]
        if len(fresh) < len(pending):
            observer.inform(f"Already queued: {counted(len(pending) - len(fresh), 'run')}")
        self._observer = observer
        capacity = _capacity(self.settings, _ask_site(self.settings), len(self._queued))
        for array in pack(fresh, capacity):
            job = _submit(self.directory, plan_file, array, self.settings)
            observer.inform(f"Submitted job {job}: {_describe(array)}")

    def follow(self, pending: Sequence[Pending]) -> Generator[Record | None, None, None]:
        """Until no task is left that could write a record."""
        awaited = {each.run.identity: each for each in pending}
        seen: set[str] = set()
        told: set[str] = set()
        pause, last_looks = 1.0, _LAST_LOOKS
        while awaited and last_looks:
            time.sleep(pause)
            pause = min(pause * 1.1, _LONGEST_PAUSE_SECONDS)
            try:
                tasks = slurm_queue.queued_tasks(self.directory)
                last_looks -= not tasks
                self._tell_new_reasons(tasks, told)
            except OSError as error:
                warn(f"{error}; trying again")
            for record in read_new_records(self.directory, seen):
                identity = identity_of(record)
                if identity in awaited and awaited[identity].settled_by(record):
                    del awaited[identity]
                    yield record
            yield None

    def _tell_new_reasons(self, tasks: list[slurm_queue.Task], told: set[str]) -> None:
        new = slurm_queue.pending_reasons(task for task in tasks if task.reason not in told)
        told.update(new)
        for reason, count in new.items():
            self._observer.inform(f"Pending in Slurm: {counted(count, 'task')} ({reason})")
        warn_all(slurm_queue.lasting_obstacles(self.directory, new))


def _ask_site(settings: Settings, timeout: float = slurm_site.COMMAND_SECONDS) -> slurm_site.Site:
    options = slurm_site.sbatch_options(settings)
    if not shutil.which("scontrol"):
        return slurm_site.Site()
    clusters, partition = (str(options.get(name, "")) for name in ("clusters", "partition"))
    return slurm_site.ask_site(clusters, partition, timeout)


def _capacity(settings: Settings, site: slurm_site.Site, queued: int = 0) -> Capacity:
    """The config's limits, within those of the site."""
    wanted = settings.get("max_tasks", min(site.array_size, _DEFAULT_TASKS))
    return Capacity(
        array_size=site.array_size,
        tasks=max(int(min(wanted, site.job_count / 2)) - queued, 1),
        min_seconds=settings.get("min_time", _DEFAULT_MIN_SECONDS),
        max_seconds=min(settings.get("max_time", math.inf), site.seconds),
    )


def _submit(directory: Path, plan_file: Path, array: Array, settings: Settings) -> str:
    """Return the job's id."""
    import submitit

    name = f"{slurm_queue.JOB_PREFIX}{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(3)}"
    folder = directory.absolute() / "slurm" / name
    tasks = [{p.run.identity.digest(): p.replaces for p in task} for task in array.tasks]
    batch = {"plan": plan_file.name, "memory": array.memory, "tasks": tasks}
    clusters = str(slurm_site.sbatch_options(settings).get("clusters", ""))
    slurm_queue.note_clusters(folder, clusters)
    write_atomically(folder / slurm_queue.BATCH_FILE, json.dumps(batch).encode())
    # A requeue may follow every run, and submitit takes the pre-emption of a short task for one.
    executor = submitit.SlurmExecutor(folder, max_num_timeout=len(array.tasks[0]) + 10)
    executor.update_parameters(job_name=name, **_requests(array, settings))
    try:
        with slurm_site.submitting_to(clusters), executor.batch():
            jobs = [executor.submit(_Task(str(folder), number)) for number in range(len(tasks))]
    except (submitit.core.utils.FailedJobError, submitit.core.utils.FailedSubmissionError) as error:
        shutil.rmtree(folder, ignore_errors=True)
        cause = " ".join(str(error).split())
        raise InputError(f"Slurm refused the job: {cause}. Check [slurm] and memory.") from None
    return jobs[0].job_id.partition("_")[0]


def _describe(array: Array) -> str:
    memory = format_bytes(array.memory + _RUNNER_MEMORY)
    return (
        f"{len(array.tasks):,} × (up to {counted(len(array.tasks[0]), 'run')}, "
        f"{array.minutes:,} min, {array.threads} CPU, {memory})"
    )


def _requests(array: Array, settings: Settings) -> dict[str, Any]:
    options = slurm_site.sbatch_options(settings)
    memory = f"{math.ceil((array.memory + _RUNNER_MEMORY) / 2**20)}M"
    return {
        "setup": settings.get("setup"),
        "time": array.minutes,
        "mem": None if "mem-per-cpu" in options else memory,
        "ntasks_per_node": 1,
        "cpus_per_task": array.threads,
        "srun_args": [f"--cpus-per-task={array.threads}"],  # srun does not always inherit it
        "exclusive": settings.get("exclusive") or None,
        "array_parallelism": settings.get("max_parallel", len(array.tasks)),
        "stderr_to_stdout": True,
        "wckey": None,
        # Spelt as submitit spells its own, which they then replace.
        "additional_parameters": {name.replace("-", "_"): value for name, value in options.items()},
    }


@dataclass
class _Task:
    """What submitit pickles. It starts from the top when requeued, and skips what is done."""

    folder: str
    number: int

    def __call__(self) -> None:
        # submitit ignores SIGTERM, and would live on after its solver has been killed.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
        os.environ.pop("SLURM_CLUSTERS", None)  # a requeue concerns this node's own cluster
        batch, directory = slurm_queue.read_batch(Path(self.folder)), Path(self.folder).parents[1]
        plan = read_plan(directory / "plans" / batch["plan"])
        share = batch["tasks"][self.number]
        runs = {identity.digest(): run for identity, run in plan.runs().items()}
        pending = [Pending(runs[digest], replaces) for digest, replaces in share.items()]
        for solver in {
            each.run.identity.solver: each.run.block.solver for each in pending
        }.values():
            if current_fingerprint(solver) != solver.fingerprint:
                raise InputError(f"this node's {solver.name} is not the build that was submitted")
        executor = LocalExecutor(directory, memory=batch["memory"])
        with closing(executor.follow(pending)) as records:
            for record in filter(None, records):
                print(f"{run_name(record)}: {record.status}", flush=True)  # noqa: T201 (its log)

    def checkpoint(self) -> object:
        from submitit.helpers import DelayedSubmission

        return DelayedSubmission(self)
