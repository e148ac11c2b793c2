from typing import Any

from kplexbench._core.job import Job

def solve(job: Job, without: str = "") -> dict[str, Any]:
    """`without` names rules to switch off, for tests and the ablation."""
