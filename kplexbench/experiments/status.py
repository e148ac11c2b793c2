"""How far the grids of a results directory have come."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from kplexbench.advice import command, either
from kplexbench.errors import InputError, warn, warn_all
from kplexbench.experiments.executors import slurm_queue
from kplexbench.experiments.pending import find_pending, worst_core_seconds
from kplexbench.experiments.runner.leases import leased_digests
from kplexbench.results.audit import Finding
from kplexbench.results.plan import Plan, Run, load_plans, planned_runs
from kplexbench.results.record import FAILED, Record
from kplexbench.results.store import read_directory

COUNTS = ("runs", "done", "failed", "running", "pending", "queued")


@dataclass(frozen=True, repr=False, kw_only=True)
class Status:
    directory: Path
    plans: Sequence[Plan]
    records: Sequence[Record]  # of the finished runs
    findings: Sequence[tuple[Record, Finding]]
    unfinished: Sequence[Run]
    running: int = 0
    queued: int = 0
    slurm_tasks: Mapping[str, int] = field(default_factory=dict)  # by state
    slurm_reasons: Mapping[str, int] = field(default_factory=dict)  # the pending ones, by reason

    @property
    def runs(self) -> int:
        return len(self.records) + len(self.unfinished)

    @property
    def failed(self) -> int:
        return sum(record.status in FAILED for record in self.records)

    @property
    def done(self) -> int:
        return len(self.records) - self.failed

    @property
    def pending(self) -> int:
        return len(self.unfinished) - self.running

    @property
    def worst_core_seconds(self) -> float:
        return worst_core_seconds(self.unfinished)

    @property
    def sound(self) -> bool:
        """No run has failed, and no answer conflicts with another or with a published value."""
        return not self.failed and not any(finding.is_fault for _, finding in self.findings)

    def __repr__(self) -> str:
        counts = ", ".join(f"{name}={getattr(self, name)}" for name in (*COUNTS, "sound"))
        return f"{type(self).__name__}({counts})"


def read_status(directory: Path) -> Status:
    plans = load_plans(directory)
    tasks = _slurm_tasks(directory)
    leased = leased_digests(directory)
    contents = read_directory(directory)
    if not plans and not contents.records and not contents.damaged:
        starting = either(f"`kplexbench run --out {directory}`", command("run"))
        raise InputError(f"{directory} holds no grid; {starting} starts one")
    contents.warn_of_damage()

    left = [each.run for each in find_pending(planned_runs(plans).values(), contents.records)]
    unfinished = {run.identity for run in left}
    finished = [run for run in contents.records if run not in unfinished]
    queued = slurm_queue.queued_digests(tasks)
    digests = {identity.digest() for identity in unfinished} if leased or queued else set()
    reasons = slurm_queue.pending_reasons(tasks)
    warn_all(slurm_queue.lasting_obstacles(directory, reasons))
    return Status(
        directory=directory,
        plans=plans,
        records=[contents.records[run] for run in finished],
        findings=contents.findings_against(finished),
        unfinished=left,
        running=len(digests & leased),
        queued=len(digests & queued - leased),
        slurm_tasks=Counter(task.state.lower() for task in tasks),
        slurm_reasons=reasons,
    )


def _slurm_tasks(directory: Path) -> list[slurm_queue.Task]:
    try:
        return slurm_queue.queued_tasks(directory)
    except (InputError, OSError) as error:
        warn(f"the Slurm queue is unknown: {error}")
        return []
