"""From a URL to a whole, checked file, through retries and cut transfers."""

import hashlib
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from requests import Response
from tqdm import tqdm
from urllib3.exceptions import HTTPError, ReadTimeoutError

from kplexbench.catalog.download.hosts import SILENT, Hosts, PassingError, StatusError, host_of
from kplexbench.catalog.download.partial import Partial
from kplexbench.catalog.download.sources import Source
from kplexbench.errors import InputError, warn
from kplexbench.files import write_atomically
from kplexbench.progress import progress_bar
from kplexbench.resources import cache_dir
from kplexbench.wording import format_bytes

T = TypeVar("T")

RETRY_WAITS = (1.0, 3.0)  # seconds
_MOST_RESUMPTIONS = 100
_SILENCE_REMEMBERED_SECONDS = 3600
_CHUNK_BYTES = 1 << 16
_CHECKSUMMED = (".gz", ".tgz", ".bz2", ".xz", ".zip")
_CUT_SHORT = "the transfer was cut short"


class Downloader:
    """Remembers what is dead, so that a set of graphs does not wait for it again and again."""

    def __init__(self) -> None:
        self.downloaded: set[str] = set()  # from the first byte to the last, without a break
        self._hosts = Hosts()
        self._causes: dict[str, str] = {}  # by URL
        self._announced: set[str] = set()

    def download(self, source: Source, target: Path) -> None:
        """Give `target` the whole file, or raise InputError and keep what can be resumed."""
        if cause := self._causes.get(source.url):
            raise InputError(cause)
        partial = Partial(target, bool(source.hash) or target.name.endswith(_CHECKSUMMED))
        try:
            self._with_retries(lambda: self._complete(source, partial), partial)
            partial.path.replace(target)
        except InputError as error:
            kept = partial.resumable_size
            progress = f"; the next try resumes after {format_bytes(kept)}" if kept else ""
            self._causes[source.url] = f"{error}{progress}"
            raise InputError(self._causes[source.url]) from None
        finally:
            if not partial.resumable_size:
                partial.discard()
            self._remember_silence(source.url)

    def was_silent(self, url: str) -> bool:
        """Whether its host left this or a recent command without an answer."""
        try:
            age = time.time() - _silence_marker(host_of(url)).stat().st_mtime
        except OSError:
            return False
        return abs(age) < _SILENCE_REMEMBERED_SECONDS

    def probe(self, url: str) -> str | None:
        """Why the URL gives no file, or None if it does. Reads only the first bytes."""

        def first_bytes() -> bytes:
            with self._hosts.get(url, {}) as response:
                start = next(_body(response), b"")
            self._hosts.note_success(response.url)
            return start

        try:
            return _not_a_file(self._with_retries(first_bytes))
        except InputError as error:
            return str(error)

    def _with_retries(self, attempt: Callable[[], T], partial: Partial | None = None) -> T:
        """A try that gets further than any before it costs none of the retries."""
        waits, resumptions = list(RETRY_WAITS), 0
        furthest = partial.resumable_size if partial else 0
        while True:
            try:
                return attempt()
            except PassingError as error:
                if (
                    partial
                    and partial.resumable_size > furthest
                    and resumptions < _MOST_RESUMPTIONS
                ):
                    waits, furthest = list(RETRY_WAITS), partial.resumable_size
                    resumptions += 1
                    continue
                if not waits:
                    self._hosts.note_failure(error)
                    raise
                time.sleep(waits.pop(0))
                if str(error) == SILENT:  # each of these takes a whole timeout
                    waits.clear()

    def _complete(self, source: Source, partial: Partial) -> None:
        resumed = self._receive(source, partial)
        if cause := _fault_of(partial.path, source):
            partial.discard()
            if not resumed:
                raise InputError(cause)
            self._complete(source, partial)  # its two parts may be of different files
        elif not resumed:
            self.downloaded.add(source.url)

    def _receive(self, source: Source, partial: Partial) -> bool:
        """Tell whether it went on from earlier bytes."""
        with self._request_rest(source.url, partial) as response:
            start = partial.size
            self._announce(source, partial.total)
            bar: tqdm[None] = progress_bar(
                desc=source.file_name, initial=start, total=partial.total, unit="B", unit_scale=True
            )
            with bar, partial.open() as file:
                for chunk in _body(response):
                    bar.update(file.write(chunk))
        if partial.total not in (None, partial.size):
            raise PassingError(_CUT_SHORT, response.url)
        self._hosts.note_success(response.url)
        return start > 0

    def _request_rest(self, url: str, partial: Partial) -> Response:
        """A response whose body belongs at the end of `partial`, which may have been emptied."""
        if partial.resumable_size:
            with suppress(StatusError):  # the file may have shrunk, or the server refuse ranges
                response = self._hosts.get(url, partial.request_headers())
                if response.status_code != 206:
                    partial.begin(response)
                    return response
                if partial.is_continued_by(response):
                    return response
                response.close()
        response = self._hosts.get(url, {"Accept-Encoding": "identity"})
        partial.begin(response)
        return response

    def _announce(self, source: Source, size: int | None) -> None:
        if source.is_bulky and source.url not in self._announced:
            self._announced.add(source.url)
            amount = format_bytes(size) if size else "an archive of unknown size"
            warn(
                f"downloading {amount} from {source.url}, which holds {source.bundled_edges:,} "
                "edges of many graphs. If it is interrupted, it resumes."
            )

    def _remember_silence(self, url: str) -> None:
        with suppress(OSError):
            if url in self.downloaded:
                _silence_marker(host_of(url)).unlink(missing_ok=True)
            if host_of(url) in self._hosts.silent():
                write_atomically(_silence_marker(host_of(url)), b"")


def _silence_marker(host: str) -> Path:
    return cache_dir() / "downloads" / f"silent-{hashlib.sha256(host.encode()).hexdigest()[:16]}"


def _body(response: Response) -> Iterator[bytes]:
    """Each piece as it arrives: `iter_content` would lose the last before a cut."""
    try:
        while chunk := response.raw.read1(_CHUNK_BYTES, decode_content=True):
            yield chunk
    except HTTPError as error:
        cause = SILENT if isinstance(error, ReadTimeoutError) else _CUT_SHORT
        raise PassingError(cause, response.url) from None


def _not_a_file(start: bytes) -> str | None:
    if start.lstrip().lower().startswith((b"<!doctype", b"<html", b"<head", b"<?xml")):
        return "the server sent a web page, not the file"
    return None if start else "the server sent an empty file"


def _fault_of(path: Path, source: Source) -> str | None:
    with path.open("rb") as file:
        if (cause := _not_a_file(file.read(512))) or not source.hash:
            return cause
        kind, _, expected = source.hash.partition(":")
        blob_header = b"blob %d\0" % path.stat().st_size
        digest = hashlib.sha1(blob_header) if kind == "git" else hashlib.new(kind)
        file.seek(0)
        while chunk := file.read(_CHUNK_BYTES):
            digest.update(chunk)
    found = digest.hexdigest()
    return None if found == expected else f"its {kind} hash is {found}, not {expected}"
