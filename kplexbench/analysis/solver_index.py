"""What a solver's name says: its host and bound, its spelling in print and its place in a list."""

import re

HOSTS = {"maplex": "Maplex", "kplexs": "kPlexS", "mkp": "MKP", "kplex": "KPLEX"}
BOUNDS = {
    "relaxpub": "RelaxPUB",
    "norules": "Norules",
    "gcbpub": "GCBPUB",
    "relaxgcb": "RelaxGCB",
    "tisub": "TISUB",
    "gcb": "GCB",
    "disepub": "DisePUB",
    "pub": "PUB",
}
_PURE_BOUNDS = ("gcb", "tisub", "relaxgcb", "pub", "disepub")
# Each host as its authors published it.
ORIGINALS = {"maplex": "maplex", "kplexs": "kplexs", "mkp": "disemkp", "kplex": "kplex"}
_ALIASES = {"gcb-maplex": "maplex", "pub-kplexs": "kplexs", "pub-kplex": "kplex", "mkp": "disemkp"}
_HOST_OF = {f"{bound}-{host}": host for host in HOSTS for bound in BOUNDS} | {
    name: host for host, name in ORIGINALS.items()
}

# In the order of tables and legends: each paper's solver, its ablations, its baselines.
TITLES = {
    "bitplex": "bitplex",
    "bitdefect": "bitdefect",
    **{
        name: title
        for host, host_title in HOSTS.items()
        for name, title in [
            *((f"{bound}-{host}", f"{BOUNDS[bound]}-{host_title}") for bound in BOUNDS),
            (ORIGINALS[host], "DiseMKP" if host == "mkp" else host_title),
        ]
        if name not in _ALIASES
    },
    "dbdd": "DBDD",
    "kplext": "kPlexT",
    "kplex21": "KpLeX",
    "root-icch": "ICCH",
    "root-fcch": "FCCH",
    "basicplex": "basicPlex",
    "kplex1a": "k-plex1a",
    "kplex1b": "k-plex1b",
    "kplex2": "k-plex2",
    "nukplex": "Nukplex",
    **{f"nukp{number}": f"Nukp{number}" for number in range(1, 8)},
    "kls": "KLS",
    "dccplex": "DCCplex",
    "lb1": "LB1",
    "lb2": "LB2",
    "kdclub": "KD-Club",
    "kdclub-nopre": "KD-Club-nopre",
    "kdclub-nobnb": "KD-Club-nobnb",
    "kdbb": "KDBB",
    "madec": "MADEC+",
}
_RANKS = {name: rank for rank, name in enumerate(TITLES)}
# KpLeX and KPLEX differ only in case, so a title counts only where it is no other solver's name.
_SPELLINGS = _ALIASES | {t.lower(): n for n, t in TITLES.items() if t.lower() not in TITLES}


def canonical(spelling: str) -> str:
    """The name that records carry, for a name, an alias or a paper's spelling."""
    return _SPELLINGS.get(spelling.lower(), spelling.lower())


def title_of(name: str) -> str:
    return TITLES.get(name, name)


def host_of(name: str) -> str | None:
    """The host of a BOUND-HOST solver, with a user's own bound too, or of an original host."""
    if name in _HOST_OF:
        return _HOST_OF[name]
    bound, _, host = name.partition("-")
    return host if host in HOSTS and bound.isalnum() else None


def bound_of(name: str) -> str | None:
    """The bound that replaces a host's own."""
    return name.partition("-")[0] if host_of(name) and name not in ORIGINALS.values() else None


def has_one_kind_of_class(name: str) -> bool:
    """Whether the solver bounds by colouring alone or partition alone, so Percent says nothing."""
    return name in ORIGINALS.values() or bound_of(name) in _PURE_BOUNDS


def is_root_bound(name: str) -> bool:
    return name.startswith("root-")


def solver_order(name: str) -> tuple[int, int, list[str | int]]:
    """A user's bound leads its host's solvers, and a variant follows its namesake."""
    if name not in _RANKS and (host := host_of(name)):
        return _RANKS[f"relaxpub-{host}"], 0, natural_order(name)
    stems = [known for known in _RANKS if re.match(rf"{known}($|[- ])", name)]
    return _RANKS[max(stems, key=len)] if stems else len(_RANKS), 1, natural_order(name)


def natural_order(text: str) -> list[str | int]:
    """A sort key that puts p_hat300 before p_hat1000."""
    parts = re.split(r"([0-9]+)", text.lower())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]
