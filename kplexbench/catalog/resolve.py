"""From what users name (sets, graphs, files, directories, globs) to instances and graphs."""

# Path's methods raise on text that can be no file's name, such as ~nobody or a very long word.
# ruff: noqa: PTH110, PTH112, PTH207

import glob
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from kplexbench.advice import command
from kplexbench.catalog.entries import Entry, all_entries, all_sets, find_entry, find_set, loose
from kplexbench.catalog.generators import generate
from kplexbench.catalog.instance import Instance
from kplexbench.catalog.local_copies import LocalCopies, graph_files, may_be_graph
from kplexbench.catalog.random_families import family_entries, is_family
from kplexbench.errors import InputError, unknown_name
from kplexbench.files import STANDARD_STREAM
from kplexbench.graphs.cache import open_cached, open_file
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.file_names import graph_name
from kplexbench.graphs.io.options import DEFAULT_OPTIONS, ReadOptions
from kplexbench.graphs.io.source import main_file
from kplexbench.resources import user_path


def resolve_instances(specs: Sequence[str]) -> list[Instance]:
    """Each graph once, in the order given.

    A file comes before a catalog name, and that before a directory: results are often written to a
    directory named after their set.
    """
    copies = LocalCopies()
    found: dict[Entry | Path, Instance] = {}
    for spec in specs:
        for instance in _resolve(spec, copies):
            key = instance.entry or Path(os.path.realpath(instance.path or ""))
            first = found.setdefault(key, instance)
            found[key] = replace(first, sets=tuple(dict.fromkeys(first.sets + instance.sets)))
    return list(found.values())


def load_graph(given: str | os.PathLike[str], options: ReadOptions = DEFAULT_OPTIONS) -> Graph:
    """Read a file, or else generate, find or download the catalog's graph of that name."""
    path = user_path(os.fspath(given))
    if not isinstance(given, str) or given == STANDARD_STREAM or _is_file(path):
        return open_file(path, options)
    family = family_entries(given) if is_family(given) else []
    if len(family) > 1:
        raise InputError(f"{given} is {len(family)} graphs; give one size, density and seed")
    entry = family[0] if family else find_entry(given)
    if entry is None:
        if find_set(given) or os.path.isdir(path):
            kind = "set" if find_set(given) else "directory"
            raise InputError(f"{given} is a {kind}; {command('instances', given)} lists its graphs")
        raise _not_found(given, "graph", [])
    if entry.recipe:
        return generate(entry.recipe, entry.name)

    from kplexbench.catalog.download.fetching import Fetcher

    graph = open_cached(Fetcher().obtain(entry))
    graph.name = entry.name
    return graph


def _resolve(spec: str, copies: LocalCopies) -> list[Instance]:
    path = user_path(spec)
    if _is_file(path):
        return [_from_file(path)]
    if is_family(spec):
        return [Instance(entry.name, entry, None, entry.sets) for entry in family_entries(spec)]
    if benchmark := find_set(spec):
        return [_from_catalog(entry, copies, benchmark.name) for entry in benchmark.entries]
    if entry := find_entry(spec):
        return [_from_catalog(entry, copies)]
    if spec and os.path.isdir(path):
        return _from_directory(path)
    if not glob.has_magic(spec):
        raise _not_found(spec, "instance", all_sets())
    matches = _matching_paths(path) or [
        _from_catalog(entry, copies)
        for entry in all_entries()
        if fnmatchcase(loose(entry.name), loose(spec))
    ]
    if not matches:
        raise InputError(f"no file and no graph of the catalog matches {spec!r}")
    return matches


def _from_catalog(entry: Entry, copies: LocalCopies, *sets: str) -> Instance:
    # The starter set is a sampler, not a benchmark that a graph belongs to.
    main = [name for name in entry.sets if all_sets()[name].kind == "main" and name != "starter"]
    return Instance(entry.name, entry, None, sets or tuple(main or entry.sets), copies.has(entry))


def _from_file(path: Path, *sets: str) -> Instance:
    file = main_file(path).absolute()
    return Instance(graph_name(file), None, file, sets)


def _from_directory(directory: Path) -> list[Instance]:
    name = directory.resolve().name
    if instances := [_from_file(path, name) for path in graph_files(directory)]:
        return instances
    raise InputError(f"the directory {directory} holds no graph file")


def _matching_paths(pattern: Path) -> list[Instance]:
    matches = map(Path, sorted(glob.glob(str(pattern), recursive=True)))
    instances = []
    for path in matches:
        if path.is_dir():
            instances += [_from_file(file, path.name) for file in graph_files(path)]
        elif may_be_graph(path):
            instances.append(_from_file(path))
    return instances


def _is_file(path: Path) -> bool:
    """Pipes count, and so does the directory of a pair of binary files."""
    if os.path.isdir(path):
        return main_file(path) != path
    return os.path.exists(path)


def _not_found(given: str, kind: str, other_names: Iterable[str]) -> InputError:
    if os.sep in given:
        return InputError(f"{given}: no such file or directory")
    names = [*other_names, *(entry.name for entry in all_entries())]
    hint = f"It is not a file either; {command('instances')} lists the catalog."
    return unknown_name(kind, given, names, hint)
