"""Counts and times as other programs print them. What cannot be read for certain is None."""

import math
import re

TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_SUFFIXES = TIME_UNITS | {"sec": 1.0, "secs": 1.0, "seconds": 1.0, "µs": 1e-6, "ns": 1e-9}
_PLAIN = r"\+?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
# A program's clock and ours may differ a little.
_CLOCK_SLACK = 1.1


def read_count(text: str) -> int | None:
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3}){2,}", text.strip()):
        text = text.replace(".", "")
    value = next(iter(_readings(text)), None)
    return None if value is None or value >= 2**63 else round(value)


def read_seconds(text: str, unit: str, longest: float) -> float | None:
    """`longest` is the most that the run can have taken, which settles what `1,250` means."""
    text = text.strip().lower()
    clock = re.fullmatch(r"(?:(\d+)[:h])?(\d+)[:m]([0-5]?\d(?:[.,]\d+)?)s?", text)
    if clock:
        return int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
    number, suffix = re.split(r"\s*(?=[a-zµ]*$)", text, maxsplit=1)
    scale = _SUFFIXES.get(suffix or unit)
    times = [value * scale for value in _readings(number)] if scale else []
    possible = [time for time in times if time <= longest * _CLOCK_SLACK]
    return next(iter(possible or times[-1:]), None)


def _readings(text: str) -> list[float]:
    """With commas between thousands, and then with a decimal comma."""
    text = text.strip().lower().rstrip(",;")
    spellings = [text] if re.fullmatch(_PLAIN, text) else []
    if re.fullmatch(r"[1-9]\d{0,2}([,_' ]\d{3})+(\.\d*)?", text):
        spellings.append(re.sub(r"[,_' ]", "", text))
    if re.fullmatch(r"(\d+|[1-9]\d{0,2}(\.\d{3})+),\d+(e[-+]?\d+)?", text):
        spellings.append(text.replace(".", "").replace(",", "."))
    return [value for value in map(float, spellings) if value < math.inf]


def read_number(text: str) -> float | None:
    """A counter, which need not be whole or positive."""
    sign, digits = (-1, text.strip()[1:]) if text.strip().startswith("-") else (1, text)
    value = next(iter(_readings(digits)), None)
    return None if value is None else sign * (int(value) if value.is_integer() else value)
