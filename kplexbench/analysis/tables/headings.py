"""A table as people read it. Its CSV keeps the columns' own names, on which scripts rely."""

from dataclasses import replace

from kplexbench.analysis.sets import set_title
from kplexbench.analysis.tables.model import Cell, Column, Table

SOLVER_COLUMNS = ("solver", "baseline", "bound")
# The group and the title, where a capital letter and spaces are not enough.
_TITLES = {
    "both": ("Solved by", "both"),
    "gained": ("Solved by", "solver"),
    "lost": ("Solved by", "baseline"),
    "speed-up": ("Speed-up", "mean"),
    "low": ("Speed-up", "from"),
    "high": ("Speed-up", "to"),
    "tree ratio": ("Tree ratio", "mean"),
    "tree low": ("Tree ratio", "from"),
    "tree high": ("Tree ratio", "to"),
    "p holm": ("", "p"),
    "geomean": ("", "Geo. mean"),
    "timeout": ("", "Timeouts"),
    "memout": ("", "Memouts"),
    "of": ("", "Runs"),
    "#max": ("Wins", "best"),
    "#avg": ("Wins", "mean"),
    "in part": ("", "Partly solved"),
    "cpu": ("", "Processor"),
    "isa": ("", "Instruction set"),
    "machine_memory": ("", "Memory"),
}
_WITHIN_GROUPS = {"#better": "better", "#worse": "worse", "low": "from", "high": "to"}
_GROUPS = {"best": "Best size", "mean": "Mean size"}


def for_readers(table: Table, *, in_print: bool = False) -> Table:
    """With plain titles. Solvers and sets keep the names that options take, except in print."""
    index = table.index

    def solver(name: str) -> str:
        return index.title(name) if in_print else index.given_title(name) or name

    def graph_set(name: str) -> str:
        return set_title(name, index.style) if in_print else index.style.title_of(name) or name

    def heading(column: Column) -> Column:
        if not column.group:
            group, name = _TITLES.get(column.name, ("", _capitalised(column.name)))
            return column._replace(name=name, group=group)
        if column.group in index.recorded:
            return column._replace(name=_capitalised(column.name), group=solver(column.group))
        group = _GROUPS.get(column.group) or _capitalised(column.group)
        return column._replace(name=_WITHIN_GROUPS.get(column.name, column.name), group=group)

    titles = dict.fromkeys(SOLVER_COLUMNS, solver) | {"set": graph_set}
    shown = [(place, column) for place, column in enumerate(table.columns) if column.printed]
    retitle = [(place, titles.get(c.name) if not c.group else None) for place, c in shown]
    rows = [
        [Cell(None, title(row[at].text)) if title else row[at] for at, title in retitle]
        for row in table.rows
    ]
    recorded = {solver(name): description for name, description in index.recorded.items()}
    columns = [heading(column) for _, column in shown]
    return replace(table, columns=columns, rows=rows, index=replace(index, recorded=recorded))


def _capitalised(name: str) -> str:
    """A symbol such as k or γ stays as it is."""
    words = name.replace("_", " ")
    return words[0].upper() + words[1:] if words[:2].isalpha() and len(words) > 1 else words
