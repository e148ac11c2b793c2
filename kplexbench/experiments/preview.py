"""What a dry run finds."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from kplexbench.results.plan import Plan, PlannedGraph, notes_of
from kplexbench.wording import columns, counted, format_bytes, format_numbers, listed


@dataclass(frozen=True, repr=False, kw_only=True)
class Preview:
    plan: Plan
    runs: int
    pending: int
    worst_core_seconds: float
    downloads: Sequence[PlannedGraph]
    remarks: Sequence[str]  # on the work to do, and on what the executor would request

    def __repr__(self) -> str:
        names = [graph.name for graph in self.plan.graphs]
        lines = [
            *filter(None, [self.plan.description]),
            *self._grid(),
            *(f"Note: {note}" for note in notes_of([self.plan])),
            f"\n{counted(len(names), 'graph')}: {listed(names, 11)}",
            textwrap.fill(self._downloads(), 100, subsequent_indent="  ", break_on_hyphens=False),
            *self.remarks,
        ]
        return "\n".join(lines)

    def _grid(self) -> list[str]:
        rows = [
            (
                block.grid,
                block.solver.name,
                len(block.graphs),
                format_numbers(block.ks),
                format_numbers(block.seeds),
                f"{block.cutoff:g} s",
                block.memory and format_bytes(block.memory),
                block.threads if block.threads > 1 else None,
                str(block.min_size or block.solver.floor or ""),
                len(block.graphs) * len(block.ks) * len(block.seeds),
            )
            for block in self.plan.blocks
        ]
        header = "grid solver graphs k seeds cutoff memory threads min_size runs"
        return columns(header.split(), rows)

    def _downloads(self) -> str:
        line = counted(len(self.downloads), "download")
        if not self.downloads:
            return line
        edges = sum(graph.edges for graph in self.downloads)
        return f"{line}, with {edges:,} edges: {', '.join(graph.name for graph in self.downloads)}"
