"""What all the runs together say about each instance."""

import numpy as np
import pandas as pd

from kplexbench.analysis.frame import statistic
from kplexbench.analysis.namesakes import CASE
from kplexbench.results.audit import claimed_range


def claimed_ranges(runs: pd.DataFrame) -> pd.DataFrame:
    """The `lower` and `upper` bound on the optimum that each run claims."""
    runs = runs.astype({"upper_bound": "float64"})
    fields = (runs[name].tolist() for name in ("status", "size", "upper_bound", "min_size"))
    ranges = pd.DataFrame(list(map(claimed_range, *fields)), runs.index, ["lower", "upper"])
    return ranges.astype({"lower": "int64", "upper": "float64"})


def instance_facts(runs: pd.DataFrame) -> pd.DataFrame:
    """By instance and k: the graph's size and degeneracy, the optimum's range, and the gap."""
    runs = runs.join(claimed_ranges(runs)).assign(degeneracy=statistic(runs, "degeneracy"))
    runs.loc[runs["problem"] != "kplex", "degeneracy"] = np.nan  # the gap is defined for k-plexes
    runs["degeneracy"] = runs.groupby("instance")["degeneracy"].transform("max")
    facts = runs.groupby(CASE).agg(
        graph_vertices=("graph_vertices", "max"),
        graph_edges=("graph_edges", "max"),
        degeneracy=("degeneracy", "max"),
        lower=("lower", "max"),
        upper=("upper", "min"),
    )
    gaps = facts["degeneracy"] + facts.index.get_level_values("k").to_numpy() - facts["lower"]
    return facts.assign(gap=gaps.where(facts["lower"] == facts["upper"]))
