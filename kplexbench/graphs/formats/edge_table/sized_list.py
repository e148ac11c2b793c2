"""Edge lists with an `n m` first line, whose vertices count from 0 unless vertex n occurs."""

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from kplexbench._core.tokenizer import PairScanner
from kplexbench.advice import option
from kplexbench.graphs.formats.edge_table.layout import Layout, settle_header
from kplexbench.graphs.formats.edge_table.vocabulary import renumber
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.text import COMMENTS, Text, counts, quote, words
from kplexbench.graphs.labels import as_numbers


def looks_like(rows: list[list[int]]) -> bool:
    """For a file named as one: whether its first rows of numbers keep to the first, `n m`."""
    sized = bool(rows) and len(rows[0]) == 2 and min(rows[0]) >= 0
    return sized and all(0 <= v <= rows[0][0] for row in rows[1:] for v in row[:2])


def read(text: Text) -> Graph:
    builder = Builder(text.source, "nm-edges")
    line = text.skip_to_numbers()
    sizes = counts(words(line))
    if len(sizes) != 2:
        raise text.error(f"expected the line `VERTICES EDGES`, not {quote(line)}")
    n, m = sizes
    builder.declare(n, m, text.line)
    scanner = PairScanner(COMMENTS, lowest=0, highest=n)
    for line in builder.scan(text, scanner):
        builder.add_numbered(text, words(line), range(n + 1))
    builder.origin.weights |= scanner.saw_more_columns
    return _finish(builder, n, m)


def if_first_row_is_sizes(
    builder: Builder, labels: Sequence[Hashable], layout: Layout
) -> Graph | None:
    """The edge list's graph without its first row, if that is `n m`; None if it is an edge."""
    row = layout.first
    sizes, values, rows = counts(row.fields), as_numbers(labels), len(builder) - 1
    if len(sizes) != 2 or values is None or not rows:
        return None
    n, m = sizes
    lowest, highest = values[[builder.view()[1:].min(), builder.view()[1:].max()]].tolist()
    if lowest < 0 or highest > n or (lowest == 0 and highest == n):
        return None
    doubt = f"is {quote(row.text)} an `n m` header or an edge?"
    if m > n and m in (rows, 2 * rows, rows / 2):
        as_edge = option("header", False)
        builder.origin.notes.append(f"{doubt} It fits as a header; {as_edge} makes it an edge.")
        builder.origin.format = "nm-edges"
        builder.declare(n, m, row.line)
        del builder.pairs[:8]
        renumber(builder, values.clip(max=n))
        return _finish(builder, n, m)
    if layout.header:
        return None
    if m == rows <= 2 and n > 2 * m and not _is_sorted(builder.view()[1:]):
        return None  # as a header, it would declare more vertices than its edges can reach
    could_be_sizes = n < m <= n * (n - 1)
    if m == rows or (could_be_sizes and m > n + 1 and rows >= n // 2 >= 5):
        raise builder.source.error(f"{doubt} {rows} rows follow. {settle_header()}", row.line)
    if could_be_sizes:
        builder.origin.notes.append(f"{doubt} It is read as an edge. {settle_header()}")
    return None


def _is_sorted(pairs: NDArray[np.int32]) -> bool:
    return bool((pairs[:, 0] < pairs[:, 1]).all() and (np.diff(pairs[:, 0]) >= 0).all())


def _finish(builder: Builder, n: int, m: int) -> Graph:
    first = int(builder.view().max(initial=-1) == n)
    if builder.view().min(initial=first) < first:
        cause = f"both 0 and {n} occur, which makes more than the {n} declared vertices"
        raise builder.source.error(cause, builder.declared_at)
    builder.view()[:] -= first
    return builder.finish(range(first, first + n), m)
