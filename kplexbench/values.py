"""The values of settings, from TOML or from the text of a flag. Errors say what was expected."""

import math
import re
from collections.abc import Callable
from typing import Any, TypeVar

from kplexbench.errors import InputError, unknown_name
from kplexbench.quantities import parse_memory
from kplexbench.results.record import Value

T = TypeVar("T")

_MOST_NUMBERS = 1_000_000
_LARGEST_NUMBER = 2**63 - 1
_LONGEST_SECONDS = 10**9
_SECONDS = {"": 1, "ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}


class UnexpectedError(ValueError):
    """A value is not of the kind that the message names."""


def parse(parser: Callable[[Any], T], given: object, what: str) -> T:
    try:
        return parser(given)
    except UnexpectedError as expected:
        raise InputError(f"{what} is {given!r:.60}; it must be {expected}") from None
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def text(given: object) -> str:
    if not isinstance(given, str) or not given.strip() or "\0" in given:
        raise UnexpectedError("text in quotes, and not empty")
    return given


def texts(given: object) -> list[str]:
    return [text(item) for item in (given if isinstance(given, list) else [given])]


def names(given: object) -> list[str]:
    items = given.split(",") if isinstance(given, str) else given
    if not isinstance(items, list) or set(map(type, items)) - {str} or not "".join(items).strip():
        raise UnexpectedError("one or more names")
    return [text(item).strip() for item in items if item.strip()]


def switch(given: object) -> bool:
    if not isinstance(given, bool):
        raise UnexpectedError("true or false")
    return given


def table(given: object) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise UnexpectedError("a table")
    return given


def tables(given: object) -> list[dict[str, Any]]:
    return [table(item) for item in (given if isinstance(given, list) else [given])]


def solver_tables(given: object) -> dict[str, dict[str, Any]]:
    if not isinstance(given, dict) or not all(isinstance(item, dict) for item in given.values()):
        raise UnexpectedError("[solvers.NAME] tables. The key for the solvers to run is `solver`")
    return given


def one_of(*choices: str) -> Callable[[object], str]:
    def choose(given: object) -> str:
        if str(given).strip().lower() not in choices:
            raise UnexpectedError(f"one of {', '.join(choices)}")
        return str(given).strip().lower()

    return choose


def whole(given: object) -> int:
    if not re.fullmatch(r"\d{1,9}", str(given).strip()):
        raise UnexpectedError("a whole number")
    return int(str(given))


def positive(given: object) -> int:
    if not re.fullmatch(r"0*[1-9]\d{0,8}", str(given).strip()):
        raise UnexpectedError("a whole number from 1 up")
    return int(str(given))


def numbers(given: object) -> list[int]:
    """Whole numbers and ranges, each number once and in the order given."""
    parts = ",".join(map(str, given)) if isinstance(given, list) else str(given)
    found: dict[int, None] = {}
    for part in parts.strip().removesuffix(",").split(","):
        match = re.fullmatch(r"\s*(\d{1,19})\s*(?:[-–]\s*(\d{1,19})\s*)?", part)
        if match is None:
            raise UnexpectedError("whole numbers or ranges, as in 2-7,10")
        first, last = int(match[1]), int(match[2] or match[1])
        if last < first:
            raise UnexpectedError(f"ranges that ascend, as in {last}-{first}")
        if len(found) + last - first >= _MOST_NUMBERS or last > _LARGEST_NUMBER:
            raise UnexpectedError(f"at most {_MOST_NUMBERS:,} numbers, each below 2^63")
        found |= dict.fromkeys(range(first, last + 1))
    return list(found)


def pattern(given: object) -> str:
    try:
        groups = re.compile(text(given)).groups
    except re.error as error:
        raise UnexpectedError(f"a regular expression ({error})") from None
    if groups != 1:
        raise UnexpectedError("a regular expression with one group, around the value")
    return text(given)


def command(given: object) -> list[str]:
    if not isinstance(given, list) or not given or set(map(type, given)) - {str, int, float}:
        raise UnexpectedError('a list such as ["./mine", "{graph}", "{k}"]; no shell runs it')
    return [text(str(word)) if word != "" else "" for word in given]


def parameters(given: object) -> dict[str, Value]:
    if not all(isinstance(value, Value) for value in table(given).values()):
        raise UnexpectedError("a table of numbers, words and true or false")
    return table(given)


def duration(given: object) -> float:
    match = re.fullmatch(r"(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+)\s*([a-z]*)", str(given).strip().lower())
    seconds = float(match[1]) * _SECONDS.get(match[2], math.nan) if match else math.nan
    if not 0 < seconds <= _LONGEST_SECONDS:
        raise UnexpectedError("a positive number of seconds, or a time such as 90s, 30m or 3h")
    return seconds


def memory(given: object) -> int:
    size = parse_memory(given)
    if size < 2**20:
        raise UnexpectedError("at least 1M, with its unit as in 500M or 8G")
    return size


def parse_table(
    given: dict[str, Any], parsers: dict[str, Callable[[Any], Any]], where: str
) -> dict[str, Any]:
    """Parse each key, which may also be spelt as its flag is."""
    parsed = {}
    for spelling, value in given.items():
        key = spelling.strip().lower().replace("-", "_")
        if key not in parsers:
            raise InputError(f"{where}: {unknown_name('key', spelling, parsers)}")
        if key in parsed:
            raise InputError(f"{where}: {key} is set twice")
        parsed[key] = parse(parsers[key], value, f"{where}: {key}")
    return parsed
