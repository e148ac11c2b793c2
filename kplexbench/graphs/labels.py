"""Vertex labels, held compactly and handed out as plain numbers and strings."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray


class NumberLabels(Sequence[Any]):
    def __init__(self, values: NDArray[np.int64]) -> None:
        self.values = values  # ascending

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> Any:
        return self.values[index].tolist()

    def __iter__(self) -> Iterator[int]:
        return map(int, self.values)


class PackedLabels(Sequence[Any]):
    """Strings, or numbers of any length, in one array of UTF-8."""

    def __init__(self, text: NDArray[np.uint8], ends: NDArray[np.int64], numeric: bool) -> None:
        self.text, self.ends, self.numeric = text, ends, numeric

    @classmethod
    def pack(cls, labels: Sequence[Hashable]) -> "PackedLabels":
        sizes = np.fromiter((len(str(label).encode()) for label in labels), np.int64, len(labels))
        text = np.frombuffer("".join(map(str, labels)).encode(), np.uint8)
        return cls(text, np.cumsum(sizes), all(isinstance(label, int) for label in labels))

    def __len__(self) -> int:
        return len(self.ends)

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[i] for i in chosen]
        text = self.text[self.ends[chosen - 1] if chosen else 0 : self.ends[chosen]].tobytes()
        return int(text) if self.numeric else text.decode()

    def __iter__(self) -> Iterator[Any]:
        text = self.text.tobytes()
        pieces = (text[start:end] for start, end in pairwise([0, *self.ends.tolist()]))
        return map(int, pieces) if self.numeric else map(bytes.decode, pieces)


def number_labels(values: NDArray[np.int64]) -> Sequence[int]:
    """Labels for distinct ascending numbers."""
    if len(values) and int(values[-1]) - int(values[0]) == len(values) - 1:
        return range(int(values[0]), int(values[-1]) + 1)
    return NumberLabels(values)


def as_numbers(labels: Sequence[Hashable]) -> NDArray[np.int64] | None:
    """The labels as an array, if they are held as ascending numbers."""
    if isinstance(labels, range):
        return np.arange(labels.start, labels.stop, labels.step, dtype=np.int64)
    return labels.values if isinstance(labels, NumberLabels) else None
