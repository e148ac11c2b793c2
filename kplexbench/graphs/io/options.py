"""What a user may say about a file, and the limits on its size."""

import os
import re
from dataclasses import dataclass
from typing import Literal

from kplexbench.errors import InputError, unknown_name

# Each format with the extensions that ask for it when writing.
FORMATS = {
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
SEPARATORS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";", "bar": "|"}

Quantity = Literal["vertices", "edges", "bytes"]
DEFAULT_LIMITS: dict[Quantity, int] = {"vertices": 250 * 10**6, "edges": 10**9, "bytes": 64 * 10**9}
_MOST_VERTICES = 2**31 - 2  # indices are 32-bit
_MULTIPLES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}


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
        if self.format is not None:
            check_format(self.format)
        if self.separator is not None and self.separator not in SEPARATORS:
            raise unknown_name("separator", self.separator, SEPARATORS)

    def limit(self, quantity: Quantity) -> int:
        limit: int | None = getattr(self, f"max_{quantity}")
        if limit is None:
            variable = f"KPLEXBENCH_MAX_{quantity.upper()}"
            text = os.environ.get(variable)
            limit = parse_limit(text, variable) if text else DEFAULT_LIMITS[quantity]
        return min(limit, _MOST_VERTICES) if quantity == "vertices" else limit

    def excess(self, quantity: Quantity, count: int) -> str | None:
        """Why this many are refused, or None if they are within the limit."""
        limit = self.limit(quantity)
        if count <= limit:
            return None
        cause = f"{count:,} {quantity} exceed the limit of {limit:,}"
        if quantity == "vertices" and count > _MOST_VERTICES:
            return f"{cause}. --max-vertices can raise it up to {_MOST_VERTICES:,}."
        return f"{cause}. Raise it with --max-{quantity} or KPLEXBENCH_MAX_{quantity.upper()}."


DEFAULT_OPTIONS = ReadOptions()


def check_format(name: str) -> str:
    if name not in FORMATS:
        raise unknown_name("format", name, FORMATS, f"The formats are {', '.join(FORMATS)}.")
    return name


def parse_limit(text: str, setting: str) -> int:
    match = re.fullmatch(r"(\d{1,20}(?:\.\d+)?)\s*([kmgt]?)b?", text.strip().lower())
    if not match:
        raise InputError(f"{setting} is {text!r}; give a number such as 5000000, 500M or 2G")
    return int(float(match[1]) * _MULTIPLES[match[2]])
