"""The name of a table or figure: its file, its LaTeX label, and its entry in a style."""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

T = TypeVar("T")

_LONGEST = 100


def slug(text: str) -> str:
    """Safe as a file's name and as a label."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower())[:_LONGEST].strip("-")


class Names(NamedTuple):
    """From the narrowest to the widest."""

    own: str
    exhibit: str = ""  # its label in a paper
    kind: str = ""

    def entries(self, table: Mapping[str, T]) -> list[T]:
        """What one of a style's tables holds under these names, the narrowest first."""
        by_slug = {slug(key): value for key, value in table.items()}
        return [by_slug[slug(name)] for name in self if name and slug(name) in by_slug]

    def entry(self, table: Mapping[str, str], default: str) -> str:
        return next(iter(self.entries(table)), default)
