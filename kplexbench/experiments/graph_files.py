"""A plan's graphs on disk: as the user gave them, and converted for external programs."""

import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from kplexbench.catalog.generators import shuffled
from kplexbench.errors import InputError
from kplexbench.files import locked, read_afresh, write_atomically
from kplexbench.graphs.cache import open_cached
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.file_names import ADJACENCY_FILE, DEGREE_FILE
from kplexbench.graphs.io.options import FORMATS, ReadOptions
from kplexbench.graphs.io.source import BLOCK_BYTES
from kplexbench.graphs.io.writing import write_graph, written_labels
from kplexbench.resources import cache_dir
from kplexbench.results.plan import PlannedGraph

# Some programs choose their reader by the extension.
_EXTENSIONS = {"edges": ".txt", "nm-edges": ".txt", "snap": ".txt", "bin-pair": ""}


def open_planned(planned: PlannedGraph) -> Graph:
    options = ReadOptions(**planned.reading)
    if options.columns:  # JSON has made the pair a list
        options = replace(options, columns=(options.columns[0], options.columns[1]))
    graph = open_cached(planned.path, options, silent=True)
    if graph.content_hash != planned.hash:
        raise InputError(f"{planned.path} has changed since the grid was planned; run it again")
    return shuffled(graph, planned.shuffle) if planned.shuffle else graph


def first_vertex(file_format: str) -> int:
    """The number of the first vertex in a converted file."""
    numbers = written_labels(Graph.from_edges(0, []), file_format)
    return 0 if numbers is None else numbers.start


def convert(planned: PlannedGraph, file_format: str) -> Path:
    """Once per cache. The graph's name is no part of the path, so no program can stumble on it."""
    extension = _EXTENSIONS[file_format] if file_format in _EXTENSIONS else FORMATS[file_format][0]
    name = planned.hash[:24] + (f"-{planned.shuffle}" if planned.shuffle else "")
    path = cache_dir().absolute() / "converted" / file_format / (name + extension)
    files = [path / DEGREE_FILE, path / ADJACENCY_FILE] if file_format == "bin-pair" else [path]
    seal = path.with_name(f".{path.name}.crc")
    if not _is_intact(files, seal):
        with locked(cache_dir() / "locks" / f"{file_format}-{path.name}"):
            if not _is_intact(files, seal):
                graph = open_planned(planned)
                write_graph(replace(graph, labels=range(graph.vertex_count)), path, file_format)
                write_atomically(seal, _checksums(files))
    return path


def _is_intact(files: list[Path], seal: Path) -> bool:
    """Asked before every run: a crash, a bad copy or the last program may have cut a file."""
    with suppress(OSError):
        return read_afresh(seal) == _checksums(files)
    return False


def _checksums(files: list[Path]) -> bytes:
    lines = b""
    for path in files:
        checksum = 0
        with path.open("rb") as file:
            while block := file.read(BLOCK_BYTES):
                checksum = zlib.crc32(block, checksum)
            lines += b"%d %08x\n" % (file.tell(), checksum)
    return lines
