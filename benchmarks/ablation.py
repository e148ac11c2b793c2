"""What each ingredient of bitplex and bitdefect gives: the solver's time without it.

    python benchmarks/ablation.py

Prints Markdown tables of slow-downs in CPU time on one thread. The graphs come from the
catalog, so they are downloaded unless KPLEXBENCH_GRAPHS holds them.
"""

import statistics
from dataclasses import replace

import click

from kplexbench.catalog.resolve import load_graph
from kplexbench.graphs.graph import Graph
from kplexbench.solvers.execute import execute
from kplexbench.solvers.registry import find_solver
from kplexbench.solvers.spec import in_core

CASES = {
    "bitplex": [
        ("keller4", 2),
        ("san200_0.7_1", 3),
        ("p_hat300-1", 4),
        ("hamming6-2", 6),
        ("MANN_a27", 10),
        ("socfb-Duke14", 5),
        ("socfb-Haverford76", 20),
    ],
    "bitdefect": [
        ("brock200_3", 5),
        ("johnson8-4-4", 10),
        ("hamming8-2", 5),
        ("MANN_a9", 10),
        ("socfb-Yale4", 10),
        ("Wiki-Vote", 20),
    ],
}
SHARED = ["warm-start", "root-filter", "narrowing", "dominance"]
INGREDIENTS = {
    "bitplex": [
        *SHARED,
        *("colouring+large-classes", "large-classes", "matchings"),
        *("pivoting+lagrange", "lagrange", "look-ahead", "slack-budget", "pairs"),
    ],
    "bitdefect": [*SHARED, "multiple-cover", "degree-bound"],
}


def seconds(name: str, without: str, graph: Graph, k: int, cutoff: float | None) -> float | None:
    """None at the cutoff."""
    solver = replace(find_solver(name), search=in_core(name, without=without))
    record = execute(graph, solver, k, cutoff=cutoff)
    return record.cpu_seconds if record.status == "optimal" else None


def slowdown(name: str, without: str, graph: Graph, k: int, cutoff: float) -> str:
    """The median over pairs of runs, since a machine's speed drifts more than some effects."""
    ratios: list[float] = []
    spent = 0.0
    while len(ratios) < 7 and spent < cutoff / 2:
        whole = seconds(name, "", graph, k, None)
        assert whole is not None
        if (reduced := seconds(name, without, graph, k, cutoff)) is None:
            return f">{cutoff / whole:.0f}×"
        ratios.append(reduced / whole)
        spent += whole + reduced
    return f"{statistics.median(ratios):.1f}×"


def print_row(*cells: str) -> None:
    click.echo(f"| {' | '.join(cells)} |")


@click.command(help=__doc__)
@click.option("--cutoff", default=2.0, show_default=True, help="Seconds for each run.")
def main(cutoff: float) -> None:
    for name, cases in CASES.items():
        graphs = [(load_graph(graph), k) for graph, k in cases]
        print_row(f"`{name}` without", *(f"{graph}, k = {k}" for graph, k in cases))
        print_row("---", *["---:"] * len(cases))
        for without in INGREDIENTS[name]:
            cells = [slowdown(name, without, graph, k, cutoff) for graph, k in graphs]
            print_row(without.replace("+", " and "), *cells)
        click.echo()


if __name__ == "__main__":
    main()
