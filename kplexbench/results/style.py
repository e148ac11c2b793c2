"""How a user wants tables and figures to look: the `[style]` table of a config or a file."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from kplexbench import values
from kplexbench.config_files import read_toml
from kplexbench.errors import InputError
from kplexbench.values import Settings, UnexpectedError

LINES = ("solid", "dashed", "dotted", "dashdot")
_LINE_SIGNS = dict(zip(("-", "--", ":", "-."), LINES, strict=True))
_SPELLINGS = {"colors": "colours"}


@dataclass(frozen=True, kw_only=True)
class Style:
    """Its fields are the keys of the table. An empty one leaves the choice to the defaults."""

    titles: Mapping[str, str] = field(default_factory=dict)  # of solvers, bounds and sets
    order: Sequence[str] = ()
    colours: Mapping[str, str] = field(default_factory=dict)
    markers: Mapping[str, str] = field(default_factory=dict)
    lines: Mapping[str, str] = field(default_factory=dict)
    panels: Mapping[str, Sequence[str]] = field(default_factory=dict)  # the solvers, by title
    columns: int = 0
    size: Sequence[float] = ()  # in inches: the width, and perhaps the height
    font: str = ""
    font_size: float = 0
    letters: bool = True
    tree_unit: int = 0
    # These three are by a table's or figure's name, its exhibit's label or its kind.
    axes: Mapping[str, Settings] = field(default_factory=dict)
    captions: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)

    def title_of(self, name: str) -> str | None:
        return {key.lower(): title for key, title in self.titles.items()}.get(name.lower())


def parse_style(table: Mapping[str, Any], where: str) -> Settings:
    """Checked, and in a form that JSON holds and that parses to itself."""
    spelt = {_SPELLINGS.get(key.lower(), key): value for key, value in table.items()}
    return values.parse_table(spelt, _KEYS, where)


def read_style(given: object) -> Settings:
    """From a TOML file with a `[style]` table, or from a dictionary of that table's keys."""
    if isinstance(given, Mapping):
        table = values.table(given)
        return parse_style(values.table(table["style"]) if "style" in table else table, "[style]")
    try:
        path = values.path(given)
    except UnexpectedError:
        raise UnexpectedError("a TOML file, or a dictionary") from None
    document = read_toml(path)
    if not isinstance(document.get("style"), Mapping):
        raise InputError(f"{path} has no [style] table; put a line [style] above its keys")
    return parse_style(document["style"], f"{path}, [style]")


def layered(*levels: Settings) -> Style:
    """A later level overrides an earlier one, name by name within `titles` and its like."""
    merged: Settings = {}
    for level in levels:
        for key, value in level.items():
            adds = isinstance(value, Mapping) and key != "panels"
            merged[key] = {**merged.get(key, {}), **value} if adds else value
    return Style(**merged)


def tree_unit(given: object) -> int:
    unit = values.real(given)
    if not 1 <= unit <= 1e18 or unit != 10 ** round(math.log10(unit)):
        raise UnexpectedError("a power of ten, such as 100000")
    return int(unit)


def _inches(given: object) -> list[float]:
    size = [values.real(side) for side in (given if isinstance(given, list | tuple) else [given])]
    if len(size) not in (1, 2) or not all(1 <= side <= 50 for side in size):
        raise UnexpectedError("a width or [width, height], in inches from 1 to 50")
    return size


def _points(given: object) -> float:
    if not 3 <= values.real(given) <= 48:
        raise UnexpectedError("a size in points, from 3 to 48")
    return values.real(given)


def _line(given: object) -> str:
    return values.one_of(*LINES)(_LINE_SIGNS.get(str(given), given))


def _label(given: object) -> str:
    if not re.fullmatch(r"[\w:.+-]+", values.text(given), re.ASCII):
        raise UnexpectedError("a table of LaTeX labels, made of letters, digits and : . + - _")
    return values.text(given)


def _panels(given: object) -> dict[str, list[str]]:
    """A list of lists gives panels without titles, whose keys differ only in their spaces."""
    if isinstance(given, list | tuple):
        return {" " * place: values.names(names) for place, names in enumerate(given)}
    return values.table_of(values.names)(given)


def _range(given: object) -> list[float]:
    ends = [values.real(end) for end in given] if isinstance(given, list | tuple) else []
    if len(ends) != 2 or not -math.inf < ends[0] < ends[1] < math.inf:
        raise UnexpectedError("[low, high]")
    return ends


def _axes(given: object) -> dict[str, Settings]:
    """Keys outside any figure's own table hold for every figure, under the name ""."""
    table = values.table(given)
    own = {name: each for name, each in table.items() if isinstance(each, Mapping)}
    shared = {key: value for key, value in table.items() if key not in own}
    tables = ({"": shared} if shared else {}) | own
    return {n: values.parse_table(t, _AXIS_KEYS, n or "every figure") for n, t in tables.items()}


_AXIS_KEYS: values.Parsers = {
    f"{axis}_{name}": parser
    for axis in "xy"
    for name, parser in (
        ("label", values.text),
        ("range", _range),
        ("scale", values.one_of("linear", "log")),
    )
}
_KEYS: values.Parsers = {
    "titles": values.table_of(values.text),
    "order": values.names,
    "colours": values.table_of(values.text),
    "markers": values.table_of(values.text),
    "lines": values.table_of(_line),
    "panels": _panels,
    "columns": values.positive,
    "size": _inches,
    "font": values.text,
    "font_size": _points,
    "letters": values.switch,
    "tree_unit": tree_unit,
    "axes": _axes,
    "captions": values.table_of(values.text),
    "labels": values.table_of(_label),
}
