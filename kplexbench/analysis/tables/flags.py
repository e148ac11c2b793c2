"""What each row of a table rests on that is flagged or starved, for a CSV that has no notes."""

from collections import Counter, defaultdict
from collections.abc import Mapping

import pandas as pd

from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.tables.model import Table

_ELSEWHERE = "elsewhere"


def row_flags(table: Table, results: ProblemResults) -> list[str]:
    """Such as "wrong: 1; starved: 3". A flagged answer that is in no row counts in every row."""
    flagged, starved = results.flagged, results.runs[results.runs["starved"]]
    troubles = pd.concat(
        [flagged, starved.assign(flag_kind="starved")] if len(starved) else [flagged]
    )
    if troubles.empty:
        return [""] * len(table.rows)
    places = {column.name: place for place, column in enumerate(table.columns) if not column.group}
    case = [name for name in ("instance", "k") if name in places]
    solvers = [places[name] for name in ("solver", "baseline") if name in places]
    counts: defaultdict[tuple[object, ...], Counter[str]] = defaultdict(Counter)
    for kind, solver, *where in troubles[["flag_kind", "solver", *case]].to_numpy():
        counts[(solver if solvers else None, *where)][kind] += 1
    keys = [
        [
            (who, *(row[places[name]].value for name in case))
            for who in [row[at].value for at in solvers] or [None]
        ]
        for row in table.rows
    ]
    hidden = counts.keys() - {key for own in keys for key in own}
    elsewhere = sum(n for key in hidden for kind, n in counts[key].items() if kind != "starved")
    totals = (sum((counts[key] for key in own), Counter({_ELSEWHERE: elsewhere})) for own in keys)
    return list(map(describe_flags, totals))


def describe_flags(counts: Mapping[str, int]) -> str:
    return "; ".join(f"{kind}: {count}" for kind, count in sorted(counts.items()))
