"""Large graphs whose degrees, unlike a power law's, say little about where a solution lies.

Each function gives about so many edges, as pairs of ids that may repeat.
"""

import itertools

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Pairs = NDArray[np.int64]


def lattice(edges: int, random: Generator) -> Pairs:
    """In two or three dimensions, with diagonals, less up to half of the edges."""
    dimensions, kept = random.integers(2, 4), random.uniform(0.5, 1)
    side = round((edges / kept / (3**dimensions // 2)) ** (1 / dimensions))
    cells = np.arange(side**dimensions).reshape([side] * dimensions)
    inner = cells[(slice(1, -1),) * dimensions].ravel()
    steps = np.array([*itertools.product([-1, 0, 1], repeat=dimensions)])
    jumps = steps @ side ** np.arange(dimensions)
    pairs = np.concatenate([np.stack([inner, inner + jump], axis=1) for jump in jumps[jumps > 0]])
    return pairs[random.random(len(pairs)) < kept]


def small_world(edges: int, random: Generator) -> Pairs:
    """Watts and Strogatz's ring, with a tenth to a third of its edges rewired."""
    reach, rewired = random.integers(4, 16), random.uniform(0.1, 1 / 3)
    n, (ends, steps) = edges // reach, np.divmod(np.arange(edges // reach * reach), reach)
    far = random.integers(n, size=len(ends))
    others = np.where(random.random(len(ends)) < rewired, far, (ends + steps + 1) % n)
    return np.stack([ends, others], axis=1)


def uniform(edges: int, random: Generator) -> Pairs:
    return random.integers(edges // random.integers(4, 16), size=(edges, 2))


def two_mode(edges: int, random: Generator) -> Pairs:
    """Many users and a tenth as many items, of which a few are popular."""
    users = edges // random.integers(4, 16)
    ranks = random.random((edges, 2)) ** [1.5, 3] * [users, users // 10] + [0, users]
    return np.asarray(ranks, np.int64)


FAMILIES = {
    "lattice": lattice,
    "small-world": small_world,
    "uniform": uniform,
    "two-mode": two_mode,
}
