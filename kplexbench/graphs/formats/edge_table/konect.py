"""KONECT's bipartite networks, and its dynamic ones, whose rows add and remove edges."""

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from kplexbench._core.tokenizer import LabelTable, PairScanner
from kplexbench.advice import option
from kplexbench.graphs.formats.edge_table.rows import is_filler
from kplexbench.graphs.formats.edge_table.vocabulary import OtherLabels, resolve_labels
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.text import ANY_SEPARATOR, COMMENTS, Text, quote, words
from kplexbench.wording import counted


def separate_sides(builder: Builder, labels: Sequence[Hashable]) -> list[str]:
    """KONECT numbers both sides of a bipartite graph from 1."""
    pairs = builder.view()
    names: list[str] = []
    for column, side in enumerate("LR"):
        used, pairs[:, column] = np.unique(pairs[:, column], return_inverse=True)
        pairs[:, column] += len(names)
        names += [f"{side}{labels[index]}" for index in used.tolist()]
    builder.origin.notes.append(
        "the graph is bipartite, so its two sides are labelled L1, L2, … and R1, R2, …; "
        f"{option('format', 'edges')} merges them"
    )
    return names


class Events:
    """Scans rows of `u v ±1 [time]`: the ends go to the builder, and the rest is kept here."""

    def __init__(self, text: Text, builder: Builder) -> None:
        self._text, self._builder = text, builder
        self._width = len(words(next((x for x in text.peek() if not is_filler(x)), b"")))
        self._labels, self._values, self._codes = LabelTable(), LabelTable(), bytearray()
        rest = (2, 3 if self._width > 3 else 0)
        self._ends = PairScanner(COMMENTS, ANY_SEPARATOR, (0, 1), self._width, table=self._labels)
        self._rest = PairScanner(COMMENTS, ANY_SEPARATOR, rest, self._width, table=self._values)

    def scan(self, block: bytes, position: int, line: int, pairs: bytearray) -> tuple[int, int]:
        reached = self._rest.scan(block, position, line, self._codes)
        return self._ends.scan(block, position, line, pairs) if self._width > 2 else reached

    def read(self) -> Sequence[Hashable]:
        for line in self._builder.scan(self._text, self):
            if not is_filler(line):
                raise self._text.error(f"expected an event, `U V ±1 TIME`, not {quote(line)}")
        return resolve_labels(self._builder, OtherLabels.of(self._labels))

    def keep_final_state(self, directed: bool) -> None:
        """An edge stays if its last event, by time and then by line, adds it."""
        builder, (signs, times) = self._builder, self._numbers().T
        pairs = builder.view().astype(np.int64)
        ends = pairs if directed else np.sort(pairs, axis=1)
        keys = ends[:, 0] << 32 | ends[:, 1]
        order = np.lexsort((times, keys) if self._width > 3 else (keys,))
        last = order[np.diff(keys[order], append=-1) != 0]
        kept = pairs[last[signs[last] > 0]]
        builder.pairs.clear()
        builder.add(kept[:, 0], kept[:, 1])
        builder.origin.notes.append(
            f"the network is dynamic, and this is its state after {counted(len(pairs), 'event')}; "
            f"{option('format', 'edges')} keeps every edge that ever existed"
        )

    def _numbers(self) -> NDArray[np.float64]:
        others, values = OtherLabels.of(self._values), []
        for field, line in zip(others.texts.split(b"\n"), others.lines.tolist(), strict=False):
            try:
                values.append(float(field))
            except ValueError:
                cause = f"{quote(field)} is neither the sign nor the time of an event"
                raise self._text.source.error(cause, line) from None
        codes = np.frombuffer(self._codes, np.int32).reshape(-1, 2)
        numbers = codes.astype(np.float64)
        numbers[codes < 0] = np.array(values)[~codes[codes < 0]]
        return numbers
