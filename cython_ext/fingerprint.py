"""A digest of the code that goes into one compiled module. The build and plug-ins use it."""

import functools
import hashlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

_QUOTED = r""" "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*' """
_STRING = (
    rf"""[a-zA-Z]{{0,2}} (?: \"\"\"(?:\\.|[^\\])*?\"\"\" | '''(?:\\.|[^\\])*?''' | {_QUOTED})"""
)
# Python's own tokenizer will not do: what it makes of `1ULL` or `except?` depends on its version.
_CYTHON_TOKEN = re.compile(
    rf"(?P<string>{_STRING}) | (?P<comment>\#[^\n]*) | (?P<newline>\n[ \t]*) | \\\n | \w+ | \S",
    re.DOTALL | re.VERBOSE,
)
_DIRECTIVE = re.compile(r"#\s*(cython|distutils)\s*:")
_C_STRING_OR_GAP = re.compile(
    rf"(?P<string>{_QUOTED}) | (?: /\*.*?\*/ | //[^\n]* | \\\n | [ \t] )+", re.DOTALL | re.VERBOSE
)
_NAMED_FILE = re.compile(r"""\s*(?:include|cdef extern from|\# ?include) ?["']([^"']+)["']""")
_CIMPORT = re.compile(r"\s*(?:from ([\w. ]+) )?cimport (.*)")


def fingerprint(source: Path, root: Path, headers: Path, options: Sequence[str]) -> str:
    """Twelve hex digits from `source`, all that it cimports or includes, and the build's options.

    Cimports are resolved under `root`, and included files beside their user or under `headers`.
    What is found in neither place belongs to Cython or the system, and does not count.
    """
    code: dict[Path, list[str]] = {}
    waiting = [source, source.with_suffix(".pxd")]
    while waiting:
        path = waiting.pop().resolve()
        if path not in code and path.is_file():
            read = _c_lines if path.suffix in (".h", ".c") else _cython_lines
            code[path] = read(path.read_text(encoding="utf-8"))
            waiting += _possible_dependencies(path, code[path], root, headers)
    # Without paths, so that it is the same in every checkout.
    content = sorted((path.name, lines) for path, lines in code.items())
    return hashlib.sha256(ascii((list(options), content)).encode()).hexdigest()[:12]


def _possible_dependencies(
    path: Path, lines: list[str], root: Path, headers: Path
) -> Iterator[Path]:
    for line in lines:
        if named := _NAMED_FILE.match(line):
            yield from (folder / named[1] for folder in (path.parent, headers, root))
        elif cimport := _CIMPORT.match(line):
            package = (cimport[1] or "").replace(" ", "")
            dots = len(package) - len(package.lstrip("."))
            base = (path.parents[dots - 1] if dots else root).joinpath(*package.split("."))
            # A cimported name may be a module itself.
            names = [name.split(" as ")[0] for name in cimport[2].strip("( )").split(",")]
            for module in [base, *(base.joinpath(*re.findall(r"\w+", name)) for name in names)]:
                yield from (Path(f"{module}.pxd"), module / "__init__.pxd")


@functools.cache
def _cython_lines(text: str) -> list[str]:
    """The logical lines, evenly spaced, without comments and docstrings."""
    lines: list[str] = []
    tokens: list[re.Match[str]] = []
    indent, depth = "", 0
    for token in _CYTHON_TOKEN.finditer(text + "\n"):
        if token["comment"]:
            if _DIRECTIVE.match(token[0]):
                lines.append(token[0])
        elif token["newline"]:
            if depth == 0:
                if tokens and not _is_docstring(tokens, lines):
                    lines.append(indent + " ".join(part[0] for part in tokens))
                tokens, indent = [], token[0][1:]
        elif token[0] != "\\\n":
            depth += (token[0] in ("(", "[", "{")) - (token[0] in (")", "]", "}"))
            tokens.append(token)
    return lines


def _is_docstring(tokens: list[re.Match[str]], earlier: list[str]) -> bool:
    verbatim_c = bool(earlier) and earlier[-1].lstrip().startswith("cdef extern ")
    return len(tokens) == 1 and bool(tokens[0]["string"]) and not verbatim_c


@functools.cache
def _c_lines(text: str) -> list[str]:
    """The lines, with one space for each run of blanks and comments."""
    bare = _C_STRING_OR_GAP.sub(lambda found: found["string"] or " ", text)
    return [line.strip() for line in bare.splitlines() if line.strip()]
