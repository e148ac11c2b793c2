from typing import Any

from kplexbench._core.job import Job

RULES: dict[str, str]  # name -> help
STRATEGIES: tuple[str, ...]  # the rules that are alternatives to one another

def solve(job: Job, without: str = "") -> dict[str, Any]:
    """`without` joins by "+" the names of rules to switch off.

    Raises ValueError for a name that is not in RULES.
    """

def look(job: Job, steps: int, target: int) -> dict[str, Any]:
    """The heuristics alone. Zero stands for no limit on the steps, and for no target."""
