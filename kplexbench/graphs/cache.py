"""Parsed graphs on disk, mapped into memory so that reopening is instant and workers share pages.

An entry is a checksum line, a line of JSON, and the arrays that it lists, each aligned.
"""

import functools
import hashlib
import json
import mmap
import os
import time
import zlib
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from kplexbench._version import VERSION
from kplexbench.advice import either
from kplexbench.errors import InputError
from kplexbench.files import STANDARD_STREAM, locked, replacing
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.file_names import ADJACENCY_FILE, DEGREE_FILE
from kplexbench.graphs.io.options import DEFAULT_OPTIONS, ReadOptions
from kplexbench.graphs.io.source import main_file
from kplexbench.graphs.labels import NumberLabels, PackedLabels
from kplexbench.graphs.origin import Origin
from kplexbench.resources import cache_dir

_LAYOUT_VERSION = 2
_LARGE_FILE_BYTES = 4 << 20
_ALIGNMENT = 64
_ALWAYS_CHECKED_BYTES = 4 << 20
_CLOCK_TICK_SECONDS = 0.02
_ITEMS_PER_PAGE = 512


def open_cached(
    path: str | Path,
    options: ReadOptions = DEFAULT_OPTIONS,
    *,
    verify: bool = False,
    silent: bool = False,
) -> Graph:
    """Like `read_graph`, but parses only if the file has changed or its entry is damaged.

    A large entry's checksum is tested only if something has written to it, or with `verify`.
    Notes that were spelt for a shell do not serve Python, or the reverse, unless the caller is
    `silent` and will show none.
    """
    source = main_file(path)
    if str(path) == STANDARD_STREAM or not source.is_file():
        return _parse(path, options)
    entry = _entry_path(source, options)
    graph = _open_entry(entry, _stamp(source), verify, silent)
    if graph is None:
        with locked(entry.with_suffix(".lock")):  # spares workers from parsing side by side
            stamp = _settled_stamp(source)
            graph = _open_entry(entry, stamp, verify, silent)
            graph = graph or _rebuild(path, options, entry, stamp)
    cause = options.excess("vertices", graph.vertex_count)
    if cause := cause or options.excess("edges", graph.edge_count):
        raise InputError(f"{path}: {cause}")
    _page_in(graph)
    return graph


def open_file(path: str | Path, options: ReadOptions = DEFAULT_OPTIONS) -> Graph:
    """Through the cache if the file is large enough for that to pay."""
    try:
        large = str(path) != STANDARD_STREAM and _size(main_file(path)) >= _LARGE_FILE_BYTES
        cache_dir()
    except (OSError, RuntimeError):  # the reader explains the first; the second is a lack of a home
        large = False
    return open_cached(path, options) if large else _parse(path, options)


def remove_orphans() -> None:
    """Remove the entries whose file is gone, and those of an earlier layout."""
    for entry in _folder().glob("*.csr"):
        with suppress(OSError):
            if _is_orphan(entry):
                entry.unlink()
                entry.with_suffix(".lock").unlink(missing_ok=True)


def _page_in(graph: Graph) -> None:
    """Or else the first search of a mapped graph would be billed for the disk."""
    for array in (graph.offsets, graph.neighbours):
        array[::_ITEMS_PER_PAGE].sum()


def _is_orphan(entry: Path) -> bool:
    try:
        with entry.open("rb") as file:
            Path(_read_header(file)["source"]).stat()
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError):
        return True
    return False


@functools.cache
def _remove_orphans_once(folder: Path) -> None:
    """Doing it for each of a grid's many small graphs would take quadratic time."""
    remove_orphans()


def _folder() -> Path:
    return cache_dir() / "parsed"


def _parse(path: str | Path, options: ReadOptions) -> Graph:
    from kplexbench.graphs.io.reading import read_graph  # reopening needs no parser

    return read_graph(path, options)


def _rebuild(path: str | Path, options: ReadOptions, entry: Path, stamp: list[int]) -> Graph:
    graph = _parse(path, options)
    with suppress(OSError, InputError):  # a full or read-only cache costs only time
        source = main_file(path)
        if _size(source) >= _LARGE_FILE_BYTES:
            remove_orphans()
        else:
            _remove_orphans_once(_folder())
        _write_entry(entry, source, graph, stamp)
    return _open_entry(entry, stamp, verify=False, silent=True) or graph


def _entry_path(source: Path, options: ReadOptions) -> Path:
    reading = replace(options, max_vertices=None, max_edges=None)
    key = repr((_LAYOUT_VERSION, VERSION, str(source.absolute()), reading))
    return _folder() / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.csr"


