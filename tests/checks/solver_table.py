"""Rewrites the tables of docs/solvers/README.md from the registry."""

from pathlib import Path

from kplexbench.solvers.registry import all_bounds, all_solvers
from kplexbench.wording import markdown_table

PAGE = Path(__file__).parents[2] / "docs/solvers/README.md"
MARK = "<!-- `python -m tests.checks.solver_table` writes the rest of this page. -->\n"


def table(title, header, rows):
    return f"\n## {title}\n\n{markdown_table(header, rows)}\n"


def is_composed(solver):
    first, dash, _ = solver.name.partition("-")
    return dash and first in ("root", *(bound.name for bound in all_bounds()))


def updated_page():
    solvers = [
        (f"`{s.name}`", s.problem, s.kind, s.summary, s.source)
        for s in all_solvers()
        if not is_composed(s)
    ]
    bounds = [(f"`{b.name}`", b.problem, b.summary, b.source) for b in all_bounds()]
    return (
        PAGE.read_text(encoding="utf-8").partition(MARK)[0]
        + MARK
        + table("Solvers", ("Name", "Problem", "Kind", "Idea", "Source"), solvers)
        + table("Bounds", ("Name", "Problem", "Idea", "Source"), bounds)
    )


if __name__ == "__main__":
    PAGE.write_text(updated_page(), encoding="utf-8")
