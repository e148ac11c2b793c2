"""What all the runs together say about each instance."""

import numpy as np
import pandas as pd

from kplexbench.analysis.frame import statistic
from kplexbench.analysis.namesakes import CASE
from kplexbench.results.record import FAILED


def proven_range(runs: pd.DataFrame) -> pd.DataFrame:
    """The `lower` and `upper` bound on the optimum that each run claims; failures claim none."""
    sound = ~runs["status"].isin(FAILED)
    upper = runs["upper_bound"].astype("float64").fillna(np.inf)
    upper = upper.mask(runs["status"] == "optimal", runs["size"])
    upper = upper.mask(runs["status"] == "infeasible", upper.clip(upper=runs["min_size"] - 1))
    return pd.DataFrame(
        {"lower": runs["size"].where(sound, 0), "upper": upper.where(sound, np.inf)}
    )


def flag_disagreements(runs: pd.DataFrame) -> pd.DataFrame:
    """Flag both sides where a size exceeds a proven bound, and no evidence says which is wrong."""
    claims = runs[[*CASE, "solver"]].join(proven_range(runs))
    by_case = claims.groupby(CASE)
    disputed = by_case["lower"].transform("max") > by_case["upper"].transform("min")
    flags = runs["flag"].copy()
    for _, rivals in claims[disputed].groupby(CASE):
        finder = rivals.sort_values("lower").iloc[-1]
        prover = rivals.sort_values("upper").iloc[0]
        sides = (rivals["lower"] > prover["upper"]) | (rivals["upper"] < finder["lower"])
        flags.loc[rivals.index[sides]] = (
            f"disagreement: {finder['solver']} reports size {finder['lower']}, "
            f"but {prover['solver']} rules out sizes above {prover['upper']:.0f}"
        )
    return runs.assign(flag=flags)


def instance_facts(runs: pd.DataFrame) -> pd.DataFrame:
    """By instance and k: the graph's size and degeneracy, the optimum's range, and the gap."""
    runs = runs.join(proven_range(runs)).assign(degeneracy=statistic(runs, "degeneracy"))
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
