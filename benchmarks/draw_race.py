"""Draws the cases of the race by a seed, and writes its config and its large graphs.

    python benchmarks/draw_race.py --seed 10

It draws from the catalog's graphs that are on this machine, less those in tuned-on.txt. With
--graphs-only it writes only the large graphs, which the present race.toml needs.
"""

import json
import random
from pathlib import Path
from typing import Any

import click
import numpy as np
from families import FAMILIES
from scale import write_edge_list

import kplexbench
from kplexbench.graphs.formats.output import pair_lines

HERE = Path(__file__).parent
LARGE_FOLDER = Path("../results/race-graphs")  # from the config
LARGE_GRAPHS = 4

KPLEX = ["bitplex", "kpex", "umkp", "kplext-release"]
RELAXPUB = ["relaxpub-kplex-release", "relaxpub-maplex-release"]
DEFECTIVE = ["bitdefect", "wodc", "bbres"]
# The pool of graphs, the number of cases, the range of k and the solvers.
GROUPS = {
    "kplex-dense": ("dense", 12, range(2, 9), KPLEX + RELAXPUB),
    "kplex-random": ("random", 12, range(2, 8), KPLEX + RELAXPUB),
    "kplex-sparse": ("sparse", 20, range(2, 21), KPLEX + RELAXPUB),
    "kplex-power-law": ("power-law", 4, range(2, 16), KPLEX),
    "kplex-other-large": ("other-large", 4, range(2, 16), KPLEX),
    "clique-dense": ("dense", 12, range(1, 2), ["bitplex", "momc", "mc-brb"]),
    "clique-random": ("larger-random", 8, range(1, 2), ["bitplex", "momc", "mc-brb"]),
    "clique-sparse": ("sparse", 8, range(1, 2), ["bitplex", "mc-brb"]),
    "clique-power-law": ("power-law", 4, range(1, 2), ["bitplex", "mc-brb"]),
    "clique-other-large": ("other-large", 4, range(1, 2), ["bitplex", "mc-brb"]),
    "defective-dense": ("dense", 12, range(1, 11), DEFECTIVE),
    "defective-random": ("random", 6, range(1, 16), DEFECTIVE),
    "defective-sparse": ("sparse", 16, range(1, 21), DEFECTIVE),
    "defective-power-law": ("power-law", 4, range(1, 11), DEFECTIVE),
    "defective-other-large": ("other-large", 4, range(1, 11), DEFECTIVE),
}
PREAMBLE = r"""
description = "bitplex and bitdefect against the released programs; give each with --program"

cutoff = 3

# The two clique solvers know no k. MoMC is built to print the seconds after reading.
[solvers.momc]
problem = "kplex"
command = ["MoMC", "{graph}"]
format = "dimacs"
size = ' Max_CLQ (\d+)'
seconds = '^Seconds ([\d.]+)'
scratch = true

[solvers.mc-brb]
problem = "kplex"
command = ["MC-BRB", "MC-BRB", "{graph}"]
format = "bin-pair"
size = 'Maximum Clique Size: (\d+)'
seconds = 'Total Time: ([\d,]+)'
time_unit = "us"
grace = 0.5  # to read the graph
scratch = true
"""
READ_LARGE_GRAPHS = [*KPLEX[1:], *DEFECTIVE[1:]]


def write_power_laws(seed: int) -> list[str]:
    draw = random.Random(seed)
    names = []
    for index in range(LARGE_GRAPHS):
        millions, degree = draw.randint(5, 15), draw.randint(6, 20)
        planted, k = draw.randint(20, 60), draw.choice([1, 3, 5])
        name = LARGE_FOLDER / f"power-law-{millions}M-{degree}-{planted}-{k}.txt"
        write_edge_list(HERE / name, millions * 10**6, degree, planted, k, seed + index)
        names.append(str(name))
    return names


def write_other_large_graphs(seed: int) -> list[str]:
    draw = np.random.default_rng(seed)
    names = []
    for family, pairs in FAMILIES.items():
        millions = int(draw.integers(3, 9))
        name = LARGE_FOLDER / f"{family}-{millions}M.txt"
        (HERE / name).write_bytes(pair_lines(pairs(millions * 10**6, draw)))
        names.append(str(name))
    return names


def untuned_graphs() -> list[dict[str, Any]]:
    tuned = {line.lower() for line in (HERE / "tuned-on.txt").read_text().splitlines()}
    graphs = kplexbench.list_instances([each["name"] for each in kplexbench.list_instances()])
    by_size = {(each["vertices"], each["edges"]): each for each in graphs if each["here"]}
    return [each for each in by_size.values() if each["name"].lower() not in tuned]


def random_graphs(draw: random.Random, sizes: range, percents: range) -> list[str]:
    return [f"gnp:{draw.choice(sizes)}:{draw.choice(percents) / 100}:{s}" for s in range(1, 21)]


def pools(draw: random.Random) -> dict[str, list[str]]:
    graphs = sorted(untuned_graphs(), key=lambda each: each["name"])
    return {
        "dense": [g["name"] for g in graphs if g["density"] > 0.1 and 50 <= g["vertices"] <= 600],
        "sparse": [g["name"] for g in graphs if g["density"] < 0.1 and g["edges"] >= 20_000],
        "random": random_graphs(draw, range(80, 161), range(30, 61, 5)),
        "larger-random": random_graphs(draw, range(180, 321), range(55, 81, 5)),
    }


@click.command(help=__doc__)
@click.option("--seed", default=10, show_default=True)
@click.option("--graphs-only", is_flag=True)
def main(seed: int, graphs_only: bool) -> None:
    (HERE / LARGE_FOLDER).mkdir(parents=True, exist_ok=True)
    large = {"power-law": write_power_laws(seed), "other-large": write_other_large_graphs(seed)}
    if graphs_only:
        return
    draw = random.Random(seed)
    graphs = pools(draw) | large
    tables = [f"# Written by draw_race.py --seed {seed}.{PREAMBLE}"]
    tables += [f"[solvers.{name}]\ngrace = 0.5\n" for name in READ_LARGE_GRAPHS]
    for group, (pool, count, ks, solvers) in GROUPS.items():
        for graph in draw.sample(graphs[pool], count):
            grid = {"instances": [graph], "k": draw.choice(ks), "solver": solvers}
            grid |= {"min_size": "paper"} if group.startswith("kplex") else {}
            lines = [f"{key} = {json.dumps(value)}\n" for key, value in grid.items()]
            tables.append(f"[[grid]]  # {group}\n{''.join(lines)}")
    (HERE / "race.toml").write_text("\n".join(tables))


if __name__ == "__main__":
    main()
