"""Which runs an analysis covers."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any, TypedDict

import pandas as pd

from kplexbench import values
from kplexbench.analysis.sets import set_members
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.errors import InputError, unknown_name
from kplexbench.graphs.io.file_names import plain_name
from kplexbench.problems import ProblemName, find_problem
from kplexbench.results.exhibits import packaged_papers
from kplexbench.results.style import read_style


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Filters, each of which admits everything when empty, and choices of what to compare."""

    problem: ProblemName | None = None
    solvers: Sequence[str] = ()
    sets: Sequence[str] = ()
    instances: Sequence[str] = ()
    ks: Sequence[int] = ()
    cutoff: float | None = None
    time: str = "wall"
    baseline: str | None = None
    portfolios: Mapping[str, Sequence[str]] = field(default_factory=dict)
    ours: str | None = None
    exhibits: str | None = None  # a packaged paper, in place of those that the grids name
    style: values.Settings = field(default_factory=dict)

    def describe(self) -> str:
        filters = {
            "problem": self.problem,
            "solvers": ", ".join(self.solvers),
            "sets": ", ".join(self.sets),
            "instances": ", ".join(self.instances),
            "k =": ", ".join(map(str, self.ks)),
            "cutoff": self.cutoff and f"{self.cutoff:g} s",
            "time": self.time == "cpu" and "CPU",
        }
        return "; ".join(f"{name} {value}" for name, value in filters.items() if value)


class FilterArguments(TypedDict, total=False):
    """The filters as Python takes them."""

    problem: str | None
    solver: values.Names | None
    set: values.Names | None
    instances: values.Names | None
    k: values.Numbers | None
    cutoff: values.Duration | None
    time: str | None


class SelectionArguments(FilterArguments, total=False):
    baseline: str | None
    portfolio: Mapping[str, values.Names] | values.Names | None
    ours: str | None
    exhibits: str | None
    style: Mapping[str, Any] | values.PathLike | None


def _portfolios(given: object) -> dict[str, list[str]]:
    try:
        return values.table_of(values.names)(given)
    except values.UnexpectedError:
        raise values.UnexpectedError("a table, or NAME=SOLVER,SOLVER") from None


FILTER_KEYS: values.Parsers = {
    "problem": lambda given: find_problem(given).name,
    "solver": values.names,
    "set": values.names,
    "instances": values.names,
    "k": values.numbers,
    "cutoff": values.duration,
    "time": values.one_of("wall", "cpu"),
}
SELECTION_KEYS = FILTER_KEYS | {
    "baseline": values.text,
    "portfolio": _portfolios,
    "ours": values.text,
    "exhibits": lambda given: values.one_of(*packaged_papers())(given),
    "style": read_style,
}
_FIELDS = {"solver": "solvers", "set": "sets", "k": "ks", "portfolio": "portfolios"}


def parse_selection(
    given: Mapping[str, object], keys: values.Parsers = SELECTION_KEYS
) -> Selection:
    parsed = values.parse_arguments(given, keys)
    return Selection(**{_FIELDS.get(name, name): value for name, value in parsed.items()})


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


def match_solvers(patterns: Sequence[str], runs: pd.DataFrame) -> list[str]:
    return match("solver", patterns, runs["solver"], SolverIndex.of_runs(runs).spelt)


def match(
    kind: str,
    patterns: Sequence[str],
    names: Iterable[str],
    spelt: Callable[[str], list[str]] = lambda spelling: [],
) -> list[str]:
    """The names that the patterns pick, in any case: by name, else by glob."""
    present = sorted(set(names))
    picked: list[str] = []
    for pattern in patterns:
        # Namesakes were once NAME#HASH here, and scripts may still ask for them so.
        exact = (pattern.lower(), re.sub(r"#(?=[0-9a-f]{6}$)", "@", pattern.lower()))
        stems = [stem.lower() for stem in (pattern, *spelt(pattern))]
        found = [name for name in present if name.lower() in exact]
        found = found or [name for name in present if _stem(name) in stems]
        found = found or [name for name in present if fnmatchcase(name.lower(), pattern.lower())]
        if not found:
            raise unknown_name(kind, pattern, present, "These results hold no run with it.")
        picked += found
    return list(dict.fromkeys(picked))


def _stem(label: str) -> str:
    """A label without the settings or the hash that tell it from its namesakes."""
    return plain_name(label.lower().partition(" [")[0])


def match_ours(spelling: str, runs: pd.DataFrame) -> list[str]:
    """The solver of that name, or else every solver with that bound."""
    index, wanted = SolverIndex.of_runs(runs), spelling.strip().lower()
    is_solver = any(_stem(name) == wanted for name in index.recorded)
    users = [name for name in index.sorted(index.recorded) if index[name].bound == wanted]
    if users and not is_solver:
        return users
    bounds = {each.bound for each in index.recorded.values() if each.bound}
    try:
        return match("solver", [spelling], runs["solver"], index.spelt)
    except InputError:
        hint = "These results hold no run with it."
        raise unknown_name("solver or bound", spelling, [*index.recorded, *bounds], hint) from None
