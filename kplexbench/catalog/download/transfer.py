"""HTTP transfers, with retries and hashes. Only this module touches the network."""

import hashlib
import logging
import time
from pathlib import Path
from urllib.parse import urlsplit

import pooch
import requests
from tqdm import tqdm
from urllib3.exceptions import MaxRetryError

from kplexbench.catalog.download.sources import Source
from kplexbench.errors import InputError
from kplexbench.progress import progress_bar

RETRY_WAITS = (1.0, 3.0)  # seconds
_TIMEOUT = (10, 60)  # seconds to connect, and between bytes
_CHUNK_BYTES = 1 << 16
_PASSING_STATUSES = (408, 425, 429, 500, 502, 503, 504)


class Downloader:
    """Remembers what is dead, so that a set of graphs does not wait for it again and again."""

    def __init__(self) -> None:
        self.downloaded: set[str] = set()
        self._causes: dict[str, str] = {}  # by URL or by host
        pooch.get_logger().setLevel(logging.WARNING)

    def download(self, source: Source, target: Path) -> None:
        """Give `target` the whole, checked file, or raise InputError with the cause."""
        host = urlsplit(source.url).netloc
        if cause := self._causes.get(source.url) or self._causes.get(host):
            raise InputError(cause)
        try:
            _retrieve_with_retries(source, target)
        except requests.RequestException as error:
            self._causes[host if _is_unreachable(error) else source.url] = _describe(error)
            raise InputError(_describe(error)) from None
        except InputError as error:
            self._causes[source.url] = str(error)
            raise
        self.downloaded.add(source.url)


def probe(url: str) -> str | None:
    """Why the URL gives no file, or None if it does. Reads only the first bytes."""
    try:
        with requests.get(url, stream=True, timeout=_TIMEOUT) as response:
            response.raise_for_status()
            start = next(response.iter_content(512), b"")
    except requests.RequestException as error:
        return _describe(error)
    return _not_a_file(start)


def _not_a_file(start: bytes) -> str | None:
    if start.lstrip().lower().startswith((b"<!doctype", b"<html", b"<head", b"<?xml")):
        return "the server sent a web page, not the file"
    return None if start else "the server sent an empty file"


def _retrieve_with_retries(source: Source, target: Path) -> None:
    for wait in RETRY_WAITS:
        try:
            return _retrieve(source, target)
        except requests.RequestException as error:
            if error.response is not None and error.response.status_code not in _PASSING_STATUSES:
                raise
        time.sleep(wait)
    return _retrieve(source, target)


def _retrieve(source: Source, target: Path) -> None:
    def transfer(url: str, partial: str, _: object) -> None:
        # pooch sets the total, but only of a bar that is true, which takes a total.
        bar: tqdm[None] = progress_bar(desc=source.file_name, total=1, unit="B", unit_scale=True)
        with bar:
            http = pooch.HTTPDownloader(bar, chunk_size=_CHUNK_BYTES, timeout=_TIMEOUT)
            http(url, partial, None)
        _check(Path(partial), source)

    # pooch gives the file its name only once `transfer` has accepted it.
    pooch.retrieve(source.url, None, target.name, target.parent, downloader=transfer)


def _check(path: Path, source: Source) -> None:
    with path.open("rb") as file:
        if cause := _not_a_file(file.read(512)):
            raise InputError(cause)
    if source.hash:
        kind, _, expected = source.hash.partition(":")
        found = _git_blob_hash(path) if kind == "git" else pooch.file_hash(str(path), kind)
        if found != expected:
            raise InputError(f"its {kind} hash is {found}, not {expected}")


def _git_blob_hash(path: Path) -> str:
    digest = hashlib.sha1(b"blob %d\0" % path.stat().st_size)
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            digest.update(chunk)
    return digest.hexdigest()


def _is_unreachable(error: requests.RequestException) -> bool:
    return bool(error.args) and isinstance(error.args[0], MaxRetryError)


def _describe(error: requests.RequestException) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"HTTP {error.response.status_code} {error.response.reason}"
    if isinstance(error, requests.exceptions.SSLError):
        return "the server's TLS certificate or handshake failed"
    if isinstance(error, requests.Timeout):
        return "the server did not answer in time"
    if _is_unreachable(error):
        return "cannot connect to the server"
    if isinstance(error, requests.ConnectionError | requests.exceptions.ChunkedEncodingError):
        return "the transfer was cut short"
    return str(error)
