from collections.abc import Sequence

from kplexbench._core.job import Job

def bound(job: Job, members: Sequence[int], problem: str, steps: int) -> int:
    """The spectral bound, lowered by at most so many steps of the semidefinite one."""
