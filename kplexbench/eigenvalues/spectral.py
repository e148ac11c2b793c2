"""The spectral bound: one price for all constraints."""

import numpy as np

from kplexbench.eigenvalues.certificate import BLOCK, prove
from kplexbench.eigenvalues.relaxation import Array, Relaxation, Steps

_DIMENSIONS = 128  # of the subspace that stands in for a larger matrix
_FROM_ONES = 32  # of those, spanned from the vector of ones; the rest find the least eigenvalue


def bytes_needed(n: int) -> int:
    return 8 * n * (2 * n + 4 * min(n, BLOCK + _DIMENSIONS))


def spectral_bound(relaxation: Relaxation, known: int) -> Steps[int]:
    values, weights = yield from _spectrum(relaxation.matrix)
    price, estimate = _best_price(values, weights, relaxation.budget)
    return (yield from prove(relaxation, np.array([[price]]), estimate, known))


def _spectrum(matrix: Array) -> Steps[tuple[Array, Array]]:
    """Ascending eigenvalues, and the squared sums of their vectors. Ritz pairs if n is large."""
    ones = np.ones(len(matrix))
    if len(matrix) > _DIMENSIONS:
        basis, images = yield from _krylov_basis(matrix)
        matrix, ones = basis @ images.T, basis @ ones
    yield 200_000 + 60 * len(matrix) ** 2
    values, vectors = np.linalg.eigh(matrix)
    return values, (ones @ vectors) ** 2


def _krylov_basis(matrix: Array) -> Steps[tuple[Array, Array]]:
    """Orthonormal rows, and their products with the matrix."""
    n = len(matrix)
    basis, images = np.empty((_DIMENSIONS, n)), np.empty((_DIMENSIONS, n))
    # In a regular graph, the ones are an eigenvector and lead nowhere else.
    scattered = np.sin(np.arange(1.0, n + 1) ** 2)
    count = 0
    for vector, end in (np.ones(n), _FROM_ONES), (scattered, _DIMENSIONS):
        while count < end:
            yield 10_000 + n * (n + 4 * count) // 3
            length = np.linalg.norm(vector)
            for _ in range(2):
                vector = vector - (basis[:count] @ vector) @ basis[:count]
            if (left := np.linalg.norm(vector)) <= 1e-8 * length:
                break
            basis[count] = vector / left
            vector = images[count] = matrix @ basis[count]
            count += 1
    return basis[:count], images[:count]


def _best_price(values: Array, weights: Array, budget: int) -> tuple[float, float]:
    """The price t, and the size that it allows.

    J − tB is B's spectrum changed by rank one. Its largest eigenvalue is rt exactly if
    t = Σ weights / (r + values), with r above minus the least value. So a scan of r will do.
    """
    low, high = 1e-7, 1e7
    for _ in range(3):
        gaps = np.geomspace(low, high, 48)
        prices = (weights / (gaps[:, None] + (values - values[0]))).sum(axis=1)
        eigenvalues = (gaps - values[0]) * prices
        sizes = (eigenvalues + np.sqrt(eigenvalues**2 + 8 * budget * prices)) / 2
        best = int(sizes.argmin())
        low, high = gaps[max(best - 1, 0)], gaps[min(best + 1, len(gaps) - 1)]
    return float(prices[best]), float(sizes[best])
