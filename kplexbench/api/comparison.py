"""What changed between two results directories."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, overload

import pandas as pd

from kplexbench import values
from kplexbench.analysis.caveats import flag_notice
from kplexbench.analysis.comparisons import changes
from kplexbench.analysis.selection import FILTER_KEYS, FilterArguments, parse_selection
from kplexbench.analysis.tables import build_tables
from kplexbench.analysis.tables.changes import change_tables
from kplexbench.analysis.tables.formats import FORMATS, as_frame
from kplexbench.analysis.tables.model import Table
from kplexbench.api.results import Results, open_results
from kplexbench.errors import InputError, warn_all
from kplexbench.wording import printable

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, repr=False)
class Comparison:
    regressions: list[str]  # empty if nothing got worse
    _flagged: Sequence[Table]
    _changes: Sequence[Table]

    @overload
    def table(self, format: None = None) -> pd.DataFrame: ...
    @overload
    def table(self, format: str) -> str: ...
    def table(self, format: str | None = None) -> pd.DataFrame | str:
        """A frame with a row per solver, or the text that `kplexbench compare` prints."""
        format = values.optional("format", values.one_of(*FORMATS), format)
        # Data holds one kind of table: the summaries, which alone say their problem in a column.
        summaries = [table for table in self._changes if table.scope]
        if format is None:
            return as_frame(summaries)
        return FORMATS[format](summaries if format == "csv" else [*self._flagged, *self._changes])

    def __repr__(self) -> str:
        return f"{self.table('text')}\nRegressions: {'; '.join(self.regressions) or 'none'}."


def compare(
    old: Results | values.PathLike,
    new: Results | values.PathLike,
    *,
    max_slowdown: float | None = None,
    max_tree_growth: float | None = None,
    **filters: "Unpack[FilterArguments]",
) -> Comparison:
    """What changed from the old results to the new ones, on the runs that both hold.

    A changed optimum, a new failure and a run that is no longer solved are `regressions`. So is a
    solver whose times or trees grew by more than the given factor, in geometric mean.
    """
    selection = parse_selection(filters, FILTER_KEYS)
    slowdown = values.optional("max_slowdown", values.factor, max_slowdown)
    growth = values.optional("max_tree_growth", values.factor, max_tree_growth)
    sides = [side if isinstance(side, Results) else open_results(side) for side in (old, new)]
    before, after = ({each.problem: each for each in side._select(selection)} for side in sides)
    compared = [changes.compare(before[name], after[name]) for name in after if name in before]
    if all(each.pairs.empty for each in compared):
        both = " and ".join(str(side.directory) for side in sides)
        raise InputError(f"{both} have no run in common (solver, graph, k, seed, min size)")
    warn_all(f"only one directory holds {name} runs" for name in before.keys() ^ after.keys())
    warn_all(printable(warning) for each in compared for warning in each.warnings)
    flagged = []
    for side, problems in (("OLD", list(before.values())), ("NEW", list(after.values()))):
        warn_all(f"{side}: {notice}" for notice in map(flag_notice, problems) if notice)
        conflicts = build_tables(problems, ["conflicts"])
        flagged += [replace(table, title=f"{side}. {table.title}") for table in conflicts]
    return Comparison(
        [printable(fault) for each in compared for fault in each.regressions(slowdown, growth)],
        flagged,
        [table for each in compared if len(each.pairs) for table in change_tables(each)],
    )
