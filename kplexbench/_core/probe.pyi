from collections.abc import Callable, Sequence
from typing import final

from kplexbench._core.job import Job

@final
class Probe:
    """A host's hooks for one search.

    `bound` is a plug-in's compiled function, or a Python one of a node's arrays: adjacency, slack
    and input vertices, then the number of members, k, the budget and the threshold.
    """

    def __new__(
        cls, job: Job, bound: object = None, parameters: Sequence[float] = (), counters: int = 0
    ) -> Probe: ...
    @property
    def hooks(self) -> object: ...
    @property
    def counters(self) -> list[int]: ...
    @property
    def nodes_by_depth(self) -> list[int]: ...
    @property
    def closed(self) -> dict[str, int]:
        """By rule, the nodes that it closed."""
    def stop_after(self, nodes: int) -> None:
        """Stop the search once it has come to its bound so many times."""
    def sample(self, keep: Callable[..., None], per_depth: int, largest: int, seed: int) -> None:
        """Call `keep(slot, *arrays)` for a node that takes this place among those of its depth."""

def evaluate(job: Job, probe: Probe, members: Sequence[int], plex: bool) -> int:
    """The probe's bound on the node of these members, which must form a solution."""

def is_stopped(job: Job) -> bool: ...
def add_nodes(job: Job, nodes: int) -> None: ...
