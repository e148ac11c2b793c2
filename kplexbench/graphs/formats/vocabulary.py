"""From the codes that the scanner gave an edge list's labels to vertex indices in label order."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kplexbench._core.assembly import rank_codes
from kplexbench._core.tokenizer import LabelTable
from kplexbench.graphs.builder import Builder
from kplexbench.graphs.labels import number_labels
from kplexbench.graphs.source import BLOCK_BYTES
from kplexbench.graphs.text import decode, quote, whole_number

_MISSING = re.compile(rb"(?i)nan|n/?a|null|none|-?inf(inity)?|#[a-z/0]+[!?]?|[-?]")
_FRACTION = re.compile(rb"[-+]?\d*[.,]\d+([eE][-+]?\d+)?")
_NOT_PLAIN = re.compile(rb"(?m)^(?![1-9]\d{0,17}$).")
_PADDED = re.compile(rb"0\d+")


def label_text(field: bytes) -> str:
    return unicodedata.normalize("NFC", decode(field.replace(b'""', b'"')))


def resolve_labels(builder: Builder, table: LabelTable) -> Sequence[Hashable]:
    """Turn the builder's codes into indices, and return the labels in that order."""
    small = rank_codes(builder.pairs)
    as_text = builder.source.options.text_labels
    if not table.texts and not as_text:
        return number_labels(small)
    if not as_text and not _NOT_PLAIN.search(table.texts):
        large = np.fromstring(bytes(table.texts), np.int64, sep="\n")
        values, indices = np.unique(np.concatenate([small, large[::-1]]), return_inverse=True)
        renumber(builder, indices)
        return number_labels(values)

    fields = bytes(table.texts).split(b"\n")[:-1]
    numbers = [] if as_text else _as_numbers(builder, table, fields, len(small))
    by_code: list[Any]
    if numbers and not any(map(_PADDED.fullmatch, fields)):
        by_code = [*small.tolist(), *reversed(numbers)]
        labels = sorted(set(by_code))
    else:
        by_code = [*map(str, small.tolist()), *map(label_text, reversed(fields))]
        labels = _in_order(builder, set(by_code))
    position = {label: index for index, label in enumerate(labels)}
    renumber(builder, np.fromiter(map(position.__getitem__, by_code), np.int32, len(by_code)))
    if isinstance(labels[0], int) and labels[0] >= -(2**63) and labels[-1] < 2**63:
        return number_labels(np.array(labels, np.int64))
    return labels


def renumber(builder: Builder, index_by_code: NDArray[Any]) -> None:
    """The negative codes count from the end of the array."""
    codes, index_by_code = builder.view().ravel(), index_by_code.astype(np.int32)
    for start in range(0, len(codes), BLOCK_BYTES):
        codes[start : start + BLOCK_BYTES] = index_by_code[codes[start : start + BLOCK_BYTES]]


def _in_order(builder: Builder, labels: set[str]) -> list[str]:
    """Numbers by value, then the rest by code point."""
    digits = {label for label in labels if label.isdecimal() and len(label) < 1000}
    ordered = sorted(digits, key=lambda label: (int(label), label))
    ordered += sorted(labels - digits)
    spellings: dict[str, str] = {}
    for label in ordered:
        if (other := spellings.setdefault(label.lower().lstrip("0"), label)) is not label:
            builder.origin.notes.append(f"{other!r} and {label!r} are read as different vertices")
            break
    return ordered


def _as_numbers(builder: Builder, table: LabelTable, fields: list[bytes], small: int) -> list[int]:
    """The fields as numbers if all are. A few words among numbers are more likely a fault."""
    numbers = [whole_number(field) for field in fields]
    strays = [i for i, number in enumerate(numbers) if number is None]
    if not strays:
        return [number for number in numbers if number is not None]
    if small or len(strays) < len(fields) or _FRACTION.fullmatch(fields[0]):
        is_stray = np.zeros(small + len(fields), bool)
        is_stray[~np.array(strays)] = True
        rows = int(is_stray[builder.view()].any(axis=1).sum())
        rare = rows < len(builder) and rows <= max(1, len(builder) // 100)
        if rare or all(
            _MISSING.fullmatch(fields[i]) or _FRACTION.fullmatch(fields[i]) for i in strays
        ):
            line = int(np.frombuffer(table.lines, np.int64)[strays[0]])
            advice = "If it is a label, give --text-labels; --columns chooses other columns."
            cause = f"{quote(fields[strays[0]])} is not a vertex number. {advice}"
            raise builder.source.error(cause, line)
    return []
