from collections.abc import Iterable

from kplexbench._core.job import Job
from kplexbench._core.probe import Probe

BOUNDS: dict[str, object]

def evaluate(
    job: Job, exported: object, members: Iterable[int], probe: Probe | None = None
) -> int: ...
def branching_set(
    job: Job,
    exported: object,
    members: Iterable[int],
    order: Iterable[int],
    budget: int,
    probe: Probe | None = None,
) -> list[int]: ...
