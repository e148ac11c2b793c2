"""Whether parsed JSON has the types that a dataclass declares."""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin


def conforms(value: object, annotation: Any) -> bool:
    """A dataclass may still be a table, whose fields are checked when it is built."""
    origin, members = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType):
        return any(conforms(value, member) for member in members)
    if origin is Literal:
        return value in members
    if origin in (list, Sequence):
        return isinstance(value, list) and all(conforms(item, members[0]) for item in value)
    if origin in (dict, Mapping):
        return isinstance(value, dict) and all(conforms(v, members[1]) for v in value.values())
    if isinstance(annotation, type) and is_dataclass(annotation):
        return isinstance(value, dict | annotation)
    if annotation is float:
        return _is_number(value, int) or _is_number(value, float)
    if annotation is int:
        return _is_number(value, int)
    return annotation is Any or type(value) is annotation


def _is_number(value: Any, kind: type[float]) -> bool:
    """One that arithmetic with floats can take."""
    return type(value) is kind and (abs(value) <= sys.float_info.max or value == math.inf)
