from collections.abc import Sequence
from typing import Any

from kplexbench._core.job import Job

def kplext(job: Job) -> dict[str, Any]: ...
def dbdd(job: Job, higher_order: bool) -> dict[str, Any]: ...
def apply_rule(
    job: Job, rule: str, members: Sequence[int], excluded: int = -1
) -> tuple[list[int], list[int]] | None: ...
