"""Brings instances onto this machine: found, generated or downloaded, and always checked."""

import functools
import hashlib
import shutil
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from kplexbench.catalog.download.installing import (
    Outcomes,
    install_all,
    open_checked,
    without_path,
)
from kplexbench.catalog.download.sources import Source, mirror_sources, public_sources
from kplexbench.catalog.download.unpacking import DamagedArchiveError, check_readable
from kplexbench.catalog.entries import Entry
from kplexbench.catalog.generators import generate
from kplexbench.catalog.instance import Instance
from kplexbench.catalog.local_copies import LocalCopies, folder_of
from kplexbench.errors import InputError
from kplexbench.files import locked, make_folder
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
    wanted, fetched = list(instances), Fetched({}, {})
    entries = list(dict.fromkeys(instance.entry for instance in wanted if instance.entry))
    outcomes = Fetcher().obtain_all(entries)
    found = dict(progress_bar(outcomes, total=len(entries), desc="Graphs", unit="graph", delay=1))
    for instance in wanted:
        outcome = found[instance.entry] if instance.entry else instance.path
        if isinstance(outcome, UnavailableError):
            fetched.failures[instance] = str(outcome)
        elif outcome is not None:
            fetched.paths[instance] = outcome
    return fetched


class _Lead(NamedTuple):
    source: Source
    copy: Path | None = None  # of the download, which the user has put on this machine

    @property
    def place(self) -> str:
        return str(self.copy or self.source.url)


@dataclass
class _Search:
    """For one graph."""

    entry: Entry
    path: Path | None = None
    leads: deque[_Lead] = field(default_factory=deque)  # those that are left
    tried: dict[str, str] = field(default_factory=dict)  # why each place failed

    @property
    def is_over(self) -> bool:
        return self.path is not None or not self.leads


