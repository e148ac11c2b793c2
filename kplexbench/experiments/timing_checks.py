"""Reasons to distrust a grid's times, before it runs and after."""

from collections.abc import Iterator, Mapping, Sequence

from kplexbench.advice import option
from kplexbench.experiments.pending import Pending, is_outdated
from kplexbench.experiments.runner import pinning
from kplexbench.resources import cpu_quota, usable_memory
from kplexbench.results.identity import Identity
from kplexbench.results.plan import Run
from kplexbench.results.record import Record
from kplexbench.results.starvation import is_starved, wall_seconds
from kplexbench.wording import format_bytes, listed

_WARNED_FROM_SECONDS = 0.5  # the tables mark shorter runs too


def oversubscription(pending: Sequence[Pending], jobs: int) -> Iterator[str]:
    threads = max((each.run.block.threads for each in pending), default=0)
    memory = max((each.run.block.memory or 0 for each in pending), default=0)
    cores, physical = len(pinning.usable_cores()), pinning.physical_core_count()
    asked = option("jobs", jobs) + (f" with {threads} threads each" if threads > 1 else "")
    if jobs * threads > cores:
        yield f"{asked} oversubscribes the {cores} cores; runs are not pinned and times will be off"
    elif jobs * threads > cpu_quota():
        yield f"{asked} exceeds the CPU quota of {cpu_quota():g}; runs will be throttled"
    elif jobs * threads > physical:
        yield f"{asked} exceeds the {physical} physical cores; runs that share one slow each other"
    if jobs * memory > (usable := usable_memory()):
        yield (
            f"{option('jobs', jobs)} with {format_bytes(memory)} each oversubscribes "
            f"the {format_bytes(usable)} of memory"
        )


def other_builds(runs: Mapping[Identity, Run], records: Mapping[Identity, Record]) -> Iterator[str]:
    stale = [r for key, r in records.items() if key in runs and is_outdated(r, runs[key])]
    if stale:
        solvers = listed(sorted({record.solver for record in stale}))
        yield (
            f"{len(stale):,} of the records come from another build ({solvers}); "
            f"`{option('retry', 'outdated')}` redoes them"
        )


def suspect_measurements(records: Sequence[Record]) -> Iterator[str]:
    if starved := [r for r in records if is_starved(r) and wall_seconds(r) >= _WARNED_FROM_SECONDS]:
        worst = min(starved, key=_cpu_share)
        yield (
            f"CPU time fell well short of wall time in {len(starved):,} of the runs, down to "
            f"{_cpu_share(worst):.0%} for {worst.solver} on {worst.instance}: "
            "the machine was busy, or the solver was waiting"
        )
    odd = [r for r in records if r.stats.get("exit_status") and r.status == "optimal"]
    if odd:
        yield (
            f"{len(odd):,} of the optimal runs ended with an exit status other than 0, such as "
            f"{odd[0].stats['exit_status']} from {odd[0].solver}; check that it had finished"
        )


def _cpu_share(record: Record) -> float:
    return record.cpu_seconds / wall_seconds(record)
