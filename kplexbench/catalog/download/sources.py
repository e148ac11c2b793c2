"""Where a catalog graph can be downloaded, in the order to try."""

import functools
import os
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from urllib.parse import quote, unquote, urlsplit

from kplexbench.catalog.entries import Entry, all_entries, read_table
from kplexbench.errors import InputError

# A file in one of these formats is kept as it comes. The others are converted to MatrixMarket.
KEPT_SUFFIXES = {
    "dimacs": ".clq",
    "dimacs-binary": ".clq.b",
    "edges": ".txt",
    "metis": ".graph",
    "mtx": ".mtx",
    "pajek": ".net",
}
_BULKY_EDGES = 50_000_000


@dataclass(frozen=True)
class Source:
    url: str
    member: str  # the base name of the graph's file, if the download is an archive
    format: str
    hash: str = ""  # of the download: "sha256:…", or "git:…" for its name as a Git blob
    shared: bool = False  # other graphs come from the same download
    bundled_edges: int = 0  # of all those graphs

    @property
    def is_bulky(self) -> bool:
        """Whether one graph is a poor reason to download it."""
        return self.shared and self.bundled_edges >= _BULKY_EDGES

    @property
    def file_name(self) -> str:
        return unquote(urlsplit(self.url).path.rpartition("/")[2])

    def stored_name(self, entry: Entry) -> str:
        """Where the graph ends up, below the cache's `catalog` folder or a mirror of it."""
        return f"{entry.sets[0]}/{entry.name}{KEPT_SUFFIXES.get(self.format, '.mtx')}.gz"


def public_sources(entry: Entry) -> list[Source]:
    """The upstream file, the alternatives, the public mirrors, and last any bulky archive."""
    return _sources_by_graph().get(entry.name, [])


def mirror_sources(entry: Entry) -> list[Source]:
    """The graph on the lab's own mirror, as a copy of a cache or of the public files holds it."""
    base = os.environ.get("KPLEXBENCH_MIRROR", "").strip().rstrip("/")
    if not base:
        return []
    if not base.lower().startswith(("http://", "https://")):
        raise InputError(
            f"KPLEXBENCH_MIRROR is {base!r}; it must begin with http:// or https://. "
            "For a directory, set KPLEXBENCH_GRAPHS."
        )
    public = public_sources(entry)
    formats = [source.format if source.format in KEPT_SUFFIXES else "mtx" for source in public]
    if "dimacs-binary" in formats:
        formats.append("dimacs")
    stored = [Source("", "", name) for name in formats]
    sources = [replace(s, url=f"{base}/{quote(s.stored_name(entry))}") for s in stored]
    sources += [replace(s, url=f"{base}/{quote(s.file_name)}") for s in public]
    first_by_url: dict[str, Source] = {}
    for source in sources:
        first_by_url.setdefault(source.url, source)
    return list(first_by_url.values())


@functools.cache
def _sources_by_graph() -> dict[str, list[Source]]:
    rows = read_table("sources")
    uses = Counter(row["url"] for row in rows)
    edges, bundled = {entry.name: entry.edges for entry in all_entries()}, Counter[str]()
    for row in rows:
        bundled[row["url"]] += edges[row["graph"]]
    sources = defaultdict(list)
    for row in rows:
        url, described = row["url"], (row["member"], row["format"], row["hash"])
        sources[row["graph"]].append(Source(url, *described, uses[url] > 1, bundled[url]))
    return {name: sorted(listed, key=lambda s: s.is_bulky) for name, listed in sources.items()}
