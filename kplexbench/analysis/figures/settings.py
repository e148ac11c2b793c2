"""matplotlib's settings for a figure: ours, then the user's own, then the style's."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.colors import is_color_like, to_hex
from matplotlib.markers import MarkerStyle

from kplexbench.errors import InputError, unknown_name
from kplexbench.results.style import Style

FONT_SIZE = 8.5
_FONTS = ["STIXGeneral", "DejaVu Sans"]  # matplotlib ships both; the first is cut like Times
_OURS: dict[Any, Any] = {
    "font.family": _FONTS,
    "font.size": FONT_SIZE,
    "axes.titlesize": "medium",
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
    "legend.handlelength": 2.6,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.2,
    "legend.labelspacing": 0.3,
    "pdf.fonttype": 42,  # embedded TrueType; publishers refuse Type 3
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
}
_FIXED = {"text.parse_math": False, "text.usetex": False}  # names are the user's, and stay text
_NO_LOOK = ("backend", "interactive", "savefig.")


def settings_for(style: Style) -> dict[str, Any]:
    """A figure keeps these, so that it looks the same once the user's have changed again."""
    own = users_settings()
    settings = _OURS | own | _FIXED
    if "font.family" not in own and "font.serif" in own:
        settings["font.family"] = ["serif"]
    if "font.family" not in own and "font.sans-serif" in own:
        settings["font.family"] = ["sans-serif"]
    if style.font:
        settings["font.family"] = [style.font, *_FONTS]
    if style.font_size:
        settings["font.size"] = style.font_size
    return settings


def users_settings() -> dict[str, Any]:
    """Those that depart from matplotlib's defaults."""
    keys: list[Any] = [key for key in mpl.rcParamsDefault if not key.startswith(_NO_LOOK)]
    return {key: mpl.rcParams[key] for key in keys if mpl.rcParams[key] != mpl.rcParamsDefault[key]}


def users_palette() -> list[str]:
    cycle = users_settings().get("axes.prop_cycle")
    return [to_hex(colour) for colour in cycle.by_key().get("color", ())] if cycle else []


@contextmanager
def paper_settings(settings: Mapping[Any, Any] | None = None) -> Iterator[None]:
    chosen: dict[Any, Any] = dict(settings or settings_for(Style()))
    with mpl.rc_context(chosen), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it shows as a box
        yield


def check_style(style: Style) -> None:
    """What only matplotlib can judge."""
    for name, colour in style.colours.items():
        if not is_color_like(colour):
            raise InputError(
                f"[style]: the colour of {name} is {colour!r}; "
                "it must be a name such as 'teal', or a code such as '#0072b2'"
            )
    for name, marker in style.markers.items():
        if marker not in MarkerStyle.markers:
            raise InputError(
                f"[style]: the marker of {name} is {marker!r}; "
                f"it must be one of {' '.join(map(str, MarkerStyle.filled_markers))}, or none"
            )
    fonts = [*font_manager.get_font_names(), "serif", "sans-serif", "monospace"]
    if style.font and style.font.lower() not in map(str.lower, fonts):
        raise unknown_name("font", style.font, fonts, "It must be installed on this machine.")
