"""Whether the graphs' URLs answer, without downloading them."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from kplexbench.catalog.download.sources import mirror_sources, public_sources
from kplexbench.catalog.download.transfer import Downloader
from kplexbench.catalog.entries import Entry
from kplexbench.progress import progress_bar

_PROBES_AT_ONCE = 4


def probe_sources(entries: Sequence[Entry]) -> dict[str, dict[str, str | None]]:
    """By graph and URL: why it gives no file, or None if it does."""
    mirrored = {entry: [source.url for source in mirror_sources(entry)] for entry in entries}
    public = {entry: [source.url for source in public_sources(entry)] for entry in entries}
    faults = _probe_all({url for entry in entries for url in mirrored[entry] + public[entry]})
    found = {}
    for entry in entries:
        # A mirror needs only one of the names that it is asked for.
        on_mirror = [url for url in mirrored[entry] if faults[url] is None]
        urls = (on_mirror or mirrored[entry]) + public[entry]
        found[entry.name] = {url: faults[url] for url in urls}
    return found


def _probe_all(urls: set[str]) -> dict[str, str | None]:
    pool = ThreadPoolExecutor(_PROBES_AT_ONCE)
    try:
        faults = progress_bar(pool.map(Downloader().probe, urls), total=len(urls), unit="URL")
        return dict(zip(urls, faults, strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
