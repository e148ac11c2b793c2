"""One colour, marker and line pattern per solver. Marker and pattern alone suffice in grey."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.solvers.registry import builtin_solvers, original_of
from kplexbench.solvers.spec import Solver

_RED, _BLUE, _GREEN, _ORANGE = "#c8321e", "#0072b2", "#00875f", "#d98c00"
_PURPLE, _SKY, _BROWN, _PINK, _BLACK = "#7b3294", "#3fa5dd", "#8c5a2b", "#cc6699", "#222222"
_OLIVE, _TEAL = "#7d8b0c", "#14555c"
_COLOURS = (_RED, _BLUE, _GREEN, _ORANGE, _PURPLE, _SKY, _BROWN, _PINK, _BLACK)
_MARKERS = ("o", "s", "^", "D", "v", "+", "X", "<", ">", "*", "x")
_PATTERNS = ((), (5, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (2.5, 1.5), (8, 1.5, 1, 1.2, 1, 1.2), (9, 2))

# A bound keeps its colour from host to host. The originals and the RelaxPUB variants also meet
# across hosts, so each of those has a shade of its own.
_BOUND_COLOURS = {
    "relaxpub": _RED,
    "norules": _GREEN,
    "gcbpub": _ORANGE,
    "relaxgcb": _BLUE,
    "tisub": _PURPLE,
    "gcb": _BROWN,
    "disepub": _SKY,
    "pub": _TEAL,
}
_ORIGINAL_SHADES = {"kplex": _BLACK, "mkp": "#2d3a66", "kplexs": "#6f7f8f", "maplex": "#55524a"}
_RELAXPUB_SHADES = {"kplex": _RED, "mkp": "#d6247e", "kplexs": "#ef6a32", "maplex": "#7f1416"}

RC: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "text.parse_math": False,  # names are the user's
    "pdf.fonttype": 42,  # embedded TrueType; publishers refuse Type 3
    "svg.hashsalt": "kplexbench",
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.handlelength": 3,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.2,
    "legend.labelspacing": 0.3,
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
}


class Style(NamedTuple):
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


def numbered_style(number: int) -> Style:
    """The three cycles have coprime lengths, so neighbours differ in all and none repeats."""
    colour, marker = _COLOURS[number % len(_COLOURS)], _MARKERS[number % len(_MARKERS)]
    return Style(colour, marker, _PATTERNS[number % len(_PATTERNS)])


def _has_a_host_style(solver: Solver) -> bool:
    """Any other, such as that of a new bound, is styled as a user's solver is."""
    known = solver.bound in _BOUND_COLOURS or solver.name == original_of(solver.host)
    return known and solver.host in _ORIGINAL_SHADES


def _host_style(solver: Solver) -> Style:
    host, bound = solver.host, solver.bound
    shift = list(_ORIGINAL_SHADES).index(host)
    if solver.name == original_of(host):
        colour, place = _ORIGINAL_SHADES[host], 1
    elif bound == "relaxpub":
        colour, place = _RELAXPUB_SHADES[host], 0
    else:
        colour, place = _BOUND_COLOURS[bound], 1 + list(_BOUND_COLOURS).index(bound)
    pattern = _PATTERNS[1 + (place - 1) % (len(_PATTERNS) - 1)] if place else ()
    return Style(colour, _MARKERS[(place + 2 * shift) % len(_MARKERS)], pattern)


# Each paper's own solver is red and solid.
_FAMILIES = (
    ("kdclub", "kdclub-nopre", "kdclub-nobnb", "kdbb", "madec"),
    ("nukplex", "kls", "dccplex", *(f"nukp{number}" for number in range(1, 8))),
    ("kplex2", "basicplex", "kplex1a", "kplex1b"),
)
FIXED_STYLES = {
    **{solver.name: _host_style(solver) for solver in filter(_has_a_host_style, builtin_solvers())},
    **{name: numbered_style(place) for family in _FAMILIES for place, name in enumerate(family)},
    "nukp7": Style("#2d3a66", "*", _PATTERNS[2]),
    "bitplex": Style(_PURPLE, "*", ()),
    "bitdefect": Style(_BLACK, "*", ()),
    "dbdd": Style(_ORANGE, "h", _PATTERNS[4]),
    "kplext": Style(_BLUE, ">", _PATTERNS[3]),
    "kplex21": Style(_GREEN, "<", _PATTERNS[2]),
    "lb1": Style(_SKY, "h", _PATTERNS[4]),
    "lb2": Style(_BROWN, "*", _PATTERNS[5]),
}


def assign_styles(index: SolverIndex) -> dict[str, Style]:
    """A user's solver gets its style from its name, moved on only to stand apart from the rest."""
    wanted = [name for name in sorted(index.recorded) if index[name].kind != "bound"]
    return _styles_of(wanted)


def with_curves(styles: Mapping[str, Style], curves: Iterable[str]) -> dict[str, Style]:
    """With a style for each further curve, such as a solver over all values of a parameter."""
    return _styles_of([name for name in dict.fromkeys(curves) if name not in styles]) | dict(styles)


def _styles_of(wanted: Sequence[str]) -> dict[str, Style]:
    styles = {name: FIXED_STYLES[name] for name in wanted if name in FIXED_STYLES}
    count = len(_COLOURS) * len(_MARKERS) * len(_PATTERNS)
    for name in wanted:
        if name not in styles:
            start = zlib.crc32(name.encode(errors="replace"))
            candidates = (numbered_style(start + step) for step in range(count))
            styles[name] = min(candidates, key=lambda style: _likeness(style, styles.values()))
    return styles


def portfolio_styles(names: Iterable[str]) -> dict[str, Style]:
    """In a colour that no solver has."""
    markers = cycle(("p", "d", "H", "1", "+", "x"))
    return {name: Style(_OLIVE, next(markers), _PATTERNS[-1]) for name in dict.fromkeys(names)}


def _likeness(style: Style, taken: Iterable[Style]) -> int:
    """Two shared traits confuse far more than one."""
    shared = (sum(ours == theirs for ours, theirs in zip(style, t, strict=True)) for t in taken)
    return sum(count**4 for count in shared)
