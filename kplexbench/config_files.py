"""Finds configs and reads their TOML, however an editor saved it."""

import sys
from contextlib import suppress
from pathlib import Path

from kplexbench.advice import option
from kplexbench.errors import InputError
from kplexbench.resources import data_path
from kplexbench.values import Settings

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_LARGEST_BYTES = 16 << 20


def packaged_configs() -> dict[str, Path]:
    root = data_path("configs")
    files = sorted(root.rglob("*.toml"), key=lambda path: (len(path.parts), path.stem))
    return {path.relative_to(root).with_suffix("").as_posix(): path for path in files}


def read_toml(path: Path) -> Settings:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_BYTES)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(content) == _LARGEST_BYTES:
        raise InputError(f"{path} is too large to be a config; graphs go in {option('instances')}")
    text = _decode(content).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    try:
        return tomllib.loads(text.replace("\xa0", " "))  # as pasted from a web page
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.{_advice(text, error)}") from None


def _decode(content: bytes) -> str:
    if b"\0" in content[:4]:
        marked = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        unmarked = "utf-16-be" if content[0] == 0 else "utf-16-le"
        return content.decode("utf-16" if marked else unmarked, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _advice(text: str, error: Exception) -> str:
    if "Unescaped" in str(error):
        return " Put a pattern or a path with backslashes in single quotes."
    if set(text) & set("\u201c\u201d\u2018\u2019"):
        return " Retype its curly quotes."
    if "Invalid value" in str(error) or "Expected newline" in str(error):
        return ' Text, ranges and units need quotes, as in k = "2-7".'
    return ""
