from collections.abc import Callable, Sequence
from typing import Any

from kplexbench._core.job import Job

RULES: dict[str, str]  # name -> help

def list_maximal(
    job: Job,
    receive: Callable[[Any], object],
    *,
    defective: bool,
    least: int,
    most: int,
    counting: bool,
    required: Sequence[int] = (),
    without: str = "",
) -> None:
    """Call `receive`, from any thread, with the maximal solutions of `least` to `most` vertices.

    It gets bytes of C ints, each solution as its size and then its vertices; or when `counting`, a
    dictionary of further counts by size. `least` is from 1 to the number of vertices, and the
    `required` vertices are a solution. `without` joins by "+" the names of rules to switch off.
    """

def solve(
    job: Job, *, defective: bool, required: Sequence[int], without: str = ""
) -> dict[str, Any]:
    """Find a largest solution that holds the `required` vertices, which are a solution."""
