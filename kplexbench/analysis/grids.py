"""What the plans in a results directory add to its records."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from kplexbench.results.identity import identity_of
from kplexbench.results.plan import load_plans, notes_of, planned_runs, skipped_graphs
from kplexbench.results.record import Record


@dataclass(frozen=True)
class Grids:
    papers: Sequence[str] = ()  # the configs' `exhibits`
    notes: Sequence[str] = ()
    skipped: Sequence[str] = ()  # graphs that could not be had
    pending: Mapping[str, int] = field(default_factory=dict)  # runs without a record, by problem


def read_grids(directory: Path, records: Sequence[Record]) -> Grids:
    plans = load_plans(directory)
    pending = planned_runs(plans).keys() - map(identity_of, records) if plans else set()
    return Grids(
        papers=list(dict.fromkeys(plan.exhibits for plan in plans if plan.exhibits)),
        notes=notes_of(plans),
        skipped=skipped_graphs(plans),
        pending=Counter(identity.problem for identity in pending),
    )
