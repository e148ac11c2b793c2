"""Tables as LaTeX floats that need only the booktabs package."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace

from kplexbench.analysis.tables.layout import (
    column_groups,
    column_widths,
    span_width,
    split_to_width,
)
from kplexbench.analysis.tables.model import Cell, Table
from kplexbench.wording import printable

_ROWS_PER_FLOAT = 40
_FLOATS_PER_BATCH = 12  # LaTeX holds back only so many floats
# By width in characters: the float, its type size and half the space between columns.
_ONE_COLUMN = 52
_SETTINGS = ((_ONE_COLUMN, r"\small", 4), (100, r"\small", 4), (120, r"\footnotesize", 3))
_SMALLEST = (150, r"\scriptsize", 2)

_SYMBOLS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    # After a row's end these would be read as its options.
    "[": "{[}",
    "*": "{*}",
    "–": "--",
    "−": "$-$",
    "×": r"$\times$",
    "≥": r"$\geq$",
    "′": "$'$",
    "ω": r"$\omega$",
    "γ": r"$\gamma$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030b\u030c\u0327", "`'^~\"rHvc", strict=True)
)


def as_latex(tables: Sequence[Table]) -> str:
    floats = [text for table in tables for text in _floats(table)]
    for place in range(_FLOATS_PER_BATCH, len(floats), _FLOATS_PER_BATCH):
        floats[place] = "\\clearpage\n" + floats[place]
    return "% Needs \\usepackage{booktabs}.\n" + "\n\n".join(floats) + "\n"


def escape(text: str) -> str:
    return "".join(map(_character, printable(text).replace("--", "-\0-"))).replace("\0", "{}")


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}]"  # pdfLaTeX has no glyph for it


def _floats(table: Table) -> Iterator[str]:
    sentences = [f"{table.title}.", table.alert and f"Warning: {table.alert}.", table.note]
    caption = " ".join(filter(None, sentences))
    for part in split_to_width(table, _SMALLEST[0]):
        width = span_width(column_widths(part), range(len(part.columns)))
        _, size, space = next((each for each in _SETTINGS if width <= each[0]), _SMALLEST)
        environment = "table" if width <= _ONE_COLUMN else "table*"
        for start in range(0, max(len(part.rows), 1), _ROWS_PER_FLOAT):
            yield "\n".join(
                [
                    f"\\begin{{{environment}}}[tp]",
                    f"\\caption{{{escape(caption)}}}",
                    f"\\smallskip\\centering{size}\\setlength{{\\tabcolsep}}{{{space}pt}}",
                    *_tabular(replace(part, rows=part.rows[start : start + _ROWS_PER_FLOAT])),
                    f"\\end{{{environment}}}",
                ]
            )
            caption = f"{table.title} (continued)."


def _tabular(table: Table) -> Iterator[str]:
    alignment = "".join("r" if column.numeric else "l" for column in table.columns)
    yield f"\\begin{{tabular}}{{{alignment}}}"
    yield r"\toprule"
    groups, title = column_groups(table.columns), table.index.title
    if any(name for name, _ in groups):
        yield _row(
            [
                f"\\multicolumn{{{len(places)}}}{{c}}{{{escape(title(name))}}}" if name else ""
                for name, places in groups
            ]
        )
        yield "".join(f"\\cmidrule(lr){{{p[0] + 1}-{p[-1] + 1}}}" for name, p in groups if name)
    yield _row(["$k$" if column.name == "k" else escape(column.name) for column in table.columns])
    yield r"\midrule"
    holds_solvers = [column.name in ("solver", "baseline", "bound") for column in table.columns]
    for place, row in enumerate(table.rows):
        if table.starts_block(place):
            yield r"\midrule"
        yield _row([_cell(table, *pair) for pair in zip(row, holds_solvers, strict=True)])
    yield r"\bottomrule"
    yield r"\end{tabular}"


def _cell(table: Table, cell: Cell, is_solver: bool) -> str:
    text = escape(table.index.title(cell.text) if is_solver else cell.text)
    return f"\\textbf{{{text}}}" if cell.bold else text


def _row(texts: Sequence[str]) -> str:
    return " & ".join(texts) + r" \\"
