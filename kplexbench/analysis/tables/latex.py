"""Tables as LaTeX floats that need only the booktabs package."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from kplexbench.analysis.latex_text import escape
from kplexbench.analysis.naming import slug
from kplexbench.analysis.tables.headings import for_readers
from kplexbench.analysis.tables.layout import (
    GAP,
    column_groups,
    column_widths,
    span_width,
    split_to_width,
)
from kplexbench.analysis.tables.model import BLANK, Cell, Table

_FLOATS_PER_BATCH = 12  # LaTeX holds back only so many floats
# In points: a two-column article has the narrowest page among the usual classes.
_COLUMN, _PAGE = 229, 469
_WIDEST = 185  # characters in one float


class _Size(NamedTuple):
    command: str
    digit: float  # its width in points, in Computer Modern, which is wider than Times
    space: float  # half of that between columns
    rows: int  # on a page, below a long caption


_SIZES = (
    _Size(r"\small", 4.7, 4, 40),
    _Size(r"\footnotesize", 4.3, 3, 46),
    _Size(r"\scriptsize", 4.0, 2, 55),
)
_MATHS = {"k": "$k$", "p": "$p$", "d": "$d$", "|V|": "$|V|$", "|E|": "$|E|$"}
_MATHS |= {"|V′|": "$|V'|$", "|E′|": "$|E'|$"}


def as_latex(tables: Sequence[Table]) -> str:
    labels: Counter[str] = Counter()
    floats = [
        text for table in tables for text in _floats(for_readers(table, in_print=True), labels)
    ]
    for place in range(_FLOATS_PER_BATCH, len(floats), _FLOATS_PER_BATCH):
        floats[place] = "\\clearpage\n" + floats[place]
    paragraphs = [escape(table.paragraph) for table in tables if table.paragraph]
    return "% Needs \\usepackage{booktabs}.\n" + "\n\n".join([*floats, *paragraphs]) + "\n"


def _floats(table: Table, labels: Counter[str]) -> Iterator[str]:
    title = table.title if table.title.endswith((".", "?", "!")) else f"{table.title}."
    caption = " ".join(
        filter(None, [title, table.alert and f"Warning: {table.alert}.", table.note])
    )
    label = table.label or f"tab:{slug(table.title)}"
    for part in split_to_width(table, _WIDEST):
        environment, size = _fitting(part)
        rows = (size or _SIZES[-1]).rows
        for start in range(0, max(len(part.rows), 1), rows):
            labels[label] += 1
            suffix = f"-part{labels[label]}" if labels[label] > 1 else ""
            tabular = _tabular(replace(part, rows=part.rows[start : start + rows]))
            yield "\n".join(
                [
                    f"\\begin{{{environment}}}[tp]",
                    f"\\caption{{{escape(caption)}}}",
                    f"\\label{{{label}{suffix}}}",
                    *([_start(size), *tabular] if size else _shrunk(tabular)),
                    f"\\end{{{environment}}}",
                ]
            )
            caption = f"{title[:-1]} (continued)."


def _fitting(table: Table) -> tuple[str, _Size | None]:
    """The narrowest float that holds it legibly, with the largest type; None if it overflows."""
    count = len(table.columns)
    characters = span_width(column_widths(table), range(count)) - GAP * (count - 1)
    choices = [("table", _COLUMN, size) for size in _SIZES[:2]]
    for environment, room, size in [*choices, *(("table*", _PAGE, size) for size in _SIZES)]:
        if size.digit * characters + 2 * size.space * count <= room:
            return environment, size
    return "table*", None


def _start(size: _Size) -> str:
    return f"\\smallskip\\centering{size.command}\\setlength{{\\tabcolsep}}{{{size.space:g}pt}}"


def _shrunk(tabular: Iterator[str]) -> list[str]:
    """Scaled to the page where the paper loads graphicx, and else in the smallest type."""
    return [
        _start(_SIZES[-1]),
        r"\ifdefined\resizebox\else\tiny\setlength{\tabcolsep}{1pt}\fi",
        r"\sbox0{%",
        *tabular,
        r"\unskip}",
        r"\ifdefined\resizebox\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\box0}}\fi\fi",
        r"\usebox0",
    ]


def _tabular(table: Table) -> Iterator[str]:
    alignment = "".join("r" if column.numeric else "l" for column in table.columns)
    yield f"\\begin{{tabular}}{{{alignment}}}"
    yield r"\toprule"
    groups = column_groups(table.columns)
    if any(name for name, _ in groups):
        yield _row(
            [
                f"\\multicolumn{{{len(places)}}}{{c}}{{{_heading(name)}}}" if name else ""
                for name, places in groups
            ]
        )
        yield "".join(f"\\cmidrule(lr){{{p[0] + 1}-{p[-1] + 1}}}" for name, p in groups if name)
    yield _row([_heading(column.name) for column in table.columns])
    yield r"\midrule"
    for place, row in enumerate(table.rows):
        if table.starts_block(place):
            yield r"\midrule"
        continues = table.in_blocks and place > 0 and not table.starts_block(place)
        yield _row(list(map(_cell, [BLANK, *row[1:]] if continues else row)))
    yield r"\bottomrule"
    yield r"\end{tabular}"


def _heading(name: str) -> str:
    return _MATHS.get(name) or escape(name)


def _cell(cell: Cell) -> str:
    return f"\\textbf{{{escape(cell.text)}}}" if cell.bold else escape(cell.text)


def _row(texts: Sequence[str]) -> str:
    return " & ".join(texts) + r" \\"