def _files_of(source: Path) -> list[Path]:
    files = {source, source.with_name(source.name.replace(DEGREE_FILE, ADJACENCY_FILE))}
    return [file for file in sorted(files) if file.exists()]


def _size(source: Path) -> int:
    return sum(file.stat().st_size for file in _files_of(source)) if source.is_file() else 0


def _stamp(source: Path) -> list[int]:
    """Changes with the file. No program can set the time of the last change, which comes last."""
    states = [file.stat() for file in _files_of(source)]
    facts = [fact for state in states for fact in (state.st_size, state.st_mtime_ns)]
    return [*facts, max((state.st_ctime_ns for state in states), default=0)]


def _settled_stamp(source: Path) -> list[int]:
    """File times are coarse, so let the clock move on: any later edit then changes the stamp."""
    stamp = _stamp(source)
    if abs(time.time() - stamp[-1] / 1e9) < _CLOCK_TICK_SECONDS:
        time.sleep(_CLOCK_TICK_SECONDS)
    return stamp


def _write_entry(entry: Path, source: Path, graph: Graph, stamp: list[int]) -> None:
    labels, label_arrays = _store_labels(graph.labels)
    arrays: list[NDArray[Any]] = [graph.offsets, graph.neighbours, *label_arrays]
    seal = int(time.time()) // 2 * 2 - 10  # a time in the past that any file system can hold
    header = {
        "source": str(source.absolute()),
        "stamp": stamp,
        "spelling": _spelling(),
        "seal": seal,
        "name": graph.name,
        "hash": graph.content_hash,
        "origin": asdict(graph.origin),
        "labels": labels,
        "arrays": [(array.dtype.str, len(array)) for array in arrays],
        "checksums": [zlib.crc32(array.data) for array in arrays],
    }
    line = json.dumps(header).encode() + b"\n"
    with replacing(entry) as file:
        file.write(b"%d\n%s" % (zlib.crc32(line), line))
        for array in arrays:
            file.write(bytes(-file.tell() % _ALIGNMENT))
            file.write(array.data)
        file.flush()
        os.fsync(file.fileno())
        os.utime(file.fileno(), (seal, seal))


def _spelling() -> str:
    return either("shell", "python")


def _read_header(file: IO[bytes]) -> dict[str, Any]:
    checksum, line = file.readline(32), file.readline(1 << 20)
    if int(checksum) != zlib.crc32(line):
        raise ValueError("the header is damaged")
    header: dict[str, Any] = json.loads(line)
    return header


def _open_entry(entry: Path, stamp: list[int], verify: bool, silent: bool) -> Graph | None:
    try:
        with entry.open("rb") as file:
            header = _read_header(file)
            misspelt = header["origin"]["notes"] and header["spelling"] != _spelling()
            if header["stamp"] != stamp or (misspelt and not silent):
                return None
            state, position = os.fstat(file.fileno()), file.tell()
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        arrays = []
        for dtype, count in header["arrays"]:
            position += -position % _ALIGNMENT
            arrays.append(np.frombuffer(mapped, dtype, count, position))
            position += arrays[-1].nbytes
    except (OSError, ValueError, KeyError):
        return None
    suspect = verify or state.st_mtime != header["seal"] or state.st_size <= _ALWAYS_CHECKED_BYTES
    if suspect and header["checksums"] != [zlib.crc32(array.data) for array in arrays]:
        return None
    labels = _load_labels(header["labels"], arrays[2:])
    graph = Graph(arrays[0], arrays[1], labels, header["name"], Origin(**header["origin"]))
    graph.content_hash = header["hash"]
    return graph


def _store_labels(labels: Sequence[Hashable]) -> tuple[dict[str, Any], list[NDArray[Any]]]:
    if isinstance(labels, range):
        return {"range": [labels.start, labels.stop]}, []
    if isinstance(labels, NumberLabels):
        return {}, [labels.values]
    packed = labels if isinstance(labels, PackedLabels) else PackedLabels.pack(labels)
    return {"numeric": packed.numeric}, [packed.text, packed.ends]


def _load_labels(facts: dict[str, Any], arrays: list[NDArray[Any]]) -> Sequence[Hashable]:
    if "range" in facts:
        return range(*facts["range"])
    if "numeric" in facts:
        return PackedLabels(arrays[0], arrays[1], facts["numeric"])
    return NumberLabels(arrays[0])
