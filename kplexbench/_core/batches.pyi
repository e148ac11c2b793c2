from collections.abc import Callable
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

def first_solutions(batch: bytes, limit: int) -> bytes: ...
def count_by_size(batch: bytes) -> dict[int, int]: ...

@final
class Names:
    """Spells solutions, in ascending order of index. It asks once for each vertex's name."""

    def __new__(cls, vertex_count: int, name_of: Callable[[int], object]) -> Names: ...
    def as_lists(self, batch: bytes) -> list[list[Any]]: ...
    def as_text(
        self, batch: bytes, layout: Callable[[int], tuple[bytes, bytes, bytes]]
    ) -> bytearray:
        """The names are bytes. `layout(size)` gives what comes before, between and after them."""

@final
class VertexTally:
    def __new__(cls, vertex_count: int) -> VertexTally: ...
    def add(self, batch: bytes) -> None: ...
    def totals(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """A row for each vertex that is in a solution, and the numbers of those."""

@final
class PairTally:
    def __new__(cls, vertex_count: int) -> PairTally: ...
    def add(self, batch: bytes) -> None: ...
    def totals(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """An ascending row for each pair that shares a solution, and the numbers of those."""
