"""A colour, marker and line pattern for each curve. Marker and pattern alone suffice in grey."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from kplexbench.analysis.solver_index import OWN_BOUND, SolverIndex

_RED, _BLUE, _GREEN, _ORANGE = "#c8321e", "#0072b2", "#00875f", "#d98c00"
_PURPLE, _SKY, _BROWN, _PINK, _BLACK = "#7b3294", "#3fa5dd", "#8c5a2b", "#cc6699", "#222222"
_OLIVE, _GREY = "#7d8b0c", "#7a7a7a"
_COLOURS = (_RED, _BLUE, _GREEN, _ORANGE, _PURPLE, _BLACK, _SKY, _BROWN, _PINK, _OLIVE, _GREY)
_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "*", "h", "p", "d")
_PATTERNS = ((), (5, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (2.5, 1.5), (8, 1.5, 1, 1.2, 1, 1.2), (9, 2))
_NAMED_PATTERNS = dict(zip(("solid", "dashed", "dotted", "dashdot"), _PATTERNS, strict=False))


class Look(NamedTuple):
    colour: str
    marker: str
    pattern: tuple[float, ...]

    def line(self) -> dict[str, Any]:
        return {
            "color": self.colour,
            "marker": self.marker,
            "markerfacecolor": "white" if self.pattern else self.colour,
            "linestyle": (0, self.pattern) if self.pattern else "-",
        }

    def points(self) -> dict[str, Any]:
        return self.line() | {"linestyle": "none", "markerfacecolor": "none"}


class Entry(NamedTuple):
    """One entry of a legend: a solver, or a bound in whichever host."""

    name: str
    is_bound: bool = False


def numbered_look(number: int) -> Look:
    """The three cycles have coprime lengths, so neighbours differ in all and none repeats."""
    colour, marker = _COLOURS[number % len(_COLOURS)], _MARKERS[number % len(_MARKERS)]
    return Look(colour, marker, _PATTERNS[number % len(_PATTERNS)])


_BOUND_LOOKS = {
    "relaxpub": Look(_RED, "o", ()),
    OWN_BOUND: Look(_BLACK, "s", _PATTERNS[1]),
    "relaxgcb": Look(_BLUE, "^", _PATTERNS[3]),
    "norules": Look(_GREEN, "D", _PATTERNS[2]),
    "gcbpub": Look(_ORANGE, "v", _PATTERNS[4]),
    "tisub": Look(_PURPLE, "P", _PATTERNS[5]),
    "gcb": Look(_BROWN, "X", _PATTERNS[6]),
    "disepub": Look(_SKY, "<", _PATTERNS[1]),
    "pub": Look(_GREY, ">", _PATTERNS[2]),
}
# Where one bound meets itself in another host, the host sets the colour and the marker.
_HOST_LOOKS = {
    "kplex": (_RED, "o"),
    "mkp": (_BLUE, "^"),
    "kplexs": (_ORANGE, "D"),
    "maplex": (_GREEN, "s"),
}
# Each paper's own solver is red and solid.
_FAMILIES = (
    ("kdclub", "kdclub-nopre", "kdclub-nobnb", "kdbb", "madec"),
    ("nukplex", "kls", "dccplex", *(f"nukp{number}" for number in range(1, 8))),
    ("kplex2", "basicplex", "kplex1a", "kplex1b"),
)
_SOLVER_LOOKS = {
    **{name: numbered_look(place) for family in _FAMILIES for place, name in enumerate(family)},
    "bitplex": Look(_PURPLE, "*", ()),
    "bitdefect": Look(_PURPLE, "*", ()),
    "dbdd": Look(_ORANGE, "h", _PATTERNS[4]),
    "kplext": Look(_BLACK, ">", _PATTERNS[3]),
    "kplex21": Look(_GREEN, "<", _PATTERNS[2]),
    "lb1": Look(_SKY, "h", _PATTERNS[4]),
    "lb2": Look(_BROWN, "*", _PATTERNS[5]),
}
_OURS = Look(_BLUE, "*", ())


def as_bound(name: str, index: SolverIndex) -> Entry | None:
    """The solver as its bound, if that is all that tells it from the others of its host."""
    if index.has_other_bound(name):
        return Entry(index[name].bound, is_bound=True)
    is_original = index.is_original(name) and name not in _SOLVER_LOOKS
    return Entry(OWN_BOUND, is_bound=True) if is_original else None


def choose_looks(
    panels: Sequence[Mapping[str, Entry]], index: SolverIndex, palette: Sequence[str] = ()
) -> dict[Entry, Look]:
    """Each curve keeps its usual look, but for a trait that a rival already has.

    `panels` give each solver's curve. A user's `palette` is dealt out in the legend's order.
    """
    solver_of = {curve: name for panel in reversed(panels) for name, curve in panel.items()}
    curves = list(dict.fromkeys(curve for panel in panels for curve in panel.values()))
    usual = _usual_looks(index, curves)
    given = {curve: _given(index, solver_of[curve]) for curve in curves}
    for curve, colour in zip(curves, palette, strict=False):
        usual[curve] = usual[curve]._replace(colour=colour)
    looks: dict[Entry, Look] = {}
    for curve in sorted(curves, key=lambda c: (not given[c], solver_of[c] not in index.ours)):
        look = _OURS if solver_of[curve] in index.ours and not palette else usual[curve]
        if solver_of[curve] in index.ours and not curve.is_bound:
            look = usual[curve]._replace(pattern=()) if len(index.ours) > 1 else look
        beside = {each for panel in panels if curve in panel.values() for each in panel.values()}
        rivals = [looks[each] for each in looks if each in beside or len(curves) <= len(_COLOURS)]
        wanted = [usual[each] for each in curves if each not in looks]
        looks[curve] = _apart(look, rivals, [*looks.values()], wanted)._replace(**given[curve])
    return looks


def _given(index: SolverIndex, name: str) -> dict[str, Any]:
    style, line = index.style, index.styled(index.style.lines, name)
    traits = {
        "colour": index.styled(style.colours, name),
        "marker": index.styled(style.markers, name),
        "pattern": _NAMED_PATTERNS[line] if line else None,
    }
    return {trait: value for trait, value in traits.items() if value is not None}


def _apart(look: Look, rivals: Sequence[Look], taken: Sequence[Look], wanted: list[Look]) -> Look:
    """A replacement is one that no rival has, and if possible that no later curve wants."""

    def spare(trait: int, choices: Sequence[str]) -> str:
        groups = (rivals, [*taken, *wanted])
        return min(choices, key=lambda c: [sum(e[trait] == c for e in group) for group in groups])

    if any(rival.colour == look.colour for rival in rivals):
        look = look._replace(colour=spare(0, _COLOURS))
    if look in taken or any(rival[1:] == look[1:] for rival in rivals):
        look = look._replace(marker=spare(1, _MARKERS))
    return look


def _usual_looks(index: SolverIndex, curves: Sequence[Entry]) -> dict[Entry, Look]:
    """Over all the recorded solvers, so that a filter changes no look."""
    names = [name for name in sorted(index.recorded) if index[name].kind != "bound"]
    recorded = [as_bound(name, index) or Entry(name) for name in names]
    every = list(dict.fromkeys([*recorded, *curves]))
    looks = {curve: look for curve in every if (look := _fixed_look(curve, index))}
    count = len(_COLOURS) * len(_MARKERS) * len(_PATTERNS)
    for curve in every:
        if curve not in looks:
            start = zlib.crc32(curve.name.encode(errors="replace"))
            candidates = (numbered_look(start + step) for step in range(count))
            looks[curve] = min(candidates, key=lambda look: _likeness(look, looks.values()))
    return looks


def _fixed_look(curve: Entry, index: SolverIndex) -> Look | None:
    if curve.is_bound or (curve.name in _BOUND_LOOKS and not index[curve.name].tree):
        return _BOUND_LOOKS.get(curve.name)
    bound, host = as_bound(curve.name, index), index[curve.name].host
    if bound and host in _HOST_LOOKS:
        pattern = _BOUND_LOOKS[bound.name].pattern if bound.name in _BOUND_LOOKS else _PATTERNS[2]
        return Look(*_HOST_LOOKS[host], pattern)
    return _SOLVER_LOOKS.get(curve.name)


def _likeness(look: Look, taken: Iterable[Look]) -> int:
    """Two shared traits confuse far more than one."""
    shared = (sum(ours == theirs for ours, theirs in zip(look, t, strict=True)) for t in taken)
    return sum(count**4 for count in shared)
