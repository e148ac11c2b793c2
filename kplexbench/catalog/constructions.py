"""The DIMACS2 graphs that follow from a rule, with the vertex order of the original files."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.bool_]
Triple = tuple[int, ...]

# Steiner triple systems, one hexadecimal digit per point, in the order that the files imply.
_STEINER_9 = "123 456 789 159 148 167 249 257 268 369 358 347"
_STEINER_15 = (
    "346 457 158 129 23A 256 137 248 359 14A 89B 9AC 6AD 67E 78F 7AB 68C 79D "
    "8AE 69F 1DE 2EF 3BF 4BC 5CD 1CF 2BD 3CE 4DF 5BE 16B 27C 38D 49E 5AF"
)
# By number of points: the system to start from, and its own number of points.
_MANN_SEEDS = {9: (_STEINER_9, 9), 27: ("123", 3), 45: (_STEINER_15, 15), 81: ("123", 3)}


def hamming(length: int, distance: int) -> Matrix:
    return _differ_in(_words(2, length), distance)


def johnson(length: int, weight: int, distance: int) -> Matrix:
    ones = itertools.combinations(range(length), weight)
    words = sorted([place in chosen for place in range(length)] for chosen in ones)
    return _differ_in(np.array(words, dtype=np.int8), distance)


def c_fat(n: int, c: int) -> Matrix:
    parts = int(n / (c * math.log(n)))
    gaps = np.subtract.outer(np.arange(n), np.arange(n))
    return np.isin(gaps % parts, (0, 1, parts - 1)) & ~np.eye(n, dtype=bool)


def keller(dimension: int) -> Matrix:
    words = _words(4, dimension)
    words = words[(words == 2).any(axis=1) & (np.count_nonzero(words, axis=1) >= 2)]
    opposite = np.zeros((len(words), len(words)), dtype=bool)
    for letters in words.T:
        opposite |= np.bitwise_xor.outer(letters, letters) == 2
    return opposite & _differ_in(words, 2)


def mann(points: int) -> Matrix:
    text, size = _MANN_SEEDS[points]
    triples = [tuple(int(digit, 16) - 1 for digit in triple) for triple in text.split()]
    while size < points:
        triples, size = _tripled(triples, size), 3 * size
    adjacent = ~np.eye(points + 3 * len(triples), dtype=bool)
    for number, triple in enumerate(triples):
        first = points + 3 * number
        adjacent[first : first + 3, first : first + 3] = False
        for vertex, point in enumerate(triple, first):
            adjacent[vertex, point] = adjacent[point, vertex] = False
    return adjacent


def _tripled(triples: list[Triple], points: int) -> list[Triple]:
    """The product of a Steiner triple system with the one on three points."""
    shifts = (0, points, 2 * points)
    copies = [tuple(point + shift for point in triple) for shift in shifts for triple in triples]
    across = [
        tuple(triple[place] + shift for place, shift in zip(pattern, shifts, strict=True))
        for pattern in itertools.permutations(range(3))
        for triple in triples
    ]
    return copies + across + [tuple(point + shift for shift in shifts) for point in range(points)]


def _words(letters: int, length: int) -> NDArray[np.int8]:
    return np.array(list(itertools.product(range(letters), repeat=length)), dtype=np.int8)


def _differ_in(words: NDArray[np.int8], places: int) -> Matrix:
    distances = np.zeros((len(words), len(words)), dtype=np.int8)
    for letters in words.T:
        distances += np.not_equal.outer(letters, letters)
    return distances >= places
