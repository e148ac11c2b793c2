"""What a dry run finds."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from kplexbench.results.identity import telling_settings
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
        swept = telling_settings((b.solver.name, b.solver.parameters) for b in self.plan.blocks)
        rows = [
            (
                block.grid,
                block.solver.name,
                swept(block.solver.name, block.solver.parameters),
                len(block.graphs),
                format_numbers(block.ks),
                format_numbers(block.seeds),
                block.shuffles or None,
                block.repeats if block.repeats > 1 else None,
                f"{block.cutoff:g} s",
                block.memory and format_bytes(block.memory),
                block.threads if block.threads > 1 else None,
                str(block.min_size or block.solver.floor or ""),
                len(block.graphs) * block.runs_per_graph,
            )
            for block in self.plan.blocks
        ]
        header = (
            "grid solver param graphs k seeds shuffles repeats cutoff memory threads min_size runs"
        )
        return columns(header.split(), rows)

    def _downloads(self) -> str:
        line = counted(len(self.downloads), "download")
        if not self.downloads:
            return line
        edges = sum(graph.edges for graph in self.downloads)
        return f"{line}, with {edges:,} edges: {', '.join(graph.name for graph in self.downloads)}"
