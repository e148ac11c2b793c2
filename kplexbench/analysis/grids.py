"""What the plans in a results directory add to its records."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from kplexbench.results.exhibits import Paper, packaged_papers
from kplexbench.results.identity import Identity
from kplexbench.results.plan import load_plans, notes_of, planned_runs, skipped_graphs
from kplexbench.values import Settings


@dataclass(frozen=True)
class Grids:
    papers: Sequence[Paper] = ()
    unknown_papers: Sequence[str] = ()  # named in `exhibits`, and declared nowhere
    styles: Sequence[Settings] = ()  # of each config, as it was when it last ran
    notes: Sequence[str] = ()
    skipped: Sequence[str] = ()  # graphs that could not be had
    pending: Mapping[str, int] = field(default_factory=dict)  # runs without a record, by problem


def read_grids(directory: Path, recorded: Iterable[Identity]) -> Grids:
    plans = load_plans(directory)
    pending = planned_runs(plans).keys() - recorded if plans else set()
    latest = {plan.exhibits: plan.paper for plan in plans if plan.exhibits}
    papers = {name: own or packaged_papers().get(name) for name, own in latest.items()}
    return Grids(
        papers=list(filter(None, papers.values())),
        unknown_papers=sorted(name for name, paper in papers.items() if paper is None),
        styles=list({plan.config: plan.style for plan in plans}.values()),
        notes=notes_of(plans),
        skipped=skipped_graphs(plans),
        pending=Counter(identity.problem for identity in pending),
    )
