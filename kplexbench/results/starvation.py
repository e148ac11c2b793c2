"""Whether a run had a core to itself."""

from kplexbench.results.record import Record

_FAIR_SHARE = 0.8
# Smaller waits happen on an idle machine. A program's wall time also covers its start and end.
_LEAST_WAIT, _LEAST_PROGRAM_WAIT = 0.005, 0.03


def wall_seconds(record: Record) -> float:
    """Of the same stretch as its CPU time."""
    return record.wall_seconds if record.external else record.seconds


def is_starved(record: Record) -> bool:
    wall, cpu = wall_seconds(record), record.cpu_seconds
    least = _LEAST_PROGRAM_WAIT if record.external else _LEAST_WAIT
    return 0 < cpu < _FAIR_SHARE * wall and wall - cpu > least
