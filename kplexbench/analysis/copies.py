"""The shuffles and repeats of a run, which count as one run with a spread."""

import pandas as pd

from kplexbench.analysis.namesakes import COPY, TRIAL

_RUN = ["problem", "solver", *TRIAL]


def median_copies(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each run: the median copy, with the median tree and the spread of both.

    An unsolved copy counts as slower than any solved one, and of two middle ones the worse stands.
    Heuristics are ranked by size.
    """
    if not runs[COPY].to_numpy().any():
        return runs
    runs = runs.assign(
        loss=-runs["size"].mask(runs["exact"], 0), unsolved=~runs["solved"] & runs["exact"]
    )
    by_time = runs.sort_values(["loss", "unsolved", "seconds"], kind="stable")
    by_tree = runs[runs["solved"]].sort_values("nodes", kind="stable")
    trees = runs.assign(nodes=runs["nodes"].where(runs["solved"])).sort_values(
        "nodes", kind="stable"
    )
    spread = by_tree.groupby(_RUN).agg(
        fewest_nodes=("nodes", "min"),
        most_nodes=("nodes", "max"),
        shortest=("seconds", "min"),
        longest=("seconds", "max"),
    )
    counts = runs.groupby(_RUN).agg(copies=("solved", "size"), solved_copies=("solved", "sum"))
    # The tree of the copy with the median time would vary with the machine's noise.
    tree = _middle(trees).set_index(_RUN)["nodes"].rename("median_nodes")
    median = _middle(by_time).join(pd.concat([spread, counts, tree], axis=1), on=_RUN).sort_index()
    median["nodes"] = median["median_nodes"].where(median["solved"], median["nodes"])
    return median.drop(columns=["loss", "unsolved", "median_nodes"])


def _middle(ranked: pd.DataFrame) -> pd.DataFrame:
    copies = ranked.groupby(_RUN)["solver"]
    return ranked[copies.cumcount() == copies.transform("size") // 2]
