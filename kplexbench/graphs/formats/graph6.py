"""graph6: the number of vertices, then the upper triangle by columns, six bits a character."""

import re

import numpy as np

from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.text import Text, quote

_HEADER = b">>graph6<<"
_LINE = re.compile(rb"[?-~]+")
_OFFSET, _BITS = 63, 6
_CHUNK = 1 << 17  # characters


def looks_like(text: Text, hinted: bool) -> bool:
    line = next((line.strip() for line in text.peek() if line.strip()), b"")
    if line.startswith(_HEADER):
        return True
    if not _LINE.fullmatch(line):
        return False
    n, bits = _split(line)
    # A title may be one word of the right length.
    alone = all(_LINE.fullmatch(other.strip() or b"?") for other in text.peek())
    return hinted or (alone and n > 1 and len(bits) == _length(n))


def read(text: Text) -> Graph:
    builder = Builder(text.source, "graph6")
    lines = (data for line in text if (data := line.strip(b" \t\x1a").removeprefix(_HEADER)))
    line = next(lines, b"")
    if not _LINE.fullmatch(line):
        raise text.error(f"expected graph6, in the characters from ? to ~, not {quote(line)}")
    n, bits = _split(line)
    text.source.check_size("vertices", n, text.line)
    if len(bits) != _length(n):
        cause = f"{n} vertices take {_length(n)} characters of graph6, but there are {len(bits)}"
        raise text.error(f"{cause}, so the file is truncated or damaged")
    if next(lines, None):
        raise text.error("a second graph starts here; a file holds one graph")
    starts = np.cumsum(np.arange(n + 1))  # starts[v − 1] is the position of the pair (0, v)
    for start in range(0, len(bits), _CHUNK):
        digits = np.frombuffer(bits[start : start + _CHUNK], np.uint8) - np.uint8(_OFFSET)
        ones = _BITS * start + np.flatnonzero(np.unpackbits(digits[:, None], axis=1)[:, -_BITS:])
        higher = np.searchsorted(starts, ones, side="right")
        if higher.max(initial=0) >= n:
            raise text.source.error("the bits after the last pair are not zero, so it is damaged")
        builder.add(ones - starts[higher - 1], higher)
    return builder.finish(range(n))


def _split(line: bytes) -> tuple[int, bytes]:
    start, end = (2, 8) if line.startswith(b"~~") else (1, 4) if line.startswith(b"~") else (0, 1)
    n = 0
    for digit in line[start:end].ljust(end - start, b"~"):
        n = n << _BITS | digit - _OFFSET
    return n, line[end:]


def _length(n: int) -> int:
    return -(-n * (n - 1) // 2 // _BITS)
