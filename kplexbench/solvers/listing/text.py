"""Solutions as lines of labels, CSV or JSON Lines."""

import itertools
import json
from collections.abc import Callable, Hashable
from functools import cache, partial
from typing import NamedTuple

from kplexbench._core.batches import Names
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.vertex_lists import format_vertices
from kplexbench.wording import inert

Layout = Callable[[int], tuple[bytes, bytes, bytes]]  # by size: before, between and after labels


class Format(NamedTuple):
    header: bytes
    spell: Callable[[Hashable], str]
    layout: Callable[[], Layout]


def as_cell(label: Hashable) -> str:
    return format_vertices([inert(label) if isinstance(label, str) else label])


def as_json(value: object) -> str:
    return json.dumps(value, default=str)


def _line() -> Layout:
    return cache(lambda size: (b"", b",", b"\n"))


def _numbered_rows() -> Layout:
    numbers = itertools.count(1)

    def layout(size: int) -> tuple[bytes, bytes, bytes]:
        start = b"%d,%d," % (next(numbers), size)
        return start, b"\n" + start, b"\n"

    return layout


def _object() -> Layout:
    return cache(lambda size: (b'{"size": %d, "vertices": [' % size, b", ", b"]}\n"))


FORMATS = {
    "lines": Format(b"", lambda label: format_vertices([label]), _line),
    "csv": Format(b"solution,size,vertex\n", as_cell, _numbered_rows),
    "json": Format(b"", as_json, _object),
}


def batch_writer(graph: Graph, format: Format) -> Callable[[bytes], bytearray]:
    def name_of(v: int) -> bytes:
        return format.spell(graph.labels[v]).encode(errors="backslashreplace")

    return partial(Names(graph.vertex_count, name_of).as_text, layout=format.layout())
