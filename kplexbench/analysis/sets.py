"""Which benchmark sets the graphs of some runs belong to."""

from collections import defaultdict

import pandas as pd

from kplexbench.catalog.entries import Entry, all_sets, identify
from kplexbench.results.style import Style
from kplexbench.wording import natural_order

ALL, NO_SET = "all", "other"
_TITLES = {ALL: "All graphs", NO_SET: "Other graphs"}


def catalog_entries(runs: pd.DataFrame) -> dict[str, Entry]:
    """The catalog's entry for each instance that has one."""
    graphs = runs[["instance", "graph_edges"]].dropna().drop_duplicates().to_numpy()
    return {
        instance: entry for instance, edges in graphs if (entry := identify(instance, int(edges)))
    }


def set_members(runs: pd.DataFrame) -> dict[str, set[str]]:
    """Every set that holds a graph, by its record or by the catalog."""
    members = _recorded_members(runs)
    for instance, entry in catalog_entries(runs).items():
        for name in entry.sets:
            members[name].add(instance)
    return dict(members)


def natural_sets(runs: pd.DataFrame) -> dict[str, set[str]]:
    """The sets that the grids named, and the catalog's main sets for graphs named one by one."""
    members = _recorded_members(runs)
    placed = set().union(*members.values())
    for instance, entry in catalog_entries(runs).items():
        for name in entry.sets:
            if instance not in placed and all_sets()[name].kind == "main":
                members[name].add(instance)
    # Sets overlap, so leave out one that only repeats parts of the others.
    for name in sorted(members, key=lambda name: (len(members[name]), -len(name), name)):
        if not members[name].difference(*(members[other] for other in members if other != name)):
            del members[name]
    return {name: members[name] for name in sorted(members, key=natural_order)}


def _recorded_members(runs: pd.DataFrame) -> defaultdict[str, set[str]]:
    members = defaultdict(set)
    for instance, sets in set(
        zip(runs["instance"].tolist(), map(tuple, runs["sets"]), strict=True)
    ):
        for name in sets:
            members[name].add(instance)
    return members


def set_title(name: str, style: Style) -> str:
    known = all_sets()[name].title if name in all_sets() else _TITLES.get(name, name)
    return style.title_of(name) or known
