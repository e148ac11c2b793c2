"""Writes instances/own-values.csv and the tables of docs/new-values.md from campaign.py's runs.

python benchmarks/values/publish.py results/values
"""

import csv
from collections.abc import Callable
from pathlib import Path

import click
from cases import Case, read_cases

import kplexbench
from kplexbench.problems import PROBLEMS
from kplexbench.wording import format_numbers, markdown_table, natural_order

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs/new-values.md"
MARK = "<!-- benchmarks/values/publish.py writes the rest of this page. -->\n"


def is_claimed(case: Case) -> bool:
    """An optimum that no shuffled run has confirmed is left out."""
    better = case.finder.size > case.published.lower
    tighter = case.prover.upper_bound < case.published.upper
    return (better or tighter) and (case.gap > 0 or case.is_confirmed)


def options(run: kplexbench.Record) -> str:
    words = [f"--solver {run.solver}"]
    words += [f"--param {name}={value}" for name, value in run.parameters.items()]
    return " ".join(words + [f"--cutoff {run.cutoff:g}"] * (run.status == "timeout"))


def csv_row(case: Case) -> dict[str, object]:
    return {
        "graph": case.graph,
        "problem": case.problem,
        "k": case.k,
        "lower": case.finder.size,
        "upper": case.prover.upper_bound,
        "lower_run": options(case.finder),
        "upper_run": options(case.prover),
        "methods": " ".join(case.methods),
        "vertices": format_numbers(sorted(case.finder.vertices)).replace(",", " "),
    }


def cell(case: Case) -> str:
    if not is_claimed(case):
        return ""
    if case.gap == 0:
        return f"**{case.finder.size}**" + "✓" * (len(case.methods) > 1)
    larger = "+" * (case.finder.size > case.published.lower > 0)
    return f"{case.finder.size}{larger}–{case.prover.upper_bound}"


def was_closed(case: Case) -> bool:
    return case.published.lower == case.published.upper


def is_proved(case: Case) -> bool:
    return case.is_new_optimum and is_claimed(case)


COUNTS: dict[str, Callable[[Case], bool]] = {
    "Cases": lambda _: True,
    "With a published optimum": was_closed,
    "New optima": is_proved,
    "Of those, proved by two methods": lambda case: is_proved(case) and len(case.methods) > 1,
    "Closed in all": lambda case: was_closed(case) or is_proved(case),
    "Larger than a published size": lambda case: case.finder.size > case.published.lower > 0,
    "Open, with a first or a lower bound": lambda case: (
        case.gap > 0 and case.prover.upper_bound < case.published.upper
    ),
}


def page(cases: list[Case]) -> str:
    by_problem = {p.title: [c for c in cases if c.problem == p.name] for p in PROBLEMS.values()}
    counts = [
        [name, *(str(sum(map(test, own))) for own in by_problem.values())]
        for name, test in COUNTS.items()
    ]
    parts = ["## Counts", markdown_table(["", *by_problem], counts, numeric=(1, 2))]
    for title, own in by_problem.items():
        ks, cells = sorted({c.k for c in own}), {(c.graph, c.k): cell(c) for c in own}
        graphs = dict.fromkeys(case.graph for case in own if cell(case))
        rows = [[graph, *(cells[graph, k] for k in ks)] for graph in graphs]
        header = ["Graph", *(f"k = {k}" for k in ks)]
        parts += [f"## The {title}", markdown_table(header, rows, numeric=range(1, len(header)))]
    return "\n" + "\n\n".join(parts) + "\n"


@click.command(help=__doc__)
@click.argument("results", type=Path)
def main(results: Path) -> None:
    cases = sorted(read_cases(results), key=lambda c: (natural_order(c.graph), c.problem, c.k))
    rows = [csv_row(case) for case in cases if is_claimed(case)]
    with (ROOT / "instances/own-values.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    introduction = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text(introduction + MARK + page(cases), encoding="utf-8")
    for case in cases:
        if case.is_new_optimum and not case.is_confirmed:
            click.echo(f"Not confirmed: {case.graph}, {case.problem}, k = {case.k}", err=True)


if __name__ == "__main__":
    main()
