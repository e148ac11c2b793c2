"""The catalog's graphs and sets, as the tables under `instances/` list them."""

import csv
import functools
import re
from collections import defaultdict
from dataclasses import dataclass

from kplexbench.errors import InputError
from kplexbench.graphs.io.file_names import plain_name
from kplexbench.resources import data_path


@dataclass(frozen=True)
class Entry:
    name: str
    vertices: int
    edges: int
    sets: tuple[str, ...]  # the first one names its folder in the cache
    aliases: tuple[str, ...] = ()
    recipe: str = ""  # for a graph that is generated, not downloaded
    note: str = ""


@dataclass(frozen=True)
class BenchmarkSet:
    name: str
    title: str
    kind: str  # "main", or "subset" for a selection from the main sets
    description: str
    caveat: str  # why the membership may not be the paper's
    credit: str

    @property
    def entries(self) -> list[Entry]:
        return [entry for entry in all_entries() if self.name in entry.sets]


def read_table(name: str) -> list[dict[str, str]]:
    with data_path(f"instances/{name}.csv").open(newline="", encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


@functools.cache
def all_entries() -> tuple[Entry, ...]:
    return tuple(
        Entry(
            name=row["name"],
            vertices=int(row["vertices"]),
            edges=int(row["edges"]),
            sets=tuple(row["sets"].split()),
            aliases=tuple(row["aliases"].split()),
            recipe=row["recipe"],
            note=row["note"],
        )
        for row in read_table("graphs")
    )


@functools.cache
def all_sets() -> dict[str, BenchmarkSet]:
    return {row["name"]: BenchmarkSet(**row) for row in read_table("sets")}


def loose(name: str) -> str:
    """What all the spellings of a name share: papers differ in case and in `.`, `_` and `-`."""
    return re.sub(r"[._]", "-", name.lower())


def entries_spelled(name: str) -> list[Entry]:
    """The graphs that a name may mean, the closest spelling first."""
    return sorted(_by_loose_name().get(loose(name), ()), key=lambda entry: _distance(name, entry))


def entries_meant(name: str) -> list[Entry]:
    """Those with the closest spelling: case and punctuation count only to settle a tie."""
    entries = entries_spelled(name)
    return [entry for entry in entries if _distance(name, entry) == _distance(name, entries[0])]


def find_set(name: str) -> BenchmarkSet | None:
    return all_sets().get(loose(name))


def find_entry(name: str) -> Entry | None:
    entries = entries_meant(name)
    if len(entries) > 1:
        choices = " or ".join(f"{e.name} ({e.sets[0]}, {e.edges:,} edges)" for e in entries)
        raise InputError(f"{name!r} could be {choices}. Spell it exactly.")
    return entries[0] if entries else None


def identify(name: str, edges: int) -> Entry | None:
    """The catalog graph that a loaded one is. A name alone proves nothing: anyone can reuse it.

    Copies of one graph differ in their isolated vertices, so the edges decide.
    """
    return next(
        (entry for entry in entries_spelled(plain_name(name)) if entry.edges == edges), None
    )


def _distance(name: str, entry: Entry) -> tuple[bool, bool, bool]:
    same_case = re.split(r"[._-]", name) == re.split(r"[._-]", entry.name)
    return name != entry.name, name not in entry.aliases, not same_case


@functools.cache
def _by_loose_name() -> dict[str, list[Entry]]:
    index = defaultdict(list)
    for entry in all_entries():
        for key in {loose(spelling) for spelling in (entry.name, *entry.aliases)}:
            index[key].append(entry)
    return dict(index)
