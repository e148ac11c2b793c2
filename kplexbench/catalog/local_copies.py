"""The catalog's graphs that are already on this machine."""

import functools
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from kplexbench.catalog.entries import Entry, entries_meant, loose
from kplexbench.errors import InputError
from kplexbench.graphs.io.file_names import ADJACENCY_FILE, graph_name
from kplexbench.resources import cache_dir

_NOT_A_GRAPH = re.compile(
    r"(?i)(readme|licen[cs]e|manifest|makefile)(\..*)?"
    r"|.*(\.(html?|md|pdf|png|json|toml|ya?ml|py|sh|log)|~)"
)


def catalog_dir() -> Path:
    return cache_dir() / "catalog"


def folder_of(entry: Entry) -> Path:
    """Graphs whose names differ only by case are in different sets, so they never meet here."""
    return catalog_dir() / entry.sets[0]


def may_be_graph(path: Path) -> bool:
    """False for what often lies beside graphs, and for the second file of a binary pair."""
    name = path.name
    return not name.startswith((".", ADJACENCY_FILE)) and not _NOT_A_GRAPH.fullmatch(name)


def graph_files(directory: Path) -> Iterator[Path]:
    """Recursively, in sorted order, through links too."""
    seen = set()
    for folder, subfolders, names in os.walk(directory, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            subfolders.clear()
            continue
        seen.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        yield from filter(may_be_graph, (Path(folder, name) for name in sorted(names)))


class LocalCopies:
    """The directories of KPLEXBENCH_GRAPHS, searched once, and the cache, which may fill up."""

    def copies(self, entry: Entry) -> list[Path]:
        """The files named like the graph, the likeliest first. Only reading one can tell."""
        found = [path for name in (entry.name, *entry.aliases) for path in self._named(entry, name)]
        return sorted(dict.fromkeys(found), key=lambda path: not _is_named_for(path, entry))

    def downloads(self, entry: Entry, file_name: str) -> list[Path]:
        """Copies of one of the graph's downloads, such as an archive, that were put there."""
        return [
            path for path in self._named(entry, graph_name(file_name)) if path.name == file_name
        ]

    def has(self, entry: Entry) -> bool:
        return bool(entry.recipe) or any(_is_named_for(path, entry) for path in self.copies(entry))

    def _named(self, entry: Entry, name: str) -> list[Path]:
        key, folder = loose(name), folder_of(entry)
        # This runs for each graph of a set, so names are sifted before they become paths.
        files = sorted(os.listdir(folder)) if folder.is_dir() else []  # noqa: PTH208
        likely = [folder / file for file in files if loose(file).startswith(key)]
        cached = [path for path in likely if may_be_graph(path) and loose(graph_name(path)) == key]
        return [*self._listed.get(key, ()), *cached]

    @functools.cached_property
    def _listed(self) -> dict[str, list[Path]]:
        files = defaultdict(list)
        for given in filter(None, os.environ.get("KPLEXBENCH_GRAPHS", "").split(os.pathsep)):
            directory = Path(given).expanduser().absolute()
            if not directory.is_dir():
                raise InputError(f"KPLEXBENCH_GRAPHS names {given}, which is not a directory")
            for path in graph_files(directory):
                files[loose(graph_name(path))].append(path)
        return dict(files)


def _is_named_for(path: Path, entry: Entry) -> bool:
    """Whether the file's name cannot as well mean a namesake, as web-google is of web-Google."""
    return entries_meant(graph_name(path)) == [entry]
