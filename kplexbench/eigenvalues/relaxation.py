"""Both problems as quadratic constraints on x, the indicator of a solution of size s.

With prices p ≥ 0 on the constraints, every solution has s² ≤ xᵀMx + c for each matrix M that is
nowhere below `Relaxation.least_matrix(p)`. So s² ≤ λs + c, where λ is M's largest eigenvalue.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
Array = NDArray[np.float64]
# A computation in short steps. Before each, it yields the step's cost in the engine's ticks.
Steps = Generator[int, None, T]


@dataclass(frozen=True)
class Relaxation:
    """The constraint is xᵀBx ≤ 2·budget. A budget of zero holds for each row of that sum alone.

    B has a 1 for each non-edge. For a k-plex, its diagonal is minus the number of others that a
    vertex may still miss. For a defective clique, it is twice what a vertex already misses.
    """

    matrix: Array
    budget: int

    @classmethod
    def of(
        cls, apart: NDArray[np.bool_], allowances: NDArray[np.int64], budget: int
    ) -> "Relaxation":
        """A vertex may miss so many others, and all together `budget` edges unless that is 0."""
        matrix = apart.astype(np.float64)
        np.fill_diagonal(matrix, 2 * (budget - allowances) if budget else -allowances)
        return cls(matrix, budget)

    def __len__(self) -> int:
        return len(self.matrix)

    def least_matrix(self, prices: Array) -> Array:
        """`prices` is a column, or one price for all rows. With a budget, it must be the latter."""
        assert not (prices < 0).any() and (prices.size == 1 or not self.budget)
        halves = np.broadcast_to(prices / -2, (len(self), 1))
        least = halves + halves.T
        least *= self.matrix
        least += 1
        return least

    def constant(self, prices: Array) -> float:
        return 2 * self.budget * float(prices.max())

    def largest_size(self, eigenvalue: float, prices: Array) -> float:
        return (eigenvalue + math.sqrt(eigenvalue**2 + 4 * self.constant(prices))) / 2
