"""A record as the bytes of its file, and back from any format that was ever written."""

import json
from collections.abc import Callable
from dataclasses import fields
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from kplexbench.errors import InputError
from kplexbench.problems import PROBLEMS
from kplexbench.record import FORMAT_VERSION, STATUSES, Record

Fields = dict[str, Any]

# Entry n turns format n into format n + 1. A new field with a default needs no new format.
_MIGRATIONS: dict[int, Callable[[Fields], Fields]] = {}


class DamagedError(ValueError):
    """The bytes are not a record."""


def encode(record: Record) -> bytes:
    return json.dumps(vars(record), default=str).encode() + b"\n"


def decode(content: bytes) -> Record:
    try:
        stored = json.loads(content.decode())
    except (ValueError, RecursionError):
        raise DamagedError("it is not complete JSON") from None
    stored = _migrated(stored)
    if not stored.keys() <= _TYPES.keys():  # a later release of the same format added fields
        stored = {name: value for name, value in stored.items() if name in _TYPES}
    _check(stored)
    try:
        record = Record(**stored)
        record.improvements = [(seconds, size) for seconds, size in record.improvements]
        hash((*record.parameters.values(), record.graph.get("hash")))
    except (TypeError, ValueError):
        raise DamagedError("a list or table in it has the wrong shape") from None
    return record


def _migrated(stored: object) -> Fields:
    version = stored.get("format_version") if isinstance(stored, dict) else None
    if not isinstance(stored, dict) or type(version) is not int or version < 1:
        raise DamagedError("it has no format version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"it has record format {version}, and this kplexbench reads up to {FORMAT_VERSION}; "
            "install a newer one"
        )
    for older in range(version, FORMAT_VERSION):
        stored = _MIGRATIONS[older](stored) | {"format_version": older + 1}
    return stored


def _check(stored: Fields) -> None:
    if not stored.keys() >= _REQUIRED:
        raise DamagedError(f"it lacks {', '.join(sorted(_REQUIRED - stored.keys()))}")
    for name, value in stored.items():
        if type(value) not in _TYPES[name]:
            raise DamagedError(f"its {name} is {value!r:.40}")
    for name, allowed in (("status", STATUSES), ("problem", PROBLEMS)):
        if stored[name] not in allowed:
            raise DamagedError(f"its {name} is {stored[name]!r:.40}")


def _json_types(annotation: Any) -> set[type]:
    origin = get_origin(annotation)
    if origin in (Union, UnionType):
        return {kind for member in get_args(annotation) for kind in _json_types(member)}
    if origin is Literal:
        return {str}
    return {float, int} if annotation is float else {origin or annotation}


_TYPES = {field.name: _json_types(field.type) for field in fields(Record)}
_REQUIRED = {"instance", "problem", "solver", "k", "seed", "status", "size", "seconds", "graph"}
