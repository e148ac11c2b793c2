"""Brings instances onto this machine: found, generated or downloaded, and always checked."""

import functools
import hashlib
import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from kplexbench.catalog.download.sources import Source, mirror_sources, public_sources
from kplexbench.catalog.download.unpacking import check_readable, mend_declared_counts, unpack
from kplexbench.catalog.entries import Entry
from kplexbench.catalog.generators import generate
from kplexbench.catalog.instance import Instance
from kplexbench.catalog.local_copies import LocalCopies, catalog_dir, folder_of
from kplexbench.errors import InputError
from kplexbench.files import locked, replacing
from kplexbench.graphs.cache import open_cached
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.writing import write_graph
from kplexbench.progress import progress_bar
from kplexbench.resources import cache_dir

if TYPE_CHECKING:
    from kplexbench.catalog.download.transfer import Downloader


class Fetched(NamedTuple):
    paths: dict[Instance, Path]
    failures: dict[Instance, str]  # each names the graph, all that was tried, and the remedy


class UnavailableError(InputError):
    """No copy and no download gave the graph."""


def make_local(instances: Iterable[Instance]) -> Fetched:
    """A file for each instance. One that cannot be had does not stop the others."""
    fetcher, fetched = Fetcher(), Fetched({}, {})
    for instance in progress_bar(list(instances), desc="Graphs", unit="graph", delay=1):
        try:
            if instance.entry is not None:
                fetched.paths[instance] = fetcher.obtain(instance.entry)
            elif instance.path is not None:
                fetched.paths[instance] = instance.path
        except UnavailableError as error:
            fetched.failures[instance] = str(error)
    return fetched


class Fetcher:
    def __init__(self) -> None:
        self._copies = LocalCopies()

    def find(self, entry: Entry) -> Path | None:
        """The graph's file, if it can be had without a download."""
        return _generated(entry) if entry.recipe else self._checked_copy(entry, {})

    def obtain(self, entry: Entry) -> Path:
        """The graph's file, which has the catalog's number of edges."""
        if path := self.find(entry):
            return path
        tried: dict[str, str] = {}
        with _locked(entry.name):  # another process may have fetched it meanwhile, so look again
            if path := self._checked_copy(entry, tried) or self._install_any(entry, tried):
                return path
        folder_of(entry).mkdir(parents=True, exist_ok=True)
        attempts = "".join(f"\n  {place}: {cause}" for place, cause in tried.items())
        raise UnavailableError(
            f"cannot get {entry.name}. Tried:{attempts}\n"
            f"  Put one of these files, or the graph as {entry.name} in any format, "
            f"in {folder_of(entry)}"
        )

    def _checked_copy(self, entry: Entry, tried: dict[str, str]) -> Path | None:
        for path in self._copies.copies(entry):
            with _attempt(tried, str(path), path):
                _checked(path, entry)
                return path
        return None

    def _install_any(self, entry: Entry, tried: dict[str, str]) -> Path | None:
        for source in public_sources(entry):
            for path in self._copies.downloads(entry, source.file_name):
                with _attempt(tried, str(path), path):
                    check_readable(source)
                    return _install(entry, source, path, origin=str(path))
        for source in mirror_sources(entry) + public_sources(entry):
            download = cache_dir() / "downloads" / _digest(source.url) / source.file_name
            with _locked(source.url), _attempt(tried, source.url, download):
                return self._download_and_install(entry, source, download)
        return None

    def _download_and_install(self, entry: Entry, source: Source, download: Path) -> Path:
        check_readable(source)
        if download.exists():
            try:
                return _install(entry, source, download, origin=source.url)
            except InputError:
                if source.url in self._downloader.downloaded:
                    raise  # a second download would give the same
        shutil.rmtree(download.parent, ignore_errors=True)  # with what a killed transfer left
        try:
            self._downloader.download(source, download)
            return _install(entry, source, download, origin=source.url)
        finally:
            if not (source.shared and download.exists()):
                shutil.rmtree(download.parent, ignore_errors=True)

    @functools.cached_property
    def _downloader(self) -> "Downloader":
        from kplexbench.catalog.download.transfer import Downloader  # pooch is slow to import

        return Downloader()


def read_receipt(entry: Entry) -> dict[str, str]:
    """Where the cached graph came from and its content hash; empty if it was never fetched."""
    try:
        return dict(json.loads(_receipt_path(entry).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _receipt_path(entry: Entry) -> Path:
    return folder_of(entry) / f"{entry.name}.json"


def _install(entry: Entry, source: Source, download: Path, origin: str) -> Path:
    target = catalog_dir() / source.stored_name(entry)
    unpack(download, source, target)
    try:
        if source.format == "mtx":
            mend_declared_counts(target)
        graph = _checked(target, entry)
    except InputError as error:
        target.unlink()
        raise InputError(_without(target, str(error))) from None
    with replacing(_receipt_path(entry)) as file:
        file.write(json.dumps({"origin": origin, "hash": graph.content_hash}).encode() + b"\n")
    return target


def _generated(entry: Entry) -> Path:
    """Never a copy from elsewhere, whose vertices might be in another order."""
    dense = 64 * entry.edges > entry.vertices**2
    path = folder_of(entry) / f"{entry.name}{'.clq.b' if dense else '.clq'}"
    try:
        _checked(path, entry)
    except InputError:
        write_graph(generate(entry.recipe, entry.name), path)
    return path


def _checked(path: Path, entry: Entry) -> Graph:
    graph = open_cached(path)
    if graph.edge_count != entry.edges:
        raise InputError(f"it has {graph.edge_count:,} edges, not {entry.edges:,}")
    return graph


@contextmanager
def _attempt(tried: dict[str, str], place: str, file: Path) -> Iterator[None]:
    """Note why a place failed, and go on."""
    try:
        yield
    except InputError as error:
        tried[place] = _without(file, str(error))


def _without(file: Path, message: str) -> str:
    return message.removeprefix(str(file)).lstrip(":, ")


def _locked(name: str) -> AbstractContextManager[bool]:
    return locked(cache_dir() / "locks" / _digest(name))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
