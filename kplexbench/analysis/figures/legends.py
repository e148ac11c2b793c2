"""Which curves of a chart are one entry of its legend, and what each entry says."""

from collections.abc import Sequence
from dataclasses import dataclass

from kplexbench.analysis.figures.looks import Entry, Look, as_bound, choose_looks
from kplexbench.analysis.figures.model import Chart, Panel, Scatter
from kplexbench.analysis.solver_index import SolverIndex

_MOST_SHARED = 14  # entries of a legend for panels that differ


@dataclass(frozen=True)
class Key:
    """Both lists go by panel, and then by the name of a curve."""

    looks: list[dict[str, Look]]
    labels: list[dict[str, str]]

    @property
    def entries(self) -> list[tuple[str, Look]]:
        panels = zip(self.labels, self.looks, strict=True)
        return list(dict.fromkeys((own[n], looks[n]) for own, looks in panels for n in own))

    @property
    def is_shared(self) -> bool:
        return len(self.entries) <= _MOST_SHARED


def key_of(chart: Chart, index: SolverIndex, palette: Sequence[str] = ()) -> Key:
    """Where each of several hosts has a panel, the legend names bounds and not solvers."""
    names = [_names(panel) for panel in chart.panels]
    hosts = [_sole_host(own, index) for own in names]
    if len(set(filter(None, hosts))) > 1 and not isinstance(chart.panels[0], Scatter):
        as_bounds = [bool(host) for host in hosts]
        by_bound = [{*own} if host else set() for own, host in zip(names, hosts, strict=True)]
    else:
        every = {name for own in names for name in own}
        bounds = [as_bound(name, index) for name in every]
        alone = {name for name in every if bounds.count(as_bound(name, index)) == 1}
        as_bounds, by_bound = [False] * len(names), [alone] * len(names)
    entries = [
        {name: (name in chosen and as_bound(name, index)) or Entry(name) for name in own}
        for own, chosen in zip(names, by_bound, strict=True)
    ]
    looks = choose_looks(entries, index, palette)
    return Key(
        [{name: looks[entry] for name, entry in own.items()} for own in entries],
        [
            {
                n: index.bound_title(n) if bounds and own[n].is_bound else index.title(n)
                for n in p.series
            }
            for p, own, bounds in zip(chart.panels, entries, as_bounds, strict=True)
        ],
    )


def _names(panel: Panel) -> list[str]:
    return [panel.solver] if isinstance(panel, Scatter) else list(panel.series)


def _sole_host(names: Sequence[str], index: SolverIndex) -> str:
    hosts = {index[name].host for name in names}
    return hosts.pop() if len(hosts) == 1 and len(names) > 1 else ""
