"""Errors that are the user's to mend, and warnings that are the user's to weigh."""

import difflib
import sys
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """Bad usage or input. The message gives the cause and the remedy in a line or two."""


class PluginError(RuntimeError):
    """A plug-in's own code failed. The message holds its traceback."""


class KplexbenchWarning(UserWarning):
    """Something that may change how a result should be read."""


class OutcomeWarning(KplexbenchWarning, RuntimeWarning):
    """A failure that the returned object shows as well, so a command prints it from there."""


def unknown_name(kind: str, name: str, known: Iterable[str], hint: str = "") -> InputError:
    """An error for a misspelt name that suggests the nearest known ones."""
    spellings = {candidate.lower(): candidate for candidate in known}
    nearest = [spellings[n] for n in difflib.get_close_matches(name.lower(), spellings, cutoff=0.5)]
    advice = f" Did you mean {', '.join(nearest)}?" if nearest else ""
    return InputError(f"unknown {kind} {name!r}.{advice} {hint}".rstrip())


def warn(message: str, category: type[KplexbenchWarning] = KplexbenchWarning) -> None:
    """Issue a Python warning at the line that called into the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("kplexbench."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_all(messages: Iterable[str]) -> None:
    for message in messages:
        warn(message)
