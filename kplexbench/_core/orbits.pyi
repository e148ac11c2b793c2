from collections.abc import Sequence

from kplexbench._core.job import Job

def orbit_tops(job: Job, colours: Sequence[int], ticks: int) -> tuple[list[int], int]: ...
