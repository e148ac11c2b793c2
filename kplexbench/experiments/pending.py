"""Which runs of a plan a directory still lacks."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from kplexbench.results.identity import Identity
from kplexbench.results.plan import Run
from kplexbench.results.record import STATUSES, Record
from kplexbench.results.store import stopped_by_cutoff

RETRY_CHOICES = (*STATUSES, "outdated")
_DEFAULT_MEMORY_SLACK = 1.1  # like machines report slightly different sizes


class Pending(NamedTuple):
    run: Run
    replaces: float | None = None  # when the record that no longer serves was finished

    def settled_by(self, record: Record | None) -> bool:
        """Whether another runner has done it meanwhile."""
        return record is not None and record.finished != self.replaces and serves(record, self.run)


def serves(record: Record, run: Run) -> bool:
    """Whether the run's limits can give nothing that the record lacks."""
    if record.status == "memout":
        asked = run.block.memory or run.block.default_memory / _DEFAULT_MEMORY_SLACK
        return asked <= (record.memory_limit or 0)
    return not stopped_by_cutoff(record) or run.block.cutoff <= (record.cutoff or 0)


def is_outdated(record: Record, run: Run) -> bool:
    return record.build.get("fingerprint") != run.block.solver.fingerprint


def find_pending(
    runs: Iterable[Run], records: Mapping[Identity, Record], retry: Collection[str] = ()
) -> list[Pending]:
    pending = []
    for run in runs:
        record = records.get(run.identity)
        if record is None:
            pending.append(Pending(run))
        elif (
            not serves(record, run)
            or record.status in retry
            or ("outdated" in retry and is_outdated(record, run))
        ):
            pending.append(Pending(run, record.finished))
    return pending


def worst_core_seconds(runs: Iterable[Run]) -> float:
    return sum(run.block.cutoff * run.block.threads for run in runs)


def worst_seconds(runs: Iterable[Run], at_once: int) -> float:
    cutoffs = [run.block.cutoff for run in runs]
    return max([sum(cutoffs) / at_once, *cutoffs])