class Fetcher:
    def __init__(self) -> None:
        self._copies = LocalCopies()

    def find(self, entry: Entry) -> Path | None:
        """The graph's file, if it can be had without a download."""
        return _generated(entry) if entry.recipe else self._checked_copy(entry, {})

    def obtain(self, entry: Entry) -> Path:
        """The graph's file, which has the catalog's number of edges."""
        [(_, outcome)] = self.obtain_all([entry])
        if isinstance(outcome, UnavailableError):
            raise outcome
        return outcome

    def obtain_all(
        self, entries: Iterable[Entry]
    ) -> Iterator[tuple[Entry, Path | UnavailableError]]:
        """A graph that needs a shared archive waits for the others, so that it is read once."""
        waiting: defaultdict[str, list[_Search]] = defaultdict(list)
        searches: Iterable[_Search] = map(self._begin, entries)
        while True:
            for search in searches:
                while not search.is_over and not search.leads[0].source.shared:
                    self._follow([search])
                if search.is_over:
                    yield search.entry, search.path or _unavailable(search)
                else:
                    waiting[search.leads[0].place].append(search)
            if not waiting:
                return
            # Those that are furthest from their last lead may yet join the others.
            searches = waiting.pop(max(waiting, key=lambda place: len(waiting[place][0].leads)))
            self._follow(searches)

    def _begin(self, entry: Entry) -> _Search:
        search = _Search(entry)
        search.path = _generated(entry) if entry.recipe else self._checked_copy(entry, search.tried)
        if search.path is None:
            public = public_sources(entry)
            for source in public:
                copies = self._copies.downloads(entry, source.file_name)
                search.leads += [_Lead(source, copy) for copy in copies]
            search.leads += map(_Lead, self._by_promise(mirror_sources(entry), public))
        return search

    def _by_promise(self, mirrored: list[Source], public: list[Source]) -> list[Source]:
        """A host that was silent a while ago comes late, and a bulky public archive comes last."""
        silent = self._downloader.was_silent
        return sorted(mirrored + public, key=lambda s: (s.is_bulky and s in public, silent(s.url)))

    def _checked_copy(self, entry: Entry, tried: dict[str, str]) -> Path | None:
        for path in self._copies.copies(entry):
            if str(path) not in tried:
                try:
                    open_checked(path, entry)
                    return path
                except InputError as error:
                    tried[str(path)] = without_path(path, error)
        return None

    def _follow(self, searches: Sequence[_Search]) -> None:
        """Try the next lead of each, which is the same place for all."""
        lead, wanted = searches[0].leads[0], {}
        folder = _folder(lead.place)
        with _locked(folder):
            for search in searches:  # another process may have fetched them meanwhile
                source = search.leads.popleft().source
                search.path = self._checked_copy(search.entry, search.tried)
                if search.path is None:
                    wanted[search.entry] = source
            outcomes = self._install_from(lead, wanted, folder) if wanted else {}
            with suppress(OSError):
                folder.rmdir()  # unless it holds a shared archive, or the start of a download
        for search in searches:
            if isinstance(outcome := outcomes.get(search.entry, search.path), InputError):
                search.tried[lead.place] = str(outcome)
            else:
                search.path = outcome
                _drop_abandoned_downloads(search)

    def _install_from(self, lead: _Lead, wanted: dict[Entry, Source], folder: Path) -> Outcomes:
        try:
            check_readable(lead.source)
        except InputError as error:
            return dict.fromkeys(wanted, error)
        if lead.copy:
            return install_all(wanted, lead.copy, lead.place, folder / "members")
        download = folder / lead.source.file_name
        try:
            return self._download_and_install(lead.source, wanted, download)
        finally:
            if not lead.source.shared:
                download.unlink(missing_ok=True)

    def _download_and_install(
        self, source: Source, wanted: dict[Entry, Source], download: Path
    ) -> Outcomes:
        """A file that was kept or resumed may be bad where a new download is not."""
        outcomes: Outcomes = {}
        for again in (False, True):
            try:
                if again or not download.exists():
                    self._downloader.download(source, download)
            except InputError as error:
                return outcomes | dict.fromkeys(wanted, error)
            outcomes |= install_all(wanted, download, source.url, download.with_name("members"))
            suspect = DamagedArchiveError if source.is_bulky else InputError
            wanted = {e: wanted[e] for e in wanted if isinstance(outcomes[e], suspect)}
            if not wanted or source.url in self._downloader.downloaded:
                break
        return outcomes

    @functools.cached_property
    def _downloader(self) -> "Downloader":
        from kplexbench.catalog.download.transfer import Downloader  # requests is slow to import

        return Downloader()


def _folder(place: str) -> Path:
    return cache_dir() / "downloads" / hashlib.sha256(place.encode()).hexdigest()[:16]


def _locked(folder: Path, wait: bool = True) -> AbstractContextManager[bool]:
    return locked(cache_dir() / "locks" / folder.name, wait=wait)


def _drop_abandoned_downloads(search: _Search) -> None:
    """Once one source has given the graph, nobody will resume the others."""
    for source in mirror_sources(search.entry) + public_sources(search.entry):
        if not source.shared and (folder := _folder(source.url)).exists():
            with _locked(folder, wait=False) as held:
                if held:
                    shutil.rmtree(folder, ignore_errors=True)


def _unavailable(search: _Search) -> UnavailableError:
    name, folder = search.entry.name, folder_of(search.entry)
    make_folder(folder)
    attempts = "".join(f"\n  {place}: {cause}" for place, cause in search.tried.items())
    return UnavailableError(
        f"cannot get {name}. Tried:{attempts}\n"
        f"  Put one of these files, or the graph as {name} in any format, in {folder}"
    )


def _generated(entry: Entry) -> Path:
    """Never a copy from elsewhere, whose vertices might be in another order."""
    dense = 64 * entry.edges > entry.vertices**2
    path = folder_of(entry) / f"{entry.name}{'.clq.b' if dense else '.clq'}"
    try:
        open_checked(path, entry)
    except InputError:
        write_graph(generate(entry.recipe, entry.name), path)
    return path
