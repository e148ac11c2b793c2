"""Seeded tables that pandas writes, with the two ends among other columns."""

import random
import re
from collections import Counter

import networkx as nx
import pandas as pd

from kplexbench import InputError
from tests.support.files import labelled_edges, read

SHAPES = [
    lambda n, seed: nx.gnm_random_graph(n, 2 * n, seed),
    lambda n, seed: nx.barabasi_albert_graph(n, 2, seed),
    lambda n, seed: nx.barabasi_albert_graph(n, 1, seed),
    lambda n, seed: nx.bipartite.gnmk_random_graph(n // 2, n // 2, 5 * n // 4, seed),
    lambda n, _: nx.connected_caveman_graph(n // 4, 4),
]
LABELS = [int, lambda v: v + 1, lambda v: 10_000 + 37 * v, "P{:04d}".format]
END_NAMES = [("source", "target"), ("gene_a", "gene_b"), ("Node1", "Node2"), ("person", "friend")]


def other_columns(rng, rows):
    return {
        "id": range(1, rows + 1),
        "edge_id": [f"e{row}" for row in range(rows)],
        "weight": rng.choices(range(1, 6), k=rows),
        "score": [round(rng.random(), 3) for _ in range(rows)],
        "year": rng.choices(range(1990, 2021), k=rows),
        "time": sorted(rng.choices(range(1_600_000_000, 1_610_000_000), k=rows)),
        "date": [f"2020-03-{day}" for day in rng.choices(range(10, 31), k=rows)],
        "type": rng.choices(["friend", "kin", "work"], k=rows),
        "db": ["biogrid"] * rows,
    }


def outcome_of(seed, path):
    rng = random.Random(seed)
    graph, label = rng.choice(SHAPES)(rng.choice([15, 40, 200]), seed), rng.choice(LABELS)
    edges = [(label(u), label(v)) for u, v in graph.edges]
    if rng.random() < 0.5:
        rng.shuffle(edges)
    columns = rng.sample(list(other_columns(rng, len(edges)).items()), rng.randint(0, 3))
    place = rng.randint(0, len(columns))
    columns[place:place] = zip(rng.choice(END_NAMES), zip(*edges, strict=True), strict=True)
    header, index = rng.random() < 0.7, rng.random() < 0.2
    pd.DataFrame(dict(columns)).to_csv(path, sep=rng.choice(",;\t"), header=header, index=index)
    try:
        found = read(path.parent, path.read_bytes())
    except InputError:
        return "refused"
    if {frozenset(edge) for edge in labelled_edges(found)} == set(map(frozenset, edges)):
        return "right"
    said = re.search("columns|header", " ".join(found.origin.notes))
    return "said" if said else f"silent {seed}"


def test_most_are_read_rightly_and_none_wrongly_in_silence(tmp_path):
    outcomes = Counter(outcome_of(seed, tmp_path / "table.txt") for seed in range(600))
    assert outcomes.keys() <= {"right", "refused", "said"}
    assert outcomes["right"] > 500 and outcomes["said"] < 12
