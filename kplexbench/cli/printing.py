"""Warnings, and plain-text layouts for the commands that need no pandas."""

import codecs
import io
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import click

from kplexbench.errors import KplexbenchWarning, OutcomeWarning
from kplexbench.wording import columns

_PLAIN_SIGNS = {"−": "-", "–": "-", "≥": ">=", "≤": "<=", "×": "x", "′": "'", "…": "...", "→": "->"}


def print_in_any_locale() -> None:
    """Spell out what the streams' encoding lacks, so that no answer is lost for a character."""
    codecs.register_error("kplexbench", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="kplexbench")


def _spell_out(error: UnicodeError) -> tuple[str | bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    character, following = error.object[error.start], error.start + 1
    if "\udc80" <= character <= "\udcff":  # a byte of a file's name that was not text
        return character.encode(errors="surrogateescape"), following
    return _PLAIN_SIGNS.get(character) or character.encode("unicode_escape").decode(), following


def print_warning(message: object) -> None:
    if "tqdm" in sys.modules:  # it keeps the line clear of a bar
        sys.modules["tqdm"].tqdm.write(f"Warning: {message}", file=sys.stderr)
    else:
        click.echo(f"Warning: {message}", err=True)


@contextmanager
def printing_warnings() -> Iterator[None]:
    """Each of the package's warnings as a plain line, whatever Python's own settings are."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", KplexbenchWarning)
        warnings.simplefilter("ignore", OutcomeWarning)
        usual = warnings.showwarning

        def show(
            message: Warning | str, category: type[Warning], *place: Any, **named: Any
        ) -> None:
            if issubclass(category, KplexbenchWarning):
                print_warning(message)
            else:
                usual(message, category, *place, **named)

        warnings.showwarning = show
        yield


def print_fields(fields: Mapping[str, object]) -> None:
    """One name and value a line, leaving out those that are empty or None."""
    shown = {name: value for name, value in fields.items() if value not in (None, "")}
    width = max(map(len, shown))
    for name, value in shown.items():
        click.echo(f"{name:{width}}  {value}")


def print_columns(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for line in columns(header, rows):
        click.echo(line)
