"""A source as numbered lines of UTF-8, whatever its encoding and line ends."""

import codecs
import re
from collections.abc import Iterator
from typing import Protocol

from kplexbench._core.tokenizer import split_fields, unify_line_ends
from kplexbench.errors import InputError
from kplexbench.graphs.io.source import BLOCK_BYTES, Source

# The backquote starts a code fence, which comes along with text that is copied from a page.
COMMENTS = b"#%`"

BLANKS, ANY_SEPARATOR = 0, 1  # as in fields.pxd
_LONGEST_LINE = 1 << 28
_WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"([\t-~]\0){3}": "utf-16-le",
    rb"(\0[\t-~]){3}": "utf-16-be",
}
_REPLACEMENTS = {codecs.BOM_UTF8: b"", "\N{NO-BREAK SPACE}".encode(): b" "}
# Spreadsheets, R and NumPy write whole numbers as 7.0, 1e+05 or 7.000000000000000000e+00.
_WHOLE = re.compile(rb"([-+]?\d{1,1000})(?:\.(\d{0,40}))?(?:[eE]\+(\d\d?))?")


class Scanner(Protocol):
    def scan(self, block: bytes, position: int, line: int, pairs: bytearray) -> tuple[int, int]: ...


class Text:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.options = source.options
        self.line = 0  # the number of the last line taken
        self._blocks = self._whole_lines()
        self._block, self._position, self._next_block = b"", 0, b""
        self._append_block()

    def __iter__(self) -> Iterator[bytes]:
        """Take lines one by one."""
        while self._has_more():
            end = self._block.index(b"\n", self._position)
            line, self._position = self._block[self._position : end], end + 1
            self.line += 1
            yield line

    def peek(self) -> Iterator[bytes]:
        """The coming lines, a block's worth at least, without taking them."""
        if len(self._block) - self._position < BLOCK_BYTES // 2:
            self._append_block()
        return (match[1] for match in re.compile(rb"(.*)\n").finditer(self._block, self._position))

    def lines_in_view(self) -> list[bytes]:
        """All that `peek` last gave, at once."""
        return self._block[self._position :].split(b"\n")[:-1]

    @property
    def all_in_view(self) -> bool:
        """Whether `peek` reaches the end of the file."""
        return not self._next_block

    def contains(self, piece: bytes) -> bool:
        """Whether the lines that `peek` last gave hold it."""
        return self._block.find(piece, self._position) >= 0

    def skip_to(self, line: int) -> None:
        """Take the lines before this one."""
        lines = iter(self)
        while self.line < line - 1:
            next(lines)

    def skip_to_numbers(self) -> bytes:
        """Take the lines up to the first that starts with a number, and return that one."""
        return next((line for line in self if counts(words(line)[:1])), b"")

    def scan(self, scanner: Scanner, pairs: bytearray) -> bytes | None:
        """Scan a block at most. Takes and returns the line that the scanner refuses, if any."""
        self._position, self.line = scanner.scan(self._block, self._position, self.line, pairs)
        return next(iter(self)) if self._position < len(self._block) else None

    def __bool__(self) -> bool:
        return self._has_more()

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.line)

    def _has_more(self) -> bool:
        if self._position == len(self._block):
            self._append_block()
        return bool(self._block)

    def _append_block(self) -> None:
        self._block, self._position = self._block[self._position :] + self._next_block, 0
        self._next_block = next(self._blocks, b"")

    def _whole_lines(self) -> Iterator[bytes]:
        unfinished: list[bytes] = []
        for data in self._as_utf8():
            if b"\0" in data:
                raise self._binary_data(b"".join([*unfinished, data]))
            # A carriage return at the very end may be half of a line end.
            end = (data.rfind(b"\n") if b"\n" in data else data.rstrip(b"\r").rfind(b"\r")) + 1
            if end:
                yield _tidy(b"".join([*unfinished, data[:end]]))
                unfinished.clear()
            unfinished.append(data[end:])
            if sum(map(len, unfinished)) > _LONGEST_LINE:
                raise self.source.error(f"a line is longer than {_LONGEST_LINE:,} bytes")
        if rest := b"".join(unfinished):
            last = rest.rpartition(b"\r")[2]
            self.source.ends_mid_line = last[-1:].isdigit() and not is_comment(last)
            yield _tidy(rest + b"\n")

    def _binary_data(self, coming: bytes) -> InputError:
        before = self._block[self._position :] + self._next_block
        line = self.line + (before + coming[: coming.index(b"\0")]).count(b"\n") + 1
        return self.source.error("binary data, so the file is damaged or is not a graph", line)

    def _as_utf8(self) -> Iterator[bytes]:
        encoding = _wide_encoding(self.source.head)
        blocks = iter(lambda: self.source.read(BLOCK_BYTES), b"")
        if encoding is None:
            yield from blocks
            return
        try:
            yield from (text.encode() for text in codecs.iterdecode(blocks, encoding))
        except UnicodeError:
            raise self.source.error(f"the {encoding.upper()} text is damaged or cut off") from None


def opening(source: Source) -> bytes:
    """The first bytes, as tidy UTF-8 if they are text."""
    if encoding := _wide_encoding(source.head):
        return _tidy(source.head.decode(encoding, "ignore").encode())
    return source.head if b"\0" in source.head else _tidy(source.head)


def _wide_encoding(head: bytes) -> str | None:
    return next((e for sign, e in _WIDE_ENCODINGS.items() if re.match(sign, head)), None)


def _tidy(block: bytes) -> bytes:
    for old, new in _REPLACEMENTS.items():
        if old[:1] in block:  # far faster than searching for all of it
            block = block.replace(old, new)
    return unify_line_ends(block) if b"\r" in block else block


def words(line: bytes) -> list[bytes]:
    """The fields of a line in a format where blanks, commas, semicolons and quotes all separate."""
    return split_fields(line, ANY_SEPARATOR) or []


def is_comment(line: bytes) -> bool:
    return line.lstrip().startswith((b"#", b"%", b"`", b"//"))


def whole_number(field: bytes) -> int | None:
    if field.isdigit() and len(field) < 20:
        return int(field)
    match = _WHOLE.fullmatch(field)
    if match is None:
        return None
    decimals, exponent = (match[2] or b"").rstrip(b"0"), int(match[3] or 0)
    if len(decimals) > exponent:
        return None
    value: int = int(match[1] + decimals) * 10 ** (exponent - len(decimals))
    return value


def counts(fields: list[bytes]) -> list[int]:
    """The fields as numbers if all are whole and not negative; else none of them."""
    numbers = [n for n in map(whole_number, fields) if n is not None and n >= 0]
    return numbers if len(numbers) == len(fields) else []


def decode(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        # Windows-1252, which leaves five bytes undefined
        return "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in text)


def quote(text: bytes) -> str:
    """A piece of the file, fit for a message."""
    shown = decode(text.strip()[:200])
    return repr(shown if len(shown) <= 40 else shown[:40] + "…")
