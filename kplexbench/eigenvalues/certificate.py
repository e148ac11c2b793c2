"""From an estimate to a proof. No other part of the eigenvalue bounds needs to be right."""

import math

import numpy as np

from kplexbench.eigenvalues.relaxation import Array, Relaxation, Steps

BLOCK = 128
_ROOM = 1e-6  # for rounding, relative to the size that is ruled out
_EPSILON = float(np.finfo(np.float64).eps)


def prove(
    relaxation: Relaxation, prices: Array, estimate: float, known: int, guess: Array | None = None
) -> Steps[int]:
    """A bound as near to the estimate as these prices prove, or else the known one.

    The proof uses the entries of `guess` wherever the prices allow them.
    """
    if not math.isfinite(estimate):
        return known
    size, stride = math.floor(estimate * (1 + 2 * _ROOM)) + 1, 1
    while size <= known:
        if (yield from _rules_out(relaxation, prices, guess, size)):
            return size - 1
        size, stride = size + stride, 2 * stride
    return known


def _rules_out(
    relaxation: Relaxation, prices: Array, guess: Array | None, size: int
) -> Steps[bool]:
    """Whether λ < s − c/s. That grows with s, so no solution has this size or more."""
    n = len(relaxation)
    yield 20_000 + 4 * n * n
    matrix = relaxation.least_matrix(prices)
    if guess is not None:
        np.maximum(matrix, guess, out=matrix)
    room = _ROOM * size
    shift = size - relaxation.constant(prices) / size - room
    matrix *= -1
    matrix[np.diag_indices(n)] += shift
    # The entries have been rounded a few times each, and so has the shift.
    rounding = 8 * _EPSILON * (float(np.linalg.norm(matrix)) + n * (abs(shift) + size))
    return rounding + (yield from negativity(matrix)) < room


def negativity(matrix: Array) -> Steps[float]:
    """No eigenvalue of the symmetric matrix S is below minus the result. S is overwritten.

    A Cholesky factorisation gives S = LLᵀ + E + F, where E is the residual as computed and F the
    rounding in that. LLᵀ is semidefinite whatever L is, so LAPACK need not be trusted. The products
    need only obey |F| ≤ γₙ₊₃(|S| + |L||Lᵀ|), which holds for any order of summation (Higham,
    Accuracy and Stability of Numerical Algorithms, section 3.5). Both terms are taken generously.
    """
    n = len(matrix)
    magnitude, residual = float(np.linalg.norm(matrix)), 0.0
    for start in range(0, n, BLOCK):
        width = min(BLOCK, n - start)
        yield 30_000 + (n - start) * width * (start + 6 * width) // 32
        done, block = matrix[start:, :start], matrix[start:, start : start + width]
        block -= done @ done[:width].T
        try:
            factor = block @ np.linalg.inv(np.linalg.cholesky(block[:width])).T
        except np.linalg.LinAlgError:
            return math.inf
        block -= factor @ factor[:width].T
        residual += float(np.linalg.norm(block)) ** 2
        magnitude += float(np.linalg.norm(factor)) ** 2
        block[:] = factor
    return 2 * math.sqrt(residual) + (n + 3) * _EPSILON * magnitude
