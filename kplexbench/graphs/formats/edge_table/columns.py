"""What a sample of a table's cells says about its columns, alone and in pairs."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

SAMPLE_ROWS = 500  # from a table's start, and as many spread over what follows
ENOUGH_ROWS = 3  # to call a column constant or running

NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
TIME = re.compile(
    r"(\d{4}([-/])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4}|\d\d?/\d\d?/\d\d)([ T].*)?"
    r"|\d\d?:\d\d(:[\d.]+)?"
)
MISSING = frozenset(
    ["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN", "NaT", "NULL", "null", "None"]
) | {"\\N", "-", "?"}

CONSTANT, INDEX, UNIQUE = "is constant", "is a running index", "never repeats a value"
TIMES, MEASURES, EMPTY = "holds times", "holds fractions or flags", "is empty"

_WHOLE = re.compile(r"[-+]?\d{1,40}(\.0*)?")
_FLAGS = {"true", "false"}
_YEARS, _SECONDS = range(1800, 2101), range(6 * 10**8, 22 * 10**8)


class Column:
    def __init__(self, position: int, name: str | None, cells: Sequence[str]) -> None:
        self.position, self.name, self._cells = position, name, cells
        self.opening = cells[0] if cells else ""  # its cell in the table's first row

    def __str__(self) -> str:
        return repr(self.name[:40]) if self.name else f"column {self.position + 1}"

    @cached_property
    def cells(self) -> list[str]:
        """With whole numbers spelt alike, and missing values empty."""
        if self._digits:
            return list(self._cells)
        spelling = {cell: _spelling(cell) for cell in set(self._cells)}
        return [spelling[cell] for cell in self._cells]

    @cached_property
    def labels(self) -> Counter[str]:
        return Counter(filter(None, self.cells))

    @cached_property
    def numeric(self) -> bool:
        return self._digits or self._mostly(NUMBER)

    @cached_property
    def numbers(self) -> list[int]:
        """The cells that are filled, if all are whole numbers."""
        whole = self._digits or all(map(_WHOLE.fullmatch, self.labels))
        return [int(cell) for cell in self.cells if cell] if whole else []

    @property
    def unique(self) -> bool:
        return len(self.labels) == len(self.cells)

    @cached_property
    def scattered(self) -> bool:
        """Its numbers have wide gaps, as times do and as numbers given to vertices seldom do."""
        return bool(self.numbers) and max(self.numbers) - min(self.numbers) > 4 * len(self.labels)

    @cached_property
    def has_fractions(self) -> bool:
        return (
            not self._digits
            and self.numeric
            and any(
                NUMBER.fullmatch(label) and not _WHOLE.fullmatch(label) for label in self.labels
            )
        )

    @cached_property
    def flaw(self) -> str | None:
        """What speaks against its being an end. A star or a tree has such ends all the same."""
        if not self.labels:
            return EMPTY
        if not self._digits and self._mostly(TIME):
            return TIMES
        if len(self.cells) < ENOUGH_ROWS:
            return None
        if self.has_fractions or all(label.lower() in _FLAGS for label in self.labels):
            return MEASURES
        if len(self.labels) == 1:
            return CONSTANT
        if self.numbers and self._within_times(min(self.numbers), max(self.numbers)):
            return TIMES
        if self.unique and self.numbers and all(a < b for a, b in pairwise(self.numbers)):
            return INDEX
        return UNIQUE if self.unique else None

    @property
    def viable(self) -> bool:
        """In a sample of a large graph, an end need not repeat."""
        return self.flaw in (None, UNIQUE)

    @cached_property
    def _digits(self) -> bool:
        """The usual case, which needs no patterns."""
        text = "".join(self._cells)
        short = max(map(len, self._cells), default=0) <= 40
        return short and text.isascii() and text.isdigit() and all(self._cells)

    def _mostly(self, pattern: re.Pattern[str]) -> bool:
        return 2 * sum(1 for label in self.labels if pattern.fullmatch(label)) > len(self.labels)

    @staticmethod
    def _within_times(low: int, high: int) -> bool:
        """Years, or seconds or milliseconds since 1970."""
        spans = [(_YEARS, 1), (_SECONDS, 1), (_SECONDS, 1000)]
        return any(low // unit in span and high // unit in span for span, unit in spans)


def _spelling(cell: str) -> str:
    if cell.isdigit():
        return cell
    if cell in MISSING:
        return ""
    if len(cell) < 40 and "," not in cell and NUMBER.fullmatch(cell) and float(cell).is_integer():
        return str(int(float(cell)))
    return cell


class Pair:
    """Two columns, taken as the ends."""

    def __init__(self, first: Column, second: Column) -> None:
        self.columns = self.first, self.second = first, second
        self.positions = first.position, second.position
        self.rows = len(first.cells)
        self.flaws = {first.flaw, second.flaw}

    def __str__(self) -> str:
        if self.first.name or self.second.name:
            return f"{self.first} and {self.second}"
        return f"columns {self.first.position + 1} and {self.second.position + 1}"

    @cached_property
    def shared(self) -> set[str]:
        return self.first.labels.keys() & self.second.labels.keys()

    @property
    def overlap(self) -> float:
        """The share of all their labels that both columns have."""
        every = len(self.first.labels) + len(self.second.labels) - len(self.shared)
        return len(self.shared) / max(every, 1)

    @cached_property
    def loops(self) -> int:
        return sum(u == v != "" for u, v in zip(self.first.cells, self.second.cells, strict=True))

    @cached_property
    def edges(self) -> int:
        cells = zip(self.first.cells, self.second.cells, strict=True)
        return len({(u, v) for u, v in cells if u and v and u != v})

    @property
    def of_one_kind(self) -> bool:
        return self.first.numeric == self.second.numeric

    @property
    def textual(self) -> bool:
        return not (self.first.numeric or self.second.numeric)

    @cached_property
    def avoids_loops(self) -> bool:
        """No row has a label twice, though independent columns would have given several."""
        meetings = sum(self.first.labels[x] * self.second.labels[x] for x in self.shared)
        return not self.loops and meetings >= 5 * self.rows

    @property
    def ordered(self) -> bool:
        """No row has a second number below its first."""
        cells = zip(self.first.cells, self.second.cells, strict=True)
        whole = self.first.numbers and self.second.numbers
        return bool(whole) and all(int(u) <= int(v) for u, v in cells if u and v)
