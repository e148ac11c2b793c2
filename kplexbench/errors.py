"""Errors that are the user's to mend, and how they are worded."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad usage or input. The message gives the cause and the remedy in a line or two."""


def unknown_name(kind: str, name: str, known: Iterable[str], hint: str = "") -> InputError:
    """An error for a misspelt name that suggests the nearest known ones."""
    spellings = {candidate.lower(): candidate for candidate in known}
    nearest = [spellings[n] for n in difflib.get_close_matches(name.lower(), spellings, cutoff=0.5)]
    advice = f" Did you mean {', '.join(nearest)}?" if nearest else ""
    return InputError(f"unknown {kind} {name!r}.{advice} {hint}".rstrip())
