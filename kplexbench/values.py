"""One parser for each kind of value, whether it comes from a flag, a config or Python.

A parser raises `UnexpectedError` with what it expected, and `parse` adds whose value it was.
"""

import errno
import math
import numbers as abstract
import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any, Literal, TypeVar

from kplexbench.advice import option
from kplexbench.errors import InputError, unknown_name
from kplexbench.resources import user_path
from kplexbench.wording import BYTE_UNITS

T = TypeVar("T")

Value = bool | int | float | str  # of a solver's parameter
MinSize = int | Literal["paper"]
Settings = dict[str, Any]
Parsers = dict[str, Callable[[Any], Any]]

# What the public functions take for each kind.
PathLike = str | os.PathLike[str]
Names = str | Iterable[str]
Numbers = int | str | Iterable[int | str]
Duration = float | str | timedelta
Amount = int | str

MOST_THREADS = 1024
_MOST_NUMBERS = 1_000_000
_LARGEST_NUMBER = 2**63 - 1
_LONGEST_SECONDS = 10**9
_SECONDS = {"": 1, "ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_MULTIPLES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}


class UnexpectedError(ValueError):
    """A value is not of the kind that the message names."""


def parse(parser: Callable[[Any], T], given: object, what: str) -> T:
    try:
        return parser(given)
    except UnexpectedError as expected:
        raise InputError(f"{what} is {_shown(given)}; it must be {expected}") from None
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def required(name: str, parser: Callable[[Any], T], given: object) -> T:
    """The value of a flag, or of the Python argument of that name."""
    return parse(parser, given, option(name))


def optional(name: str, parser: Callable[[Any], T], given: object) -> T | None:
    return None if given is None else required(name, parser, given)


def parse_arguments(given: Mapping[str, object], parsers: Parsers) -> Settings:
    """Flags or keyword arguments. None stands for one that was not given."""
    for name in given:
        if name not in parsers:
            raise unknown_name("argument", name, parsers)
    return {n: required(n, parsers[n], value) for n, value in given.items() if value is not None}


def parse_table(given: Mapping[str, Any], parsers: Parsers, where: str) -> Settings:
    """A config's table, whose keys may also be spelt as their flags are."""
    parsed = {}
    for spelling, value in given.items():
        key = identifier(spelling).lower()
        if key not in parsers:
            raise InputError(f"{where}: {unknown_name('key', spelling, parsers)}")
        if key in parsed:
            raise InputError(f"{where}: {key} is set twice")
        parsed[key] = parse(parsers[key], value, f"{where}: {key}")
    return parsed


def identifier(spelling: str) -> str:
    """A hyphen and an underscore are the same in the name of a key or a parameter."""
    return spelling.strip().replace("-", "_")


def text(given: object) -> str:
    if not isinstance(given, str) or not given.strip() or "\0" in given:
        raise UnexpectedError("text in quotes, and not empty")
    return given


def texts(given: object) -> list[str]:
    return [text(item) for item in _items(given)]


def path(given: object) -> Path:
    name = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(name, str) or "\0" in name:
        raise UnexpectedError("a path")
    try:
        user_path(name).lstat()
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", errno.ENAMETOOLONG) == errno.ENAMETOOLONG:
            raise UnexpectedError("a path that the file system allows") from None
    return user_path(name)


def path_text(given: object) -> str:
    """A path as it was written, since `./mine` and `mine` are different programs."""
    return text(os.fspath(given) if isinstance(given, os.PathLike) else given)


def names(given: object) -> list[str]:
    """Any text among them may hold several, between commas."""
    items = _items(given)
    if not all(isinstance(item, str) for item in items) or not "".join(items).strip(", "):
        raise UnexpectedError("one or more names")
    return [text(name).strip() for item in items for name in item.split(",") if name.strip()]


def names_or_paths(given: object) -> list[str]:
    """Commas separate only in a lone text that is no file's name."""
    if isinstance(given, str) and not os.path.exists(given):  # noqa: PTH110 (takes any text)
        return names(given)
    items = [os.fspath(item) if isinstance(item, os.PathLike) else item for item in _items(given)]
    if not all(isinstance(item, str) for item in items) or not "".join(items).strip():
        raise UnexpectedError("one or more names or paths")
    return [text(item).strip() for item in items if item.strip()]


def switch(given: object) -> bool:
    with suppress(KeyError):
        return {"true": True, "false": False}[_word(given)]
    raise UnexpectedError("true or false")


def table(given: object) -> Settings:
    if not isinstance(given, Mapping) or not all(isinstance(key, str) for key in given):
        raise UnexpectedError("a table of names and values")
    return dict(given)


def tables(given: object) -> list[Settings]:
    return [table(item) for item in _items(given)]


def assignments(given: object) -> Settings:
    """A table, or texts of the form NAME=VALUE. A name that is repeated gets a list."""
    if isinstance(given, Mapping):
        return table(given)
    found: dict[str, list[str]] = {}
    for item in _items(given):
        name, _, value = item.partition("=") if isinstance(item, str) else ("", "", "")
        if not name.strip() or not value:
            raise UnexpectedError("a table, or NAME=VALUE: a name, = and a value")
        same = next((own for own in found if identifier(own) == identifier(name)), name.strip())
        found[same] = list(dict.fromkeys([*found.get(same, ()), value]))
    return {name: listed[0] if len(listed) == 1 else listed for name, listed in found.items()}


def table_of(parser: Callable[[Any], T]) -> Callable[[object], dict[str, T]]:
    return lambda given: {name: parser(value) for name, value in assignments(given).items()}


def parameters(given: object) -> dict[str, Value]:
    if any(len(listed) > 1 for listed in sweeps(given).values()):
        raise UnexpectedError("one value for each name; a grid can run several")
    return {name: listed[0] for name, listed in sweeps(given).items()}


def sweeps(given: object) -> dict[str, list[Value]]:
    """Parameters with one value or several each."""
    found = {name: [*map(_plain, _items(value))] for name, value in assignments(given).items()}
    if not all(own and all(isinstance(value, Value) for value in own) for own in found.values()):
        raise UnexpectedError("a table of numbers, words and true or false, or of lists of them")
    return found


def one_of(*choices: str) -> Callable[[object], str]:
    def choose(given: object) -> str:
        if _word(given) not in choices:
            raise UnexpectedError(f"one of {', '.join(choices)}")
        return _word(given)

    return choose


def integer(given: object) -> int:
    with suppress(ValueError):
        return int(_word(given))
    raise UnexpectedError("a whole number")


def whole(given: object) -> int:
    if not re.fullmatch(r"\d{1,9}", _word(given)):
        raise UnexpectedError("a whole number")
    return integer(given)


def positive(given: object) -> int:
    if not re.fullmatch(r"\+?0*[1-9]\d{0,8}", _word(given)):
        raise UnexpectedError("a whole number from 1 up")
    return integer(given)


def threads(given: object) -> int:
    with suppress(UnexpectedError):
        if positive(given) <= MOST_THREADS:
            return positive(given)
    raise UnexpectedError(f"a whole number from 1 to {MOST_THREADS}")


def real(given: object) -> float:
    with suppress(ValueError, OverflowError):
        is_number = isinstance(given, abstract.Real) and not isinstance(given, bool)
        value = float(given) if is_number else float(_word(given))  # type: ignore[arg-type]
        if not math.isnan(value):
            return value
    raise UnexpectedError("a number")


def factor(given: object) -> float:
    if not real(given) > 0:
        raise UnexpectedError("a positive number")
    return real(given)


def numbers(given: object) -> list[int]:
    """Whole numbers and ranges, each number once and in the order given."""
    too_many = UnexpectedError(f"at most {_MOST_NUMBERS:,} numbers, each below 2^63")
    if isinstance(given, range) and given[_MOST_NUMBERS:]:
        raise too_many
    found: dict[int, None] = {}
    for part in ",".join(map(_word, _items(given))).removesuffix(",").split(","):
        match = re.fullmatch(r"\s*(\d{1,19})\s*(?:[-–]\s*(\d{1,19})\s*)?", part)
        if match is None:
            raise UnexpectedError("whole numbers or ranges, as in 2-7,10")
        first, last = int(match[1]), int(match[2] or match[1])
        if last < first:
            raise UnexpectedError(f"ranges that ascend, as in {last}-{first}")
        if len(found) + last - first >= _MOST_NUMBERS or last > _LARGEST_NUMBER:
            raise too_many
        found |= dict.fromkeys(range(first, last + 1))
    return list(found)


def min_size(given: object) -> MinSize:
    if _word(given) == "paper":
        return "paper"
    if not re.fullmatch(r"\d{1,18}", _word(given)):
        raise UnexpectedError("a whole number or 'paper'")
    return integer(given)


def duration(given: object, longest: float = _LONGEST_SECONDS) -> float:
    """Seconds, from a number or from text such as "90s", "30m" or "3h"."""
    seconds = math.nan
    if isinstance(given, timedelta):
        seconds = given.total_seconds()
    elif isinstance(given, str):
        match = re.fullmatch(r"(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+|inf)\s*([a-z]*)", _word(given))
        seconds = float(match[1]) * _SECONDS.get(match[2], math.nan) if match else math.nan
    else:
        with suppress(UnexpectedError):
            seconds = real(given)
    if not 0 < seconds <= longest:
        raise UnexpectedError("a positive number of seconds, or a time such as 90s, 30m or 3h")
    return seconds


def memory(given: object) -> int:
    """Bytes, from a number or from text such as "8G", "1.5 GiB" or "512mb". Units are binary."""
    match = re.fullmatch(r"(\d{1,20}(?:\.\d+)?) ?([kmgt]?)(?:i?b)?", _word(given))
    size = int(float(match[1]) * BYTE_UNITS.get(match[2].upper(), 1)) if match else 0
    if not 0 < size <= _LARGEST_NUMBER:
        raise UnexpectedError("a size such as 8G or 512M")
    return size


def count(given: object) -> int:
    """From a number or from text such as "500M". Units are decimal."""
    match = re.fullmatch(r"(\d{1,20}(?:\.\d+)?)\s*([kmgt]?)b?", _word(given))
    if not match:
        raise UnexpectedError("a number such as 5000000, 500M or 2G")
    return int(float(match[1]) * _MULTIPLES[match[2]])


def pattern(given: object) -> str:
    try:
        groups = re.compile(text(given)).groups
    except re.error as error:
        raise UnexpectedError(f"a regular expression ({error})") from None
    if groups != 1:
        raise UnexpectedError("a regular expression with one group, around the value")
    return text(given)


def command(given: object) -> list[str]:
    words = list(given) if isinstance(given, list | tuple) else []
    words = [os.fspath(word) if isinstance(word, os.PathLike) else word for word in words]
    if not words or set(map(type, words)) - {str, int, float}:
        raise UnexpectedError('a list such as ["./mine", "{graph}", "{k}"]; no shell runs it')
    return [text(str(word)) if word != "" else "" for word in words]


def _items(given: object) -> list[Any]:
    """One value stands for a list of one."""
    if isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping):
        with suppress(TypeError):  # an array without dimensions
            return list(given)
    return [given]


def _plain(given: Any) -> Any:
    """A NumPy scalar as the Python value that it holds."""
    return given.item() if getattr(given, "shape", None) == () else given


def _word(given: object) -> str:
    """A single value as a flag would spell it, and "?" for anything else."""
    with suppress(ValueError):  # a number with too many digits to print
        if isinstance(value := _plain(given), Value):
            return str(value).strip().lower()
    return "?"


def _shown(given: object) -> str:
    if isinstance(given, tuple) and len(given) == 1:  # a flag that may be repeated
        given = given[0]
    try:
        shown = " ".join(repr(given).splitlines())
    except ValueError:
        return "a huge number"
    return shown if len(shown) <= 60 else f"{shown[:59]}…"
