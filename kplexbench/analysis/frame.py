"""Stored records as a pandas frame, one row per run."""

import dataclasses
from collections.abc import Sequence
from operator import attrgetter
from pathlib import Path

import pandas as pd

from kplexbench.catalog.published import check_record
from kplexbench.errors import InputError
from kplexbench.results.record import SOLVED, Record
from kplexbench.results.store import load_records

# The parts of a record's nested fields that become columns.
_PARTS = {
    "graph_hash": ("graph", "hash"),
    "graph_vertices": ("graph", "vertices"),
    "graph_edges": ("graph", "edges"),
    "version": ("build", "version"),
    "fingerprint": ("build", "fingerprint"),
    "isa": ("build", "isa"),
    "host": ("machine", "host"),
    "cpu": ("machine", "cpu"),
}
_OPTIONAL_COUNTS = ("upper_bound", "nodes", "memory_limit", "graph_vertices", "graph_edges")


def load_frame(directory: str | Path) -> pd.DataFrame:
    """Every run's record fields, whether it is `solved`, and a `flag` for what it contradicts."""
    return frame_of(load_some_records(directory))


def load_some_records(directory: str | Path) -> list[Record]:
    if records := load_records(directory):
        return records
    inside = sorted(str(runs.parent) for runs in Path(directory).glob("*/runs"))
    advice = f"Did you mean {', '.join(inside)}?" if inside else "`kplexbench run` stores them."
    raise InputError(f"{directory} holds no results. {advice}")


def frame_of(records: Sequence[Record]) -> pd.DataFrame:
    nested = {whole for whole, _ in _PARTS.values()}
    names = [field.name for field in dataclasses.fields(Record) if field.name not in nested]
    # One pass over the records: a pass for each column would spend its time on cache misses.
    plain, parts = attrgetter(*names), list(_PARTS.values())
    rows = [
        (
            *plain(record),
            *[getattr(record, whole).get(part) for whole, part in parts],
            _flag(record),
        )
        for record in records
    ]
    columns = pd.DataFrame(rows, columns=[*names, *_PARTS, "flag"], dtype=object)
    types = dict.fromkeys(_OPTIONAL_COUNTS, "Int64") | {"cutoff": "float64", "seconds": "float64"}
    return with_solved(columns.astype(types).infer_objects())


def _flag(record: Record) -> str:
    if record.status == "wrong":
        return f"wrong: {record.message}".removesuffix(": ")
    return str(check_record(record) or "")


def with_solved(runs: pd.DataFrame) -> pd.DataFrame:
    """The one definition of `solved`: a proof within the cutoff. A later one is a timeout."""
    proved, late = runs["status"].isin(SOLVED), runs["seconds"] > runs["cutoff"]
    return runs.assign(status=runs["status"].mask(proved & late, "timeout"), solved=proved & ~late)


def statistic(runs: pd.DataFrame, key: str) -> "pd.Series[float]":
    """A number from each run's `stats`, NaN where there is none."""
    values = [stats.get(key) for stats in runs["stats"]]
    numbers = [value if isinstance(value, int | float) else None for value in values]
    return pd.Series(numbers, index=runs.index, dtype="float64")
