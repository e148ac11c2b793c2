"""Writes a graph in any supported format and packaging."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import IO

import numpy as np

from kplexbench.advice import option
from kplexbench.errors import InputError
from kplexbench.files import STANDARD_STREAM, replacing
from kplexbench.graphs.formats import binary, dimacs, metis, mtx, pajek
from kplexbench.graphs.formats.edge_table import edge_list
from kplexbench.graphs.formats.edge_table.columns import NUMBER
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.file_names import (
    ADJACENCY_FILE,
    DEGREE_FILE,
    format_by_extension,
    split_packaging,
)
from kplexbench.graphs.io.options import FORMATS, check_format
from kplexbench.graphs.io.source import COMPRESSORS
from kplexbench.graphs.labels import as_numbers

_EDGE_LISTS = ("edges", "snap", "konect", "csv", "nm-edges")
_WRITERS: dict[str, Callable[[Graph], Iterator[bytes]]] = {
    "dimacs": dimacs.write_text,
    "dimacs-binary": dimacs.write_binary,
    "mtx": mtx.write,
    "metis": metis.write,
    "pajek": pajek.write,
    "bin": binary.write,
    **{name: partial(edge_list.write, format=name) for name in _EDGE_LISTS},
}
_FIRST_NUMBER = {"edges": None, "snap": None, "csv": None, "nm-edges": 0, "bin": 0, "bin-pair": 0}

Files = dict[str, Iterable[bytes]]


def write_graph(graph: Graph, path: str | Path, format: str | None = None) -> None:
    """Write atomically; `-` is standard output. The extensions choose the packaging.

    For `bin-pair`, the path is a directory, either of its two files, or an archive.
    """
    path, format = Path(path), output_format(path, format)
    name, layers = split_packaging(path)
    archived = bool({"zip", "tar"} & set(layers))
    if format != "bin-pair":
        _write_files(path, layers, {name: _WRITERS[format](graph)})
        return
    files: Files = {
        ADJACENCY_FILE: binary.write_neighbours(graph),
        DEGREE_FILE: binary.write_degrees(graph),
    }
    if archived:
        _write_files(path, layers, files)
        return
    if str(path) == STANDARD_STREAM:
        raise InputError("bin-pair is two files, so it cannot go to standard output")
    folder, extensions = (path.parent, path.name[len(name) :]) if name in files else (path, "")
    for name, content in files.items():
        _write_files(folder / (name + extensions), layers if extensions else [], {name: content})


def output_format(path: str | Path, format: str | None) -> str:
    if format := format or format_by_extension(path):
        return check_format(format)
    raise InputError(
        f"the name {str(path)!r} implies no format. Give {option('to')} {'|'.join(FORMATS)}."
    )


def written_labels(graph: Graph, format: str) -> range | None:
    """The numbers that the format gives the vertices, in order; None if it keeps their labels."""
    first = _FIRST_NUMBER.get(format, 1)
    return None if first is None else range(first, first + graph.vertex_count)


def lost_vertices(graph: Graph, format: str) -> int:
    """The isolated vertices, if the format has no place for them."""
    lists_edges_only = format in _EDGE_LISTS and format != "nm-edges"
    return int((np.diff(graph.offsets) == 0).sum()) if lists_edges_only else 0


def options_to_read_back(graph: Graph, path: Path, format: str) -> str | None:
    """The option without which the reader would refuse the file, or take it for another graph."""
    if format == "nm-edges" and format_by_extension(path) != format:
        return option("format", format) if graph.edge_count <= graph.vertex_count else None
    if written_labels(graph, format) is not None or as_numbers(graph.labels) is not None:
        return None
    if all(isinstance(label, int) for label in graph.labels):
        return None
    numbers = sum(NUMBER.fullmatch(str(label)) is not None for label in graph.labels)
    return option("text_labels", True) if 2 * numbers > graph.vertex_count else None


def _write_files(path: Path, layers: list[str], files: Files) -> None:
    if any(layer not in COMPRESSORS for layer in layers[:-1]):
        raise InputError(f"{path}: an archive must be the innermost packaging, as in .tar.gz")
    with ExitStack() as stack:
        file = stack.enter_context(replacing(path))
        for layer in layers:
            if layer in COMPRESSORS:
                file = stack.enter_context(_compressing(file, layer))
        if layers[-1:] == ["zip"]:
            _write_zip(file, files)
        elif layers[-1:] == ["tar"]:
            _write_tar(file, files)
        else:
            [content] = files.values()
            file.writelines(content)


def _compressing(file: IO[bytes], layer: str) -> IO[bytes]:
    module = import_module(COMPRESSORS[layer])
    # Without a name and a time in it, the same graph gives the same bytes.
    packed: IO[bytes] = (
        module.GzipFile("", "wb", 6, file, mtime=0) if layer == "gz" else module.open(file, "wb")
    )
    return packed


def _write_zip(file: IO[bytes], files: Files) -> None:
    import zipfile

    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            with archive.open(name, "w", force_zip64=True) as member:
                member.writelines(content)


def _write_tar(file: IO[bytes], files: Files) -> None:
    import tarfile
    import tempfile

    with tarfile.open(fileobj=file, mode="w|") as archive:
        for name, content in files.items():
            with tempfile.TemporaryFile() as copy:  # tar wants the size first
                copy.writelines(content)
                entry = tarfile.TarInfo(name)
                entry.size = copy.tell()
                copy.seek(0)
                archive.addfile(entry, copy)
