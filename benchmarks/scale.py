"""Time and memory of loading and solving power-law graphs with a planted k-plex, by size.

    python benchmarks/scale.py --edges 1M,10M,100M

Each measurement runs in a new process. Times are CPU seconds, and memory is the growth of the
peak resident size after the imports. The exit status is 1 if the planted k-plex is missed.
"""

import multiprocessing
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import click
import numpy as np

import kplexbench
from kplexbench import values
from kplexbench.cli.printing import print_columns
from kplexbench.graphs.formats.output import pair_lines
from kplexbench.graphs.io.reading import read_graph
from kplexbench.resources import peak_memory

CHUNK = 1 << 20
T = TypeVar("T")


def write_edge_list(path: Path, edges: int, degree: int, planted: int, k: int, seed: int) -> None:
    """Edges in random order between shuffled ids, which is the worst case for the caches."""
    random = np.random.default_rng(seed)
    n = max(2 * edges // degree, planted)
    ids = random.permutation(n)
    # Each member misses itself and the (k − 1) // 2 nearest on either side of a circle.
    members = random.choice(n, planted, replace=False)
    u, v = np.triu_indices(planted, 1)
    kept = np.minimum(v - u, planted - (v - u)) > (k - 1) // 2
    plex = members[np.stack([u[kept], v[kept]], axis=1)]
    with path.open("wb") as file:
        for start in range(len(plex), edges, CHUNK):
            # The cube of a uniform number gives the degrees an exponent of 2.5.
            ranks = n * random.random((min(CHUNK, edges - start), 2)) ** 3
            file.write(pair_lines(ids[ranks.astype(np.int64)]))
        file.write(pair_lines(plex))


def parse_with_pandas(path: Path) -> float:
    import pandas as pd

    start = time.process_time()
    pd.read_csv(path, sep=" ", header=None)
    return time.process_time() - start


def load_and_solve(path: Path, solver: str | None, k: int, cutoff: float) -> dict[str, Any]:
    solve = kplexbench.solve  # imported before the memory at rest is taken
    idle, start = peak_memory(), time.process_time()
    graph = read_graph(path)
    figures: dict[str, Any] = {"vertices": graph.vertex_count, "edges": graph.edge_count}
    figures["load s"] = time.process_time() - start
    figures["load B/edge"] = (peak_memory() - idle) / graph.edge_count
    if solver:
        record = solve(graph, k, solver=solver, cutoff=cutoff, threads=1)
        figures |= {"solve s": record.cpu_seconds, "size": record.size, "status": record.status}
    figures["peak B/edge"] = (peak_memory() - idle) / graph.edge_count
    figures["peak MB"] = peak_memory() // 10**6
    seconds = figures["load s"] + figures.get("solve s", 0)
    return figures | {"ns/edge": round(1e9 * seconds / graph.edge_count)}


def in_new_process(function: Callable[..., T], *arguments: object) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--edges", default="1M,10M,100M", help="The sizes, in lines of the file.")
@click.option("--degree", default=20, type=click.IntRange(1), help="The average degree.")
@click.option("--planted", default=150, type=click.IntRange(2), help="The k-plex's size.")
@click.option("--k", default=3)
@click.option("--solver", default="bitplex")
@click.option("--load-only", is_flag=True)
@click.option("--cutoff", default=600.0)
@click.option("--seed", default=1)
def main(
    edges: str,
    degree: int,
    planted: int,
    k: int,
    solver: str,
    load_only: bool,
    cutoff: float,
    seed: int,
) -> None:
    rows = []
    for size in [values.parse(values.count, text, "--edges") for text in edges.split(",")]:
        click.echo(f"Measuring {size:,} edges", err=True)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "power-law.txt")
            in_new_process(write_edge_list, path, size, degree, planted, k, seed)
            row = in_new_process(load_and_solve, path, None if load_only else solver, k, cutoff)
            row["read_csv s"] = in_new_process(parse_with_pandas, path)
        rows.append(row | {"load/read_csv": row["load s"] / row["read_csv s"]})
    print_columns(list(rows[0]), [list(row.values()) for row in rows])
    if any(row.get("size", planted) < planted for row in rows):
        raise click.ClickException(f"the planted {k}-plex of {planted} vertices was not found")


if __name__ == "__main__":
    main()
