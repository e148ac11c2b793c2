"""Submits pending runs as Slurm arrays, through submitit, and does one task's share on a node."""

import json
import math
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
from kplexbench.errors import InputError, warn
from kplexbench.experiments.executors import slurm_queue
from kplexbench.experiments.executors.local import LocalExecutor
from kplexbench.experiments.executors.packing import Array, Capacity, pack
from kplexbench.experiments.external_solvers import current_fingerprint
from kplexbench.experiments.observers import Observer
from kplexbench.experiments.pending import Pending
from kplexbench.files import write_atomically
from kplexbench.results.identity import identity_of
from kplexbench.results.plan import read_plan
from kplexbench.results.record import Record, run_name
from kplexbench.results.store import read_new_records
from kplexbench.values import Settings
from kplexbench.wording import counted, format_bytes

_DEFAULT_TASKS = 1000
_DEFAULT_MIN_SECONDS = 600
_RUNNER_MEMORY = 384 << 20  # the task's own processes, beside the run
_LONGEST_PAUSE_SECONDS = 30
_LAST_LOOKS = 3  # a network file system may hide a new file for a while
_PASSED_ON = ("partition", "account", "qos", "constraint", "setup")


@dataclass
class SlurmExecutor:
    directory: Path
    settings: Settings
    jobs: int | None = None
    detaches: bool = True
    _queued: list[slurm_queue.Task] = field(default_factory=list)

    def preview(self, pending: Sequence[Pending]) -> list[str]:
        return [f"Slurm: {_describe(array)}" for array in pack(pending, _capacity(self.settings))]

    def check(self) -> None:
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
        for array in pack(fresh, _capacity(self.settings, len(self._queued))):
            job = _submit(self.directory, plan_file, array, self.settings)
            observer.inform(f"Submitted job {job}: {_describe(array)}")

    def follow(self, pending: Sequence[Pending]) -> Generator[Record | None, None, None]:
        """Until no task is left that could write a record."""
        awaited = {each.run.identity: each for each in pending}
        seen: set[str] = set()
        pause, last_looks = 1.0, _LAST_LOOKS
        while awaited and last_looks:
            time.sleep(pause)
            pause = min(pause * 1.1, _LONGEST_PAUSE_SECONDS)
            try:
                if not slurm_queue.queued_tasks(self.directory):
                    last_looks -= 1
            except OSError as error:
                warn(f"{error}; trying again")
            for record in read_new_records(self.directory, seen):
                identity = identity_of(record)
                if identity in awaited and awaited[identity].settled_by(record):
                    del awaited[identity]
                    yield record
            yield None


def _capacity(settings: Settings, queued: int = 0) -> Capacity:
    """The config's limits, within those of the site if this machine can ask for them."""
    array_size, most, longest = _DEFAULT_TASKS, math.inf, math.inf
    if shutil.which("scontrol"):
        site = slurm_queue.site_limits()
        array_size, most = max(site["MaxArraySize"], 1), site["MaxJobCount"] // 2
        longest = slurm_queue.partition_seconds(settings.get("partition"))
    return Capacity(
        array_size=array_size,
        tasks=max(
            int(min(settings.get("max_tasks", min(array_size, _DEFAULT_TASKS)), most)) - queued, 1
        ),
        min_seconds=settings.get("min_time", _DEFAULT_MIN_SECONDS),
        max_seconds=min(settings.get("max_time", math.inf), longest),
    )


def _submit(directory: Path, plan_file: Path, array: Array, settings: Settings) -> str:
    """Return the job's id."""
    import submitit

    name = f"{slurm_queue.JOB_PREFIX}{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(3)}"
    folder = directory.absolute() / "slurm" / name
    tasks = [{p.run.identity.digest(): p.replaces for p in task} for task in array.tasks]
    batch = {"plan": plan_file.name, "memory": array.memory, "tasks": tasks}
    write_atomically(folder / slurm_queue.BATCH_FILE, json.dumps(batch).encode())
    # A requeue may follow every run, and submitit takes the pre-emption of a short task for one.
    executor = submitit.SlurmExecutor(folder, max_num_timeout=len(array.tasks[0]) + 10)
    executor.update_parameters(job_name=name, **_requests(array, settings))
    try:
        with executor.batch():
            jobs = [executor.submit(_Task(str(folder), number)) for number in range(len(tasks))]
    except (submitit.core.utils.FailedJobError, submitit.core.utils.FailedSubmissionError) as error:
        shutil.rmtree(folder, ignore_errors=True)
        cause = " ".join(str(error).split())
        raise InputError(f"Slurm refused the job: {cause}. Check [slurm] and memory.") from None
    return jobs[0].job_id.partition("_")[0]


def _describe(array: Array) -> str:
    memory = format_bytes(array.memory + _RUNNER_MEMORY)
    return (
        f"{len(array.tasks):,} × (up to {len(array.tasks[0]):,} runs, {array.minutes:,} min, "
        f"{array.threads} CPU, {memory})"
    )


def _requests(array: Array, settings: Settings) -> dict[str, Any]:
    options = {
        name: value for name, value in settings.get("options", {}).items() if value is not False
    }
    memory = f"{math.ceil((array.memory + _RUNNER_MEMORY) / 2**20)}M"
    return {name: settings[name] for name in _PASSED_ON if name in settings} | {
        "time": array.minutes,
        "mem": None if options.keys() & {"mem-per-cpu", "mem_per_cpu"} else memory,
        "ntasks_per_node": 1,
        "cpus_per_task": array.threads,
        "srun_args": [f"--cpus-per-task={array.threads}"],  # srun does not always inherit it
        "exclusive": settings.get("exclusive") or None,
        "array_parallelism": settings.get("max_parallel", len(array.tasks)),
        "stderr_to_stdout": True,
        "wckey": None,
        "additional_parameters": options,
    }


@dataclass
class _Task:
    """What submitit pickles. It starts from the top when requeued, and skips what is done."""

    folder: str
    number: int

    def __call__(self) -> None:
        # submitit ignores SIGTERM, and would live on after its solver has been killed.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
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
