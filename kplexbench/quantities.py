"""Amounts and lists as users write and read them: on the command line, in configs and in Python."""

import re
from collections.abc import Iterable

from kplexbench.errors import InputError
from kplexbench.problems import MinSize

_POWERS = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}


def parse_memory(given: object) -> int:
    """Bytes, from a number or from text such as "8G", "1.5 GiB" or "512mb". Units are binary."""
    match = re.fullmatch(r"(\d{1,20}(?:\.\d+)?) ?([kmgt]?)(?:i?b)?", str(given).strip().lower())
    size = int(float(match[1]) * 1024 ** _POWERS[match[2]]) if match else 0
    if not 0 < size < 2**63:
        raise InputError(f"the memory limit is {given!r}; write a size such as 8G or 512M")
    return size


def parse_min_size(given: object) -> MinSize:
    text = str(given).strip().lower()
    if text == "paper":
        return "paper"
    if not re.fullmatch(r"\d{1,18}", text):
        raise InputError(f"the minimum size is {given!r}; it must be a whole number or 'paper'")
    return int(text)


def split_names(given: Iterable[str]) -> list[str]:
    return [name.strip() for text in given for name in text.split(",") if name.strip()]
