"""What is known of the solvers in some results: their titles, hosts and places in a list."""

import functools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from kplexbench.results.record import Description
from kplexbench.solvers import registry
from kplexbench.wording import natural_order

DESCRIPTION_COLUMNS = [f"solver_{part}" for part in Description._fields]


@dataclass(frozen=True)
class SolverIndex:
    """It answers for any name: that of a portfolio, say, from the name alone."""

    recorded: Mapping[str, Description] = field(default_factory=dict)

    @classmethod
    def of_runs(cls, runs: pd.DataFrame) -> "SolverIndex":
        latest = runs.sort_values("finished").drop_duplicates("solver", keep="last")
        rows = latest[["solver", *DESCRIPTION_COLUMNS]].to_numpy()
        return cls({name: Description(*parts) for name, *parts in rows})

    def __getitem__(self, name: str) -> Description:
        return self.recorded.get(name) or registry.describe_by_name(name, True)

    def title(self, name: str) -> str:
        return self[name].title

    def sorted(self, names: Iterable[str]) -> list[str]:
        return sorted(names, key=self._rank)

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
        if description.host and name == registry.original_of(description.host):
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
