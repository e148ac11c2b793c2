"""What each ingredient of bitplex and bitdefect gives: the solver's time without it.

    python benchmarks/ablation.py

Prints Markdown tables of CPU seconds on one thread, then slow-down factors. The graphs come from
the catalog, so they are downloaded unless KPLEXBENCH_GRAPHS holds them.
"""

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
SHARED = ["warm-start", "survey", "narrowing", "dominance"]
INGREDIENTS = {
    "bitplex": [
        *SHARED,
        *("colouring large-classes", "large-classes", "matchings"),
        *("pivoting lagrange", "lagrange", "look-ahead", "slack-budget", "pairs"),
    ],
    "bitdefect": [*SHARED, "multiple-cover", "degree-bound"],
}


def seconds(name: str, without: str, graph: Graph, k: int, cutoff: float) -> float | None:
    """The best of up to three runs, or None at the cutoff."""
    solver = replace(find_solver(name), search=in_core(name, without=without))
    times: list[float] = []
    while len(times) < 3 and sum(times) < cutoff / 4:
        record = execute(graph, solver, k, cutoff=cutoff)
        if record.status != "optimal":
            return None
        times.append(record.cpu_seconds)
    return min(times)


def print_row(*cells: str) -> None:
    click.echo(f"| {' | '.join(cells)} |")


@click.command(help=__doc__)
@click.option("--cutoff", default=2.0, show_default=True, help="Seconds for each run.")
def main(cutoff: float) -> None:
    for name, cases in CASES.items():
        graphs = [(load_graph(graph), k) for graph, k in cases]
        whole = [seconds(name, "", graph, k, 100 * cutoff) or 100 * cutoff for graph, k in graphs]
        print_row(f"`{name}`", *(f"{graph}, k = {k}" for graph, k in cases))
        print_row("---", *["---:"] * len(cases))
        print_row("whole", *(f"{time:.3f} s" for time in whole))
        for without in INGREDIENTS[name]:
            times = [seconds(name, without, graph, k, cutoff) for graph, k in graphs]
            cells = [
                f">{cutoff / base:.0f}×" if time is None else f"{time / base:.1f}×"
                for time, base in zip(times, whole, strict=True)
            ]
            print_row(f"without {without.replace(' ', ' and ')}", *cells)
        click.echo()


if __name__ == "__main__":
    main()
