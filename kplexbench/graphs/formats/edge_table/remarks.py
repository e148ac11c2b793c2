"""What is said about an edge table once it is read, so that no guess or skipped row is silent."""

from collections.abc import Hashable, Sequence

import numpy as np

from kplexbench._core.tokenizer import split_fields
from kplexbench.advice import option
from kplexbench.graphs.formats.edge_table.headings import is_numbering
from kplexbench.graphs.formats.edge_table.layout import Layout, settle_header
from kplexbench.graphs.formats.edge_table.rows import Row, has_numeric_ends
from kplexbench.graphs.formats.edge_table.vocabulary import label_text
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.text import quote

_MOST_COMMENTS = 1000


class SkippedRows:
    """The comments that would be edges without their marks."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._seen = 0
        self._sure: list[Row] = []
        self._possible: list[Row] = []  # they may be prose, unless their ends are labels

    @property
    def has_enough(self) -> bool:
        return self._seen >= _MOST_COMMENTS

    def consider(self, number: int, line: bytes) -> None:
        layout, self._seen = self._layout, self._seen + 1
        bare = line.lstrip().lstrip(b"#%`/")
        fields = split_fields(bare, layout.dialect.separator) or []
        if len(fields) != len(layout.first.fields) or len(fields) < 2:
            return
        attached = not bare[:1].isspace()
        if layout.numeric:
            # The opening comments often give sizes.
            among_rows = attached or number > layout.first.line
            if among_rows and has_numeric_ends(fields, layout.columns):
                self._sure.append(Row(number, line, fields))
        elif all(fields[column] for column in layout.columns):
            (self._sure if attached else self._possible).append(Row(number, line, fields))

    def notes(self, labels: Sequence[Hashable]) -> list[str]:
        known, columns = set(labels) if self._possible else set(), self._layout.columns
        rows = self._sure + [
            row for row in self._possible if {label_text(row.fields[c]) for c in columns} <= known
        ]
        if not rows:
            return []
        first = min(rows)
        more = f", like {len(rows) - 1:,} more" if len(rows) > 1 else ""
        advice = (
            "" if self._layout.numeric else "; put a label that starts with #, % or // in quotes"
        )
        skipped = f"line {first.line}, {quote(first.text)}, is a comment{more}"
        return [f"{skipped}, and is skipped although it looks like an edge{advice}"]


def check_headings(builder: Builder, layout: Layout, labels: Sequence[Hashable]) -> None:
    """No row is left out silently, but for the names of the columns."""
    header = layout.header
    if header and isinstance(labels[0], str) and not header.text.startswith(b"#"):
        shift = len(layout.first.fields) - len(header.fields)
        given = {label_text(header.fields[c]) for c in layout.columns if not shift}
        if given.intersection(labels):
            doubt = (
                f"is {quote(header.text)} a header or an edge? Other rows have these labels too."
            )
            raise builder.source.error(f"{doubt} {settle_header()}", header.line)
    if titles := [row for row in layout.headings if row != header]:
        more = f", with {len(titles) - 1} more" if len(titles) > 1 else ""
        skipped = f"line {titles[0].line}, {quote(titles[0].text)}, is skipped as a title{more}"
        builder.origin.notes.append(skipped)


def check_first_edge(builder: Builder, layout: Layout, n: int) -> None:
    """Two words that occur nowhere else may well be column names, or a server's message."""
    pairs = builder.view()
    if any((pairs[1:] == end).any() for end in pairs[0]):
        return
    once = np.bincount(pairs.ravel(), minlength=n) == 1
    doubt = f"is {quote(layout.first.text)} a header or an edge?"
    if once.all() or once[pairs].all(axis=1).sum() <= 1:
        cause = f"{doubt} Its labels occur nowhere else. {settle_header()}"
        raise builder.source.error(cause, layout.first.line)
    builder.origin.notes.append(f"{doubt} It is read as an edge. {settle_header()}")


def check_numbering(builder: Builder, layout: Layout) -> None:
    """pandas writes `0,1` above unnamed columns. With two, it shows if no other row has a 0."""
    row, pairs = layout.first, builder.view()
    as_pandas_writes = row.line == 1 and b" " not in row.text and is_numbering(row.fields)
    if (
        as_pandas_writes
        and len(pairs) > 1
        and (len(row.fields) > 2 or not (pairs[1:] == pairs[0, 0]).any())
    ):
        builder.origin.notes.append(
            f"{quote(row.text)} is read as an edge, but pandas numbers its columns so; "
            f"{option('header', True)} skips it, and {option('header', False)} confirms it"
        )
