"""Which solvers share a panel."""

from collections.abc import Sequence

from kplexbench.analysis.comparisons.exact import ExactComparison
from kplexbench.analysis.figures.model import MOST_CURVES, split_evenly
from kplexbench.analysis.solver_index import SolverIndex

Groups = dict[str, list[str]]  # the solvers of each panel, by its title

_MOST_ACROSS_HOSTS = 5  # solvers that share a panel, whatever their hosts


def in_chunks(title: str, names: Sequence[str], most: int = MOST_CURVES) -> Groups:
    """As few panels as keep each readable."""
    chunks = split_evenly(names, most)
    if len(chunks) == 1:
        return {title: chunks[0]}
    return {f"{title} ({place} of {len(chunks)})": chunk for place, chunk in enumerate(chunks, 1)}


def styled_groups(names: Sequence[str], index: SolverIndex) -> Groups:
    """The style's panels, if it has any for these solvers, and then one for those it forgot."""
    groups = {
        title: members
        for title, patterns in index.style.panels.items()
        if (members := [name for name in names if index.answers_to(name, patterns)])
    }
    rest = [name for name in names if not any(name in members for members in groups.values())]
    return groups | in_chunks("Other solvers", rest) if groups and rest else groups


def exact_groups(comparison: ExactComparison) -> Groups:
    """A panel per host, and one where the other solvers meet the best of each host."""
    names, index = list(comparison.times.columns), comparison.index
    if styled := styled_groups(names, index):
        return styled
    families, others = index.split_by_host(names)
    if len(families) == 1 and not others and len(names) <= MOST_CURVES:
        return {index.host_title(next(iter(families))): names}
    if len(names) <= (MOST_CURVES if len(families) < 2 else _MOST_ACROSS_HOSTS + bool(others)):
        return {"": names}
    groups: Groups = {}
    for host, family in families.items():
        groups |= in_chunks(index.host_title(host), family)
    if others:
        title = "Best of each host, and others" if families else "Solvers by rank"
        ranked = comparison.ranked(leaders(comparison))
        groups |= {t: index.sorted(chunk) for t, chunk in in_chunks(title, ranked).items()}
    return groups


def leaders(comparison: ExactComparison) -> list[str]:
    """The best of each host, or the user's there, and the solvers without a host."""
    families, others = comparison.index.split_by_host(list(comparison.times.columns))
    ours = comparison.index.ours
    best = (min(comparison.ranked(own), key=lambda n: n not in ours) for own in families.values())
    return [*best, *others]


def foremost(comparison: ExactComparison, count: int) -> list[str]:
    """At most so many leaders: the user's, and then the best."""
    ranked = comparison.ranked(leaders(comparison))
    return sorted(ranked, key=lambda name: name not in comparison.index.ours)[:count]
