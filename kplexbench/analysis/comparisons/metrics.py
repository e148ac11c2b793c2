"""The usual statistics of solver competitions."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

SHIFT_SECONDS = 1.0
# Shorter times are noise, and would make ratios arbitrary.
SHORTEST_SECONDS = 0.001
_RESAMPLES = 2000
_FEWEST_GRAPHS = 3

Curve = tuple[NDArray[np.float64], NDArray[np.float64]]


def shifted_geomean(times: "pd.Series[float]") -> float:
    return float(np.exp(np.log(times + SHIFT_SECONDS).mean()) - SHIFT_SECONDS)


def geomean(ratios: "pd.Series[float]") -> float:
    return float(np.exp(np.log(ratios).mean())) if len(ratios) else np.nan


def time_ratios(slow: "pd.Series[float]", fast: "pd.Series[float]") -> "pd.Series[float]":
    """On the runs that both solved."""
    both = (slow < np.inf) & (fast < np.inf)
    return slow[both].clip(lower=SHORTEST_SECONDS) / fast[both].clip(lower=SHORTEST_SECONDS)


def tree_ratios(large: "pd.Series[float]", small: "pd.Series[float]") -> "pd.Series[float]":
    """Where both are counted. A run that needs no search counts as one node."""
    return (large.clip(lower=1) / small.clip(lower=1)).dropna()


def bootstrap_interval(ratios: "pd.Series[float]") -> tuple[float, float]:
    """A 95% interval for the geometric mean.

    Graphs are resampled whole, since the runs on one graph are far from independent.
    """
    by_graph = pd.Series(np.log(ratios), index=ratios.index).groupby(level="instance")
    sums, counts = by_graph.sum().to_numpy(), by_graph.count().to_numpy()
    if len(sums) < _FEWEST_GRAPHS:
        return np.nan, np.nan
    random = np.random.default_rng(0)
    draws = (random.integers(len(sums), size=len(sums)) for _ in range(_RESAMPLES))
    means = [sums[draw].sum() / counts[draw].sum() for draw in draws]
    low, high = np.exp(np.percentile(means, [2.5, 97.5]))
    return float(low), float(high)


def paired_p_value(differences: "pd.Series[float]") -> float:
    """Wilcoxon's two-sided signed-rank test, on the mean difference of each graph."""
    from scipy.stats import wilcoxon  # slow to import

    by_graph = differences.groupby(level="instance").mean()
    if len(by_graph) < _FEWEST_GRAPHS:
        return np.nan
    differing = by_graph[by_graph != 0]
    return float(wilcoxon(differing).pvalue) if len(differing) else 1.0


def holm(p_values: Sequence[Any]) -> list[float]:
    """Holm's correction for making all these tests. NaN or None stands for one not made."""
    made = pd.Series(p_values, dtype="float64").dropna().sort_values(kind="stable")
    corrected = (made * np.arange(len(made), 0, -1)).cummax().clip(upper=1)
    return corrected.reindex(range(len(p_values))).tolist()


def cumulative_counts(values: "pd.Series[float]") -> Curve:
    """The distinct finite values, each with the number of values up to it."""
    points, counts = np.unique(values[values < np.inf].to_numpy(dtype=float), return_counts=True)
    return points.astype(np.float64), counts.cumsum().astype(float)


def performance_ratios(times: pd.DataFrame) -> pd.DataFrame:
    """Each time over the fastest of its row; infinite for an unsolved run."""
    times = times.clip(lower=SHORTEST_SECONDS)
    return times.div(times.min(axis=1), axis=0).fillna(np.inf)
