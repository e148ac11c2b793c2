"""Names in a style that nothing in the results answers to. As a rule they are misspelt."""

from collections.abc import Iterator, Sequence

from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.sets import set_members
from kplexbench.wording import listed


def unused_names(problems: Sequence[ProblemResults]) -> Iterator[str]:
    """Only of a style that was just given, and only where no filter hides solvers or sets."""
    selection = problems[0].selection
    if selection.describe():
        return
    style = selection.style
    named = [
        name
        for key in ("titles", "order", "colours", "markers", "lines")
        for name in style.get(key, ())
    ]
    named += [name for names in style.get("panels", {}).values() for name in names]
    unused = [n for n in dict.fromkeys(named) if not any(_has(each, n) for each in problems)]
    if unused:
        yield f"the style names {listed(unused)}, but no solver, bound or set here has that name"


def _has(results: ProblemResults, name: str) -> bool:
    solvers = [*results.solvers, *results.selection.portfolios]
    is_set = name.lower() in map(str.lower, set_members(results.runs))
    return is_set or any(results.index.answers_to(solver, [name]) for solver in solvers)
