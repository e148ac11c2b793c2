"""What a file's name says: its packaging, its likely format, and the graph's name."""

import re
from pathlib import PurePath

from kplexbench.graphs.io.options import READABLE_FORMATS

DEGREE_FILE, ADJACENCY_FILE = "b_degree.bin", "b_adj.bin"

_PACKAGING = {".gz": ["gz"], ".bz2": ["bz2"], ".xz": ["xz"], ".zip": ["zip"], ".tar": ["tar"]}
_PACKAGING[".tgz"] = ["gz", "tar"]
_FORMAT_OF = {suffix: name for name, suffixes in READABLE_FORMATS.items() for suffix in suffixes}


def split_packaging(path: str | PurePath) -> tuple[str, list[str]]:
    """The base name without packaging extensions, and the packaging from the outside in."""
    name, layers = PurePath(path).name, []
    while (suffix := PurePath(name).suffix.lower()) in _PACKAGING:
        layers += _PACKAGING[suffix]
        name = name[: -len(suffix)]
    return name, layers


def format_by_extension(path: str | PurePath) -> str | None:
    name = split_packaging(path)[0].lower()
    return (
        "bin-pair"
        if name in (DEGREE_FILE, ADJACENCY_FILE)
        else _FORMAT_OF.get(PurePath(name).suffix)
    )


def hinted_format(path: str | PurePath) -> str | None:
    return format_by_extension(path) or ("konect" if PurePath(path).match("out.*") else None)


def graph_name(path: str | PurePath) -> str:
    """The name without known extensions: C125.9 for C125.9.clq.b.gz."""
    name = split_packaging(path)[0]
    if hinted_format(name) == "bin-pair":
        return PurePath(path).parent.name or "graph"
    while (suffix := PurePath(name).suffix.lower()) in _FORMAT_OF:
        name = name[: -len(suffix)]
    return name.removeprefix("out.") or "graph"


def named_apart(name: str, content_hash: str) -> str:
    """The name of one of several graphs that share theirs."""
    return f"{plain_name(name)}@{content_hash[:6]}"


def plain_name(name: str) -> str:
    return re.sub(r"@[0-9a-f]{6}$", "", name)
