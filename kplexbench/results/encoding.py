"""A record as the bytes of its file, and back from any format that was ever written."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from kplexbench.errors import InputError
from kplexbench.problems import PROBLEMS
from kplexbench.results.record import FORMAT_VERSION, STATUSES, Record

Fields = dict[str, Any]
Shape = tuple[object, ...]  # the names of the fields, and their types

# Entry n turns format n into format n + 1. A new field with a default needs no new format.
_MIGRATIONS: dict[int, Callable[[Fields], Fields]] = {}
_complete_shapes: set[Shape] = set()


class DamagedError(ValueError):
    """The bytes are not a record."""


def encode(record: Record) -> bytes:
    return json.dumps(vars(record), default=str).encode() + b"\n"


def parse_all(contents: list[bytes]) -> list[object]:
    """The JSON of each file, or None. Parsed together, records share their keys' memory."""
    with suppress(ValueError, RecursionError):
        parsed: list[object] = json.loads(b"[%b]" % b",".join(contents))
        if len(parsed) == len(contents):
            return parsed
    return [None] if len(contents) == 1 else [parse_all([content])[0] for content in contents]


def decode(parsed: object) -> Record:
    if not isinstance(parsed, dict):
        raise DamagedError("it is not a complete JSON object")
    stored = _migrated(parsed)
    # As a rule a file has exactly today's fields and a combination of types seen before.
    shape = (*stored, *map(type, stored.values()))
    record = Record.__new__(Record)
    record.__dict__ = stored if shape in _complete_shapes else _completed(stored, shape)
    if record.status not in STATUSES or record.problem not in PROBLEMS:
        raise DamagedError(f"it is about {record.problem!r:.20}, with status {record.status!r:.20}")
    try:
        record.improvements = [(seconds, size) for seconds, size in record.improvements]
        hash((*record.parameters.values(), record.graph.get("hash")))
    except (TypeError, ValueError):
        raise DamagedError("a list or table in it has the wrong shape") from None
    return record


def _migrated(stored: Fields) -> Fields:
    version = stored.get("format_version")
    if type(version) is not int or version < 1:
        raise DamagedError("it has no format version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"it has record format {version}, and this kplexbench reads up to {FORMAT_VERSION}; "
            "install a newer one"
        )
    for older in range(version, FORMAT_VERSION):
        stored = _MIGRATIONS[older](stored) | {"format_version": older + 1}
    return stored


def _completed(stored: Fields, shape: Shape) -> Fields:
    """Checked, with defaults for the fields that it predates, and without those that we do."""
    if not stored.keys() >= _REQUIRED:
        raise DamagedError(f"it lacks {', '.join(sorted(_REQUIRED - stored.keys()))}")
    known = {name: value for name, value in stored.items() if name in _TYPES}
    for name, value in known.items():
        if type(value) not in _TYPES[name]:
            raise DamagedError(f"its {name} is {value!r:.40}")
    if stored.keys() == _TYPES.keys():
        _complete_shapes.add(shape)
    return vars(Record(**known))


def _json_types(annotation: Any) -> set[type]:
    origin = get_origin(annotation)
    if origin in (Union, UnionType):
        return {kind for member in get_args(annotation) for kind in _json_types(member)}
    if origin is Literal:
        return {str}
    return {float, int} if annotation is float else {origin or annotation}


_TYPES = {field.name: _json_types(field.type) for field in fields(Record)}
_REQUIRED = {"instance", "problem", "solver", "k", "seed", "status", "size", "seconds", "graph"}
