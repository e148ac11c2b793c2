"""Stored records as a pandas frame, one row per run."""

import dataclasses
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import pandas as pd

from kplexbench.analysis.solver_index import DESCRIPTION_COLUMNS
from kplexbench.results.audit import Finding
from kplexbench.results.record import SOLVED, Description, Record
from kplexbench.results.starvation import is_starved
from kplexbench.solvers.registry import describe_by_name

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
_LATER_PARTS = {
    "compiler": ("build", "compiler"),
    "compiler_flags": ("build", "flags"),
    "system": ("machine", "system"),
    "machine_memory": ("machine", "memory"),
}
_OPTIONAL_COUNTS = ("upper_bound", "nodes", "memory_limit", "graph_vertices", "graph_edges")


def frame_of(records: Sequence[Record], findings: Sequence[Finding | None]) -> pd.DataFrame:
    """Every run's record fields, whether it is `solved`, and a `flag` for the audit's finding."""
    fields = [field.name for field in dataclasses.fields(Record)]
    nested, added = {whole for whole, _ in _PARTS.values()}, fields.index("description")
    names, later = [name for name in fields[:added] if name not in nested], fields[added + 1 :]
    later.remove("containing")  # no run of a grid has any
    # One pass over the records: a pass for each column would spend its time on cache misses.
    plain, rest, parts = attrgetter(*names), attrgetter(*later), list(_PARTS.values())
    rows = [
        (
            *plain(record),
            *[getattr(record, whole).get(part) for whole, part in parts],
            str(finding or ""),
            False,
            finding.kind if finding else "",
            *_description(record),
            *rest(record),
            *[getattr(record, whole).get(part) for whole, part in _LATER_PARTS.values()],
            is_starved(record),
        )
        for record, finding in zip(records, findings, strict=True)
    ]
    # New columns go last, since scripts may read the released ones by their place.
    header = [*names, *_PARTS, "flag", "solved", "flag_kind", *DESCRIPTION_COLUMNS, *later]
    header += [*_LATER_PARTS, "starved"]
    columns = pd.DataFrame(rows, columns=header, dtype=object)
    types = dict.fromkeys(_OPTIONAL_COUNTS, "Int64") | {"cutoff": "float64", "seconds": "float64"}
    return with_solved(columns.astype(types).infer_objects())


def _description(record: Record) -> Description:
    described = describe_by_name(record.solver, record.exact)
    if record.description:
        parts: Any = (str(record.description.get(part, "")) for part in Description._fields)
        described = Description(*parts)
    if described.tree or not (described.host or record.external):
        return described
    # Two settings of one program count alike, and nothing is known of two programs.
    return described._replace(tree=described.host or record.build.get("fingerprint", ""))


def with_solved(runs: pd.DataFrame) -> pd.DataFrame:
    """The one definition of `solved`: a proof within the cutoff. A later one is a timeout."""
    proved, late = runs["status"].isin(SOLVED), runs["seconds"] > runs["cutoff"]
    return runs.assign(status=runs["status"].mask(proved & late, "timeout"), solved=proved & ~late)


def statistic(runs: pd.DataFrame, key: str) -> "pd.Series[float]":
    """A number from each run's `stats`, NaN where there is none."""
    values = [stats.get(key) for stats in runs["stats"]]
    numbers = [value if isinstance(value, int | float) else None for value in values]
    return pd.Series(numbers, index=runs.index, dtype="float64")
