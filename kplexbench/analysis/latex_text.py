"""Text as LaTeX prints it, and a figure's float."""

import re
import unicodedata

from kplexbench.wording import printable

_WIDEST_COLUMN = 3.6  # inches
_POWER = re.compile("10([⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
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
    "τ": r"$\tau$",
    "†": r"$^\dagger$",
    "γ": r"$\gamma$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030b\u030c\u0327", "`'^~\"rHvc", strict=True)
)


def escape(text: str) -> str:
    parts = _POWER.split(printable(text).replace("--", "-\0-"))
    parts[::2] = ["".join(map(_character, part)) for part in parts[::2]]
    parts[1::2] = [f"$10^{{{unicodedata.normalize('NFKC', power)}}}$" for power in parts[1::2]]
    return "".join(parts).replace("\0", "{}")


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}]"  # pdfLaTeX has no glyph for it


def figure_float(name: str, caption: str, label: str, inches: float) -> str:
    """It shrinks the figure only on a page that is narrower."""
    environment = "figure" if inches <= _WIDEST_COLUMN else "figure*"
    width = f"\\ifdim\\linewidth<{inches:g}in\\linewidth\\else{inches:g}in\\fi"
    lines = [
        "% Needs \\usepackage{graphicx}, and this folder in \\graphicspath.",
        f"\\begin{{{environment}}}[tp]",
        f"\\centering\\includegraphics[width={width}]{{{name}}}",
        f"\\caption{{{escape(caption)}}}\\label{{{label}}}",
        f"\\end{{{environment}}}",
    ]
    return "\n".join(lines) + "\n"
