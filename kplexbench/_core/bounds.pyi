from collections.abc import Iterable

from kplexbench._core.job import Job

BOUNDS: dict[str, object]

def evaluate(job: Job, exported: object, members: Iterable[int]) -> int: ...
def branching_set(
    job: Job, exported: object, members: Iterable[int], order: Iterable[int], budget: int
) -> list[int]: ...
