"""What is known of the solvers in some results: their titles, hosts and places in a list."""

import functools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import TypeVar

import pandas as pd

from kplexbench.results.record import Description
from kplexbench.results.style import Style
from kplexbench.solvers import registry
from kplexbench.wording import natural_order

DESCRIPTION_COLUMNS = [f"solver_{part}" for part in Description._fields]
OWN_BOUND = "original"  # what a style calls each host as it was published

T = TypeVar("T")


@dataclass(frozen=True)
class SolverIndex:
    """It answers for any name: that of a portfolio, say, from the name alone."""

    recorded: Mapping[str, Description] = field(default_factory=dict)
    style: Style = field(default_factory=Style)
    ours: Sequence[str] = ()  # the user's solver, or those with the user's bound

    @classmethod
    def of_runs(cls, runs: pd.DataFrame) -> "SolverIndex":
        latest = runs.sort_values("finished").drop_duplicates("solver", keep="last")
        rows = latest[["solver", *DESCRIPTION_COLUMNS]].to_numpy()
        return cls({name: Description(*parts) for name, *parts in rows})

    def __getitem__(self, name: str) -> Description:
        return self.recorded.get(name) or registry.describe_by_name(name, True)

    def title(self, name: str) -> str:
        return self.given_title(name) or self[name].title

    def given_title(self, name: str) -> str | None:
        """The style's, if it has one for the solver, its bound or its host."""
        if title := self.styled(self.style.titles, name, by_bound=False):
            return title
        if not self.has_other_bound(name):
            return None
        host = self.given_title(registry.original_of(self[name].host))
        if host or self.styled(self.style.titles, name):
            return f"{self.bound_title(name)}-{self.host_title(self[name].host)}"
        return None

    def styled(self, choices: Mapping[str, T], name: str, *, by_bound: bool = True) -> T | None:
        """What one of the style's tables says of the solver, or else of its bound."""
        lowered = {key.lower(): value for key, value in choices.items()}
        keys = self.spellings(name, by_bound=by_bound)
        return next((lowered[key] for key in keys if key in lowered), None)

    def spellings(self, name: str, *, by_bound: bool = True) -> list[str]:
        bound = [self[name].bound] if by_bound and self.has_other_bound(name) else []
        own = [OWN_BOUND] if by_bound and self.is_original(name) else []
        return [name.lower(), self[name].title.lower(), *bound, *own]

    def answers_to(self, name: str, patterns: Iterable[str]) -> bool:
        """Whether one is its name, title or bound, or a glob of its name."""
        lowered = [pattern.lower() for pattern in patterns]
        return any(p in self.spellings(name) or fnmatchcase(name.lower(), p) for p in lowered)

    def is_original(self, name: str) -> bool:
        """Whether it is a host as its authors published it."""
        return name == registry.original_of(self[name].host)

    def has_other_bound(self, name: str) -> bool:
        return bool(self[name].host and self[name].bound) and not self.is_original(name)

    def bound_title(self, name: str) -> str:
        """Of a solver with a host."""
        if self.is_original(name):
            return self.style.title_of(OWN_BOUND) or "Original bound"
        usual = self[name].title.rpartition("-")[0] or self[name].title
        return self.style.title_of(self[name].bound) or usual

    def count_alike(self, one: str, other: str) -> bool:
        """Whether their tree sizes may be compared."""
        return self[one].tree == self[other].tree

    def sorted(self, names: Iterable[str]) -> list[str]:
        return sorted(names, key=lambda name: (*self._chosen_place(name), self._rank(name)))

    def newest(self, names: Iterable[str]) -> str:
        """The one that a comparison is about: the first that the user put first, or made."""
        return min(
            self.sorted(names), key=lambda name: (self._chosen_place(name)[0], name in _ranks())
        )

    def split_by_host(self, names: Sequence[str]) -> tuple[dict[str, list[str]], list[str]]:
        """The hosts that ran with several bounds, and the remaining solvers."""
        hosts = dict.fromkeys(self[name].host for name in self.sorted(names))
        families = {host: [name for name in names if self[name].host == host] for host in hosts}
        families = {host: family for host, family in families.items() if host and len(family) > 1}
        return families, [name for name in names if self[name].host not in families]

    def host_title(self, host: str) -> str:
        return self.title(registry.original_of(host))

    def mixes_classes(self, name: str) -> bool:
        """Whether its bound may choose between colouring and partition, so Percent has a point."""
        description = self[name]
        if self.is_original(name):
            return False
        bounds = (bound for bound in registry.builtin_bounds() if bound.name == description.bound)
        return all(bound.mixes_classes for bound in bounds)

    def spelt(self, spelling: str) -> list[str]:
        """The names that a title, an alias or the name of a root bound stands for."""
        wanted = spelling.lower()
        if solver := registry.solver_among(registry.builtin_solvers(), wanted):
            return [solver.name]
        return [
            name
            for name, each in self.recorded.items()
            if wanted in (name.lower(), each.title.lower(), each.kind == "bound" and each.bound)
        ]

    def _chosen_place(self, name: str) -> tuple[int, int, int]:
        """A solver that the style's order names, or the user's own, comes before the others.

        A bound does so only within each host, so that the solvers of a host stay together.
        """
        places = {key: place for place, key in enumerate(self.style.order)}
        place, last = self.styled(places, name, by_bound=False), len(places)
        if place is not None:
            return place, 0, 0
        if not self[name].host:
            return last, -1 if name in self.ours else self._rank(name)[0], 0
        by_bound = self.styled(places, name)
        within = by_bound if by_bound is not None else last + (name not in self.ours)
        return last, self._rank(registry.original_of(self[name].host))[0], within

    def _rank(self, name: str) -> tuple[int, int, list[str | int]]:
        """The registry's order. A user's bound leads its host, and a variant follows its base."""
        ranks = _ranks()
        host = self[name].host
        family = [
            solver.name for solver in registry.builtin_solvers() if host and solver.host == host
        ]
        if name not in ranks and family:
            return ranks[family[0]], 0, natural_order(name)
        stems = [name[: end.start()] for end in re.finditer(r"$|[- ]", name)]
        known = [ranks[stem] for stem in stems if stem in ranks]
        return known[-1] if known else len(ranks), 1, natural_order(name)


@functools.cache
def _ranks() -> dict[str, int]:
    return {solver.name: rank for rank, solver in enumerate(registry.builtin_solvers())}
