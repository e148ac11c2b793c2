"""The semidefinite bound: a price for each constraint, and X = xxᵀ/s non-negative.

X is semidefinite, has trace 1 and sums to s. The alternating direction method of multipliers keeps
one copy of X with the first two properties, and one that meets the linear constraints. The
multipliers of the latter give a bound at any step.
"""

import numpy as np

from kplexbench.eigenvalues.certificate import prove
from kplexbench.eigenvalues.relaxation import Array, Relaxation, Steps

MOST_VERTICES = 800  # LAPACK cannot be interrupted, and a larger matrix would outlast a cutoff
_STEPS_PER_ROUND = 10
_OVERSHOOT = 1.6
_NEWTON_STEPS = 3
_CLOSE_ENOUGH = 0.02


def bytes_needed(n: int) -> int:
    return 8 * 14 * n * n


class Semidefinite:
    def __init__(self, relaxation: Relaxation, size: int) -> None:
        """`size` is the one to rule out first."""
        n = len(relaxation)
        self._relaxation, self._size = relaxation, size
        self._linear = np.eye(n) / n
        self._multipliers = np.zeros((n, n))  # these and the prices are divided by the penalty
        self._prices = np.zeros((1 if relaxation.budget else n, 1))
        self._penalty = 10.0 * n
        self.steps = 0
        self.settled = False  # further rounds would hardly lower the bound

    def round(self, known: int) -> Steps[int]:
        """Iterate a little, and return the lower of the known bound and the new one."""
        n = len(self._relaxation)
        cost = 100_000 + n * n * (n + 500) // 8
        for _ in range(_STEPS_PER_ROUND):
            yield cost
            before = self._linear
            spectral = _nearest_of_unit_trace(before - self._multipliers + 1 / self._penalty)
            self._meet_constraints(before + _OVERSHOOT * (spectral - before) + self._multipliers)
        self.steps += _STEPS_PER_ROUND

        yield cost // 2
        prices = self._penalty * self._prices
        guess = 1 - self._penalty / 2 * (self._multipliers + self._multipliers.T)
        np.maximum(guess, self._relaxation.least_matrix(prices), out=guess)
        estimate = self._relaxation.largest_size(np.linalg.eigvalsh(guess)[-1], prices)
        known = yield from prove(self._relaxation, prices, estimate, known, guess)

        apart = float(np.linalg.norm(spectral - self._linear))
        moved = float(np.linalg.norm(self._linear - before))
        scale = float(np.linalg.norm(self._multipliers))
        # The relaxation's value is at least that of this X, less the price of its violations.
        self.settled = spectral.sum() - self._penalty * apart * scale > known - _CLOSE_ENOUGH
        self._size = max(known, 1)
        self._balance(apart * scale, moved * float(np.linalg.norm(spectral)))
        return known

    def _meet_constraints(self, target: Array) -> None:
        """Project on the linear constraints, by Newton's method from the previous prices."""
        matrix, budget = self._relaxation.matrix, self._relaxation.budget
        axis = None if budget else 1
        for _ in range(_NEWTON_STEPS):
            lowered = target - self._prices * matrix
            active = matrix * (lowered > 0)
            np.fill_diagonal(active, matrix.diagonal())
            excess = (active * lowered).sum(axis, keepdims=True) - 2 * budget / self._size
            slope = (active * active).sum(axis, keepdims=True)
            self._prices = np.maximum(self._prices + excess / np.maximum(slope, 1), 0)
        lowered = target - self._prices * matrix
        self._linear = np.maximum(lowered, 0)
        np.fill_diagonal(self._linear, lowered.diagonal())
        self._multipliers = target - self._linear

    def _balance(self, primal: float, dual: float) -> None:
        """Keep the two relative residuals alike."""
        factor = 1.5 if primal > 3 * dual else 1 / 1.5 if dual > 3 * primal else 1
        self._penalty *= factor
        self._multipliers /= factor
        self._prices /= factor


def _nearest_of_unit_trace(matrix: Array) -> Array:
    """Among the semidefinite matrices. That projects the eigenvalues on the simplex."""
    values, vectors = np.linalg.eigh(matrix + matrix.T)
    values /= 2
    values -= ((np.cumsum(values[::-1]) - 1) / np.arange(1, len(values) + 1)).max()
    roots: Array = vectors[:, values > 0] * np.sqrt(values[values > 0])
    return roots @ roots.T
