"""Sums up the results of race.toml: each case against the fastest released program on it.

    python benchmarks/race_summary.py results/race

Prints a Markdown table and the cases lost, and writes the README's figure and a table of times.
"""

from pathlib import Path

import click
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import kplexbench
from kplexbench.wording import markdown_table

OURS = {"k-plex": "bitplex", "clique": "bitplex", "defective": "bitdefect"}
TITLES = {"k-plex": "$k$-plex, $k > 1$", "clique": "clique", "defective": "$k$-defective clique"}
STYLES = {
    "dense": ("o", "#0072B2"),
    "sparse": ("^", "#D55E00"),
    "power-law": ("s", "#009E73"),
    "other large": ("D", "#CC79A7"),
}
LARGE = 2_000_000  # edges
SHORTEST = 1e-3  # seconds; some programs print no finer times
HARD = 0.1  # seconds of the fastest peer; below that, fixed costs decide
CASE = ["problem", "density", "instance", "k"]


def times_by_case(runs: pd.DataFrame) -> pd.DataFrame:
    """A column of seconds per solver, where an unsolved run takes the cutoff."""
    dense = runs.graph_edges > runs.graph_vertices**2 / 20
    runs = runs.assign(
        problem=np.select(
            [runs.problem == "defective", runs.k == 1], ["defective", "clique"], "k-plex"
        ),
        density=np.select(
            [dense, runs.graph_edges < LARGE, runs.instance.str.contains("power-law")],
            ["dense", "sparse", "power-law"],
            "other large",
        ),
        time=runs.seconds.where(runs.solved, runs.cutoff).clip(lower=SHORTEST),
    )
    return runs.pivot_table(index=CASE, columns="solver", values="time")


def duels(times: pd.DataFrame, cutoff: float) -> pd.DataFrame:
    """Our time and the fastest peer's, on the cases that some solver finishes."""
    own = sorted({*OURS.values()})
    ours, peers = times[own], times.drop(columns=own)
    pairs = pd.DataFrame({"ours": ours.min(axis=1), "peer": peers.min(axis=1)})
    return pairs[pairs.min(axis=1) < cutoff].assign(speedup=pairs.peer / pairs.ours).reset_index()


def geometric_mean(ratios: pd.Series) -> float:
    return float(np.exp(np.log(ratios).mean()))


def draw(pairs: pd.DataFrame, cutoff: float, path: Path) -> None:
    figure = Figure(figsize=(10, 3.5), layout="constrained")
    limits = np.array([0.6 * SHORTEST, 1.6 * cutoff])
    for axes, problem in zip(figure.subplots(1, 3), OURS, strict=True):
        for factor, label in [(1, "equal"), (10, "10×"), (100, "100×")]:
            axes.plot(limits, limits / factor, color="0.75", linewidth=0.8, zorder=0)
            axes.annotate(label, (0.9 * factor * SHORTEST, 0.68 * SHORTEST), size=8, color="0.4")
        for density, cases in pairs[pairs.problem == problem].groupby("density"):
            marker, colour = STYLES[str(density)]
            axes.scatter(cases.peer, cases.ours, s=22, c=colour, marker=marker, label=density)
        axes.axvline(cutoff, color="0.4", linestyle=":", linewidth=0.8, label="cutoff")
        axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits, title=TITLES[problem])
        axes.set(xlabel="fastest released program (s)", ylabel=f"{OURS[problem]} (s)")
        axes.legend(frameon=False, loc="upper left")
    figure.savefig(path, dpi=130)


@click.command(help=__doc__)
@click.argument("results", type=click.Path(exists=True, file_okay=False))
@click.option("--figure", type=Path, default="docs/figures/race.png", show_default=True)
@click.option("--times", type=Path, default="results/reference/race.csv", show_default=True)
def main(results: str, figure: Path, times: Path) -> None:
    runs = kplexbench.load_results(results)
    cutoff = runs.cutoff.max()
    by_case = times_by_case(runs)
    by_case.round(4).to_csv(times)
    pairs = duels(by_case, cutoff)
    draw(pairs, cutoff, figure)
    rows = []
    for (problem, density), cases in pairs.groupby(["problem", "density"]):
        hard = cases.speedup[cases.peer >= HARD]
        solved = [(cases[side] < cutoff).sum() for side in ("ours", "peer")]
        rows.append(
            [
                *map(str, (problem, density, len(by_case.loc[(problem, density)]), *solved)),
                f"{geometric_mean(cases.speedup):.1f}×",
                f"{geometric_mean(hard):.1f}× ({len(hard)})" if len(hard) else "",
                f"{cases.speedup.min():.1f}×",
            ]
        )
    header = [
        "Problem",
        "Graphs",
        "Cases",
        "Solved",
        "By any peer",
        "Speed-up",
        "On hard cases",
        "Worst",
    ]
    click.echo(markdown_table(header, rows, numeric=range(2, len(header))))
    lost = pairs[pairs.speedup < 1]
    click.echo(f"\nCases lost: {len(lost)}" + ("" if lost.empty else f"\n{lost.to_string()}"))


if __name__ == "__main__":
    main()
