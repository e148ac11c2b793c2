"""Which runs an analysis covers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

import pandas as pd

from kplexbench.analysis.sets import set_members
from kplexbench.analysis.solver_index import canonical
from kplexbench.errors import unknown_name
from kplexbench.problems import Problem


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Filters, each of which admits everything when empty, and choices of what to compare."""

    problem: Problem | None = None
    solvers: Sequence[str] = ()
    sets: Sequence[str] = ()
    instances: Sequence[str] = ()
    ks: Sequence[int] = ()
    cutoff: float | None = None
    baseline: str | None = None
    portfolios: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def describe(self) -> str:
        filters = {
            "problem": self.problem,
            "solvers": ", ".join(self.solvers),
            "sets": ", ".join(self.sets),
            "instances": ", ".join(self.instances),
            "k =": ", ".join(map(str, self.ks)),
            "cutoff": self.cutoff and f"{self.cutoff:g} s",
        }
        return "; ".join(f"{name} {value}" for name, value in filters.items() if value)


def admitted(runs: pd.DataFrame, selection: Selection) -> "pd.Series[bool]":
    """Which runs pass the filters on problem, set, instance and k."""
    keep = pd.Series(True, index=runs.index)
    if selection.problem:
        keep &= runs["problem"] == selection.problem
    if selection.ks:
        keep &= runs["k"].isin(selection.ks)
    if selection.instances:
        keep &= runs["instance"].isin(match("instance", selection.instances, runs["instance"]))
    if selection.sets:
        members = set_members(runs)
        wanted = (members[name] for name in match("set", selection.sets, members))
        keep &= runs["instance"].isin(set().union(*wanted))
    return keep


def match_solvers(patterns: Sequence[str], solvers: Iterable[str]) -> list[str]:
    return match("solver", patterns, solvers, canonical)


def match(
    kind: str,
    patterns: Sequence[str],
    names: Iterable[str],
    normalise: Callable[[str], str] = str.lower,
) -> list[str]:
    """The names that the patterns pick, in any case: by name, else by glob."""
    present = sorted(set(names))
    picked: list[str] = []
    for pattern in patterns:
        found = [name for name in present if name.lower() == pattern.lower()]
        found = found or [name for name in present if _stem(name) == normalise(pattern)]
        found = found or [name for name in present if fnmatchcase(name.lower(), pattern.lower())]
        if not found:
            raise unknown_name(kind, pattern, present, "These results hold no run with it.")
        picked += found
    return list(dict.fromkeys(picked))


def _stem(label: str) -> str:
    """A label without the settings or the hash that tell it from its namesakes."""
    return label.lower().partition(" [")[0].partition("#")[0]
