"""The published solvers' binary layout: 4, n, 2m, the degrees, then the neighbours, in 32 bits.

It comes as one file, or as two that are split after the degrees.
"""

import struct
from collections.abc import Iterator
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from kplexbench.errors import InputError
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.file_names import ADJACENCY_FILE, DEGREE_FILE
from kplexbench.graphs.io.source import BLOCK_BYTES, Source

_HEADER = struct.Struct("<III")
_NUMBER = np.dtype("<u4")


def looks_like(head: bytes) -> bool:
    return head.startswith(struct.pack("<I", _NUMBER.itemsize))


def read(source: Source) -> Graph:
    header = source.read(_HEADER.size)
    if len(header) < _HEADER.size or not looks_like(header):
        raise source.error("expected the binary header: 4, n and 2m as 32-bit numbers")
    _, n, arcs = _HEADER.unpack(header)
    name = PurePath(source.path).name
    paired = DEGREE_FILE in name or source.options.format == "bin-pair"
    builder = Builder(source, "bin-pair" if paired else "bin", lists_both_ways=True)
    builder.declare(n, arcs // 2)
    degrees = np.concatenate([np.empty(0, _NUMBER), *_numbers(source, n, "degrees")])
    ends = np.cumsum(degrees, dtype=np.int64)
    if (total := int(ends[-1]) if n else 0) != arcs:
        raise source.error(f"the degrees add up to {total}, but the header declares {arcs}")
    if paired:
        _expect_end(source)
        other = name.replace(DEGREE_FILE, ADJACENCY_FILE) if DEGREE_FILE in name else ADJACENCY_FILE
        source = source.neighbour(other)
    for heads in _numbers(source, arcs, "neighbours"):
        if heads.max() >= n:
            raise source.error(f"vertex {heads.max()} is outside the declared range, 0 to {n - 1}")
        positions = np.arange(len(builder), len(builder) + len(heads))
        builder.add(np.searchsorted(ends, positions, side="right"), heads)
    _expect_end(source)
    return builder.finish(range(n))


def _numbers(source: Source, count: int, noun: str) -> Iterator[NDArray[np.uint32]]:
    size = count * _NUMBER.itemsize
    for start in range(0, size, BLOCK_BYTES):
        data = source.read(min(BLOCK_BYTES, size - start))
        if len(data) < min(BLOCK_BYTES, size - start):
            present = (start + len(data)) // _NUMBER.itemsize
            raise source.error(f"{count} {noun} declared, {present} present: the file is truncated")
        yield np.frombuffer(data, _NUMBER)


def _expect_end(source: Source) -> None:
    if source.read(1):
        raise source.error("there is more data than the header declares")


def write(graph: Graph) -> Iterator[bytes]:
    yield from write_degrees(graph)
    yield from write_neighbours(graph)


def write_degrees(graph: Graph) -> Iterator[bytes]:
    if len(graph.neighbours) >= 2**32:
        raise InputError(f"{graph.name} has too many edges for the 32-bit binary layout")
    yield _HEADER.pack(_NUMBER.itemsize, graph.vertex_count, len(graph.neighbours))
    yield np.diff(graph.offsets).astype(_NUMBER).tobytes()


def write_neighbours(graph: Graph) -> Iterator[bytes]:
    for start in range(0, len(graph.neighbours), BLOCK_BYTES):
        yield graph.neighbours[start : start + BLOCK_BYTES].astype(_NUMBER).tobytes()
