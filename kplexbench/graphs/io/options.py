"""What a user may say about a file, and the limits on its size."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, TypedDict

from kplexbench import values
from kplexbench.advice import option
from kplexbench.errors import InputError, unknown_name

# The formats that are written as well as read, with the extensions that ask for each.
FORMATS: dict[str, tuple[str, ...]] = {
    "dimacs": (".clq", ".col", ".mis", ".dimacs"),
    "dimacs-binary": (".b",),
    "mtx": (".mtx",),
    "edges": (".edges", ".txt", ".el", ".edgelist"),
    "snap": (".snap", ".tsv"),
    "konect": (".konect",),
    "csv": (".csv",),
    "nm-edges": (".nm",),
    "metis": (".graph", ".metis"),
    "pajek": (".net", ".paj"),
    "bin": (".bin",),
    "bin-pair": (),
}
READ_ONLY_FORMATS = {
    "matrix": (),
    "adjacency-list": (".adjlist",),
    "sif": (".sif",),
    "graph6": (".g6", ".graph6"),
    "graphml": (".graphml",),
    "gexf": (".gexf",),
    "gml": (".gml",),
}
READABLE_FORMATS = FORMATS | READ_ONLY_FORMATS
SEPARATORS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";", "bar": "|"}

Quantity = Literal["vertices", "edges", "bytes"]
DEFAULT_LIMITS: dict[Quantity, int] = {"vertices": 250 * 10**6, "edges": 10**9, "bytes": 64 * 10**9}
_MOST_VERTICES = 2**31 - 2  # indices are 32-bit


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to detection, and a limit to the environment or its default."""

    format: str | None = None
    member: str | None = None  # of an archive: a path, a base name or a glob
    header: bool | None = None  # whether an edge list's first row is something else than an edge
    columns: tuple[str, str] | None = None  # of an edge list's ends: names, or numbers from 1
    separator: str | None = None  # a key of SEPARATORS
    text_labels: bool = False
    ignore_counts: bool = False
    max_vertices: int | None = None
    max_edges: int | None = None
    max_bytes: int | None = None

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in READABLE_FORMATS:
            known = f"The formats are {', '.join(READABLE_FORMATS)}."
            raise unknown_name("format", self.format, READABLE_FORMATS, known)
        if self.separator is not None and self.separator not in SEPARATORS:
            raise unknown_name("separator", self.separator, SEPARATORS)

    def limit(self, quantity: Quantity) -> int:
        limit: int | None = getattr(self, f"max_{quantity}")
        if limit is None:
            variable = f"KPLEXBENCH_MAX_{quantity.upper()}"
            text = os.environ.get(variable)
            limit = values.parse(values.count, text, variable) if text else DEFAULT_LIMITS[quantity]
        return min(limit, _MOST_VERTICES) if quantity == "vertices" else limit

    def excess(self, quantity: Quantity, count: int) -> str | None:
        """Why this many are refused, or None if they are within the limit."""
        limit = self.limit(quantity)
        if count <= limit:
            return None
        cause = f"{count:,} {quantity} exceed the limit of {limit:,}"
        if quantity == "vertices" and count > _MOST_VERTICES:
            return f"{cause}. {option('max_vertices')} can raise it up to {_MOST_VERTICES:,}."
        setting = option(f"max_{quantity}")
        return f"{cause}. Raise it with {setting} or KPLEXBENCH_MAX_{quantity.upper()}."


DEFAULT_OPTIONS = ReadOptions()


def check_format(name: str) -> str:
    """The name, if it is that of a format that can be written."""
    if name in READ_ONLY_FORMATS:
        raise InputError(f"{name} can be read but not written. Choose from {', '.join(FORMATS)}.")
    if name not in FORMATS:
        raise unknown_name("format", name, FORMATS, f"The formats are {', '.join(FORMATS)}.")
    return name


class ReadingArguments(TypedDict, total=False):
    """The reading options as Python takes them."""

    format: str | None
    member: str | None
    header: bool | None
    columns: str | Sequence[str | int] | None
    separator: str | None
    text_labels: bool
    ignore_counts: bool
    max_vertices: values.Amount | None
    max_edges: values.Amount | None
    max_bytes: values.Amount | None


def parse_reading(given: Mapping[str, object]) -> ReadOptions:
    return ReadOptions(**values.parse_arguments(given, READING_KEYS))


def _columns(given: object) -> tuple[str, str]:
    parts = given.split(",") if isinstance(given, str) else given
    if isinstance(parts, list | tuple) and all(isinstance(p, str | Integral) for p in parts):
        names = [str(part).strip() for part in parts]
        if len(names) == 2 and all(names):
            return names[0], names[1]
    raise values.UnexpectedError("two names or numbers, such as 2,3 or source,target")


def _separator(given: object) -> str:
    """Its name, from that or from the character."""
    named = (name for name, mark in SEPARATORS.items() if isinstance(given, str) and given == mark)
    return next(named, None) or values.text(given)


READING_KEYS: values.Parsers = {
    "format": values.text,
    "member": values.text,
    "header": values.switch,
    "columns": _columns,
    "separator": _separator,
    "text_labels": values.switch,
    "ignore_counts": values.switch,
    "max_vertices": values.count,
    "max_edges": values.count,
    "max_bytes": values.count,
}
