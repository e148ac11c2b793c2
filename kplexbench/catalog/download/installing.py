"""Puts a download's graphs into the cache, checked against the catalog and with a receipt."""

import json
import shutil
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from kplexbench.catalog.download.sources import KEPT_SUFFIXES, Source
from kplexbench.catalog.download.unpacking import mend_declared_counts, unpack
from kplexbench.catalog.entries import Entry
from kplexbench.catalog.local_copies import catalog_dir, folder_of
from kplexbench.errors import InputError
from kplexbench.files import make_folder, replacing
from kplexbench.graphs.cache import open_cached
from kplexbench.graphs.graph import Graph

Outcomes = dict[Entry, Path | InputError]


def install_all(
    wanted: Mapping[Entry, Source], download: Path, origin: str, work: Path
) -> Outcomes:
    """Graphs that come from one download. `work` is a folder that the caller has to itself."""
    from kplexbench.catalog.download.bundles import extract_members  # tarfile is slow to import

    outcomes: Outcomes = {}
    names = {source.member for source in wanted.values() if source.shared and source.member}
    try:
        members = None
        if names:
            make_folder(work)
            members = extract_members(download, names, work)
        for entry, source in wanted.items():
            try:
                if members is None:
                    unpack(download, source, catalog_dir() / source.stored_name(entry))
                else:
                    _place_member(entry, source, members)
                outcomes[entry] = _accept(entry, source, origin)
            except InputError as error:
                outcomes[entry] = InputError(without_path(download, error))
    except InputError as error:
        outcomes = dict.fromkeys(wanted, error)
    finally:
        shutil.rmtree(work, ignore_errors=True)
    return outcomes


def open_checked(path: Path, entry: Entry) -> Graph:
    graph = open_cached(path)
    if graph.edge_count != entry.edges:
        raise InputError(f"it has {graph.edge_count:,} edges, not {entry.edges:,}")
    return graph


def read_receipt(entry: Entry) -> dict[str, str]:
    """Where the cached graph came from and its content hash; empty if it was never fetched."""
    try:
        return dict(json.loads(_receipt_path(entry).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def without_path(file: Path, error: InputError) -> str:
    return str(error).removeprefix(str(file)).lstrip(":, ")


def _place_member(entry: Entry, source: Source, members: Mapping[str, Path]) -> None:
    if source.member not in members:
        raise InputError(f"the archive has no member {source.member!r}")
    member, target = members[source.member], catalog_dir() / source.stored_name(entry)
    if source.format in KEPT_SUFFIXES:
        with member.open("rb") as packed, replacing(target) as file:
            shutil.copyfileobj(packed, file)
    else:
        unpack(member, replace(source, member=""), target)


def _accept(entry: Entry, source: Source, origin: str) -> Path:
    target = catalog_dir() / source.stored_name(entry)
    try:
        if source.format == "mtx":
            mend_declared_counts(target)
        graph = open_checked(target, entry)
    except InputError as error:
        target.unlink(missing_ok=True)
        raise InputError(without_path(target, error)) from None
    with replacing(_receipt_path(entry)) as file:
        file.write(json.dumps({"origin": origin, "hash": graph.content_hash}).encode() + b"\n")
    return target


def _receipt_path(entry: Entry) -> Path:
    return folder_of(entry) / f"{entry.name}.json"
