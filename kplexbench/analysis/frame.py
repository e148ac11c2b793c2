"""Stored records as a pandas frame, one row per run."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from kplexbench.catalog.known import check_record
from kplexbench.errors import InputError
from kplexbench.experiments.store import load_records
from kplexbench.record import SOLVED, Record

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
_OPTIONAL_COUNTS = ("upper_bound", "nodes", "graph_vertices", "graph_edges")


def load_frame(directory: str | Path) -> pd.DataFrame:
    """Every run's record fields, whether it is `solved`, and a `flag` for what it contradicts."""
    return frame_of(load_some_records(directory))


def load_some_records(directory: str | Path) -> list[Record]:
    if records := load_records(directory):
        return records
    raise InputError(
        f"{directory} holds no results. `kplexbench run --out DIR` stores them in DIR."
    )


def frame_of(records: Sequence[Record]) -> pd.DataFrame:
    nested = {whole for whole, _ in _PARTS.values()}
    names = [field.name for field in dataclasses.fields(Record) if field.name not in nested]
    columns = {name: [getattr(record, name) for record in records] for name in names}
    for name, (whole, part) in _PARTS.items():
        columns[name] = [getattr(record, whole).get(part) for record in records]
    columns["flag"] = [_flag(record) for record in records]
    types = dict.fromkeys(_OPTIONAL_COUNTS, "Int64") | {"cutoff": "float64", "seconds": "float64"}
    frame = pd.DataFrame(
        {name: pd.Series(values, dtype=types.get(name)) for name, values in columns.items()}
    )
    return with_solved(frame)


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
