"""From a download to the one graph file that the cache keeps.

The target's name comes from the catalog, never from an archive, so nothing can land elsewhere.
"""

import gzip
import io
import re
from collections.abc import Iterator
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from kplexbench.catalog.download.sources import KEPT_SUFFIXES, Source
from kplexbench.errors import InputError
from kplexbench.files import replacing
from kplexbench.graphs.adapters import as_graph
from kplexbench.graphs.cache import open_cached
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.options import DEFAULT_OPTIONS, ReadOptions
from kplexbench.graphs.io.reading import read_graph
from kplexbench.graphs.io.source import BLOCK_BYTES, open_source
from kplexbench.graphs.io.writing import write_graph


class DamagedArchiveError(InputError):
    """Another download of it may be sound."""


def check_readable(source: Source) -> None:
    """Fail before a download that could not be used."""
    if source.format.startswith("matlab") and find_spec("scipy") is None:
        raise InputError("it is a MATLAB file, which needs `pip install scipy`")


def unpack(download: Path, source: Source, target: Path) -> None:
    """Write the target atomically."""
    if source.format in KEPT_SUFFIXES:
        with replacing(target) as file, gzip.GzipFile("", "wb", 1, file, mtime=0) as packed:
            packed.writelines(_content(download, source))
    else:
        write_graph(_converted(download, source), target)


def mend_declared_counts(path: Path) -> None:
    """Some of Network Repository's size lines are wrong. The catalog's edge count is the check."""
    try:
        open_cached(path)
    except InputError:
        write_graph(read_graph(path, ReadOptions(ignore_counts=True)), path)


def _content(download: Path, source: Source) -> Iterator[bytes]:
    with ExitStack() as stack:
        try:
            stream = stack.enter_context(open_source(download, _options(source)))
        except InputError:
            if source.shared or not source.member:
                raise
            # Network Repository names its members in several ways. The edge count will tell.
            stream = stack.enter_context(open_source(download, ReadOptions()))
        while block := stream.read(BLOCK_BYTES):
            yield block


def _options(source: Source, format: str | None = None) -> ReadOptions:
    return ReadOptions(format=format, member=source.member or None)


def _converted(download: Path, source: Source) -> Graph:
    if source.format == "dimacs-complement":
        return read_graph(download, _options(source, "dimacs")).complement()
    if source.format.startswith("pajek-above-"):
        weight = int(source.format.removeprefix("pajek-above-"))
        return _heavy_edges(b"".join(_content(download, source)), weight)
    if source.format == "mtx-pattern":
        return _matrix_pattern(b"".join(_content(download, source)))
    if source.format.startswith("matlab"):
        return _matlab_matrix(download, largest_only=source.format != "matlab")
    return read_graph(download, _options(source, source.format))


def _heavy_edges(pajek: bytes, weight: int) -> Graph:
    """All the vertices of a weighted Pajek network, with the edges above a weight."""
    try:
        head, edges = pajek.lower().split(b"*edges")
        n = int(head.split(b"*vertices")[1].split()[0])
        rows = np.array(edges.split(), dtype=np.int64).reshape(-1, 3)
        return Graph.from_edges(n, rows[rows[:, 2] > weight, :2] - 1)
    except (ValueError, IndexError, OverflowError):
        raise InputError("it is not a weighted Pajek network") from None


def _matrix_pattern(mtx: bytes) -> Graph:
    """An edge for each entry, zero or not, of a matrix of any shape. Row i and column i are one."""
    size = re.match(rb"(?:\s*%.*\n)*\s*(?:(\d+)[ \t]+(\d+)[ \t]+\d+[ \t\r]*\n)?", mtx)
    assert size is not None
    try:
        pairs = np.loadtxt(io.BytesIO(mtx[size.end() :]), np.int32, usecols=(0, 1), ndmin=2)
        n = max(int(pairs.max()), *map(int, size.groups(b"0")))
        if pairs.min() < 1 or DEFAULT_OPTIONS.excess("vertices", n):
            raise ValueError
        return Graph.from_edges(n, pairs - 1)
    except (ValueError, OverflowError):
        raise InputError("it is not a MatrixMarket coordinate matrix") from None


def _matlab_matrix(download: Path, largest_only: bool) -> Graph:
    """The sparse variable A, or its largest component in the original order."""
    from scipy.io import loadmat
    from scipy.sparse.csgraph import connected_components

    try:
        matrix = loadmat(download, variable_names=["A"])["A"].tocsr()
    except Exception as error:  # SciPy raises many types for a damaged file
        raise InputError(f"it holds no sparse MATLAB matrix A ({error})") from None
    if largest_only:
        component = connected_components(matrix, directed=False)[1]
        kept = np.flatnonzero(component == np.bincount(component).argmax())
        matrix = matrix[kept][:, kept]
    return as_graph(matrix)
