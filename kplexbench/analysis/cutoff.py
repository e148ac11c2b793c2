"""What the runs would have given under a lower cutoff, or by another clock."""

import pandas as pd

from kplexbench.analysis.frame import with_solved


def lower_cutoff(runs: pd.DataFrame, cutoff: float) -> pd.DataFrame:
    """A later run keeps the solution it had by then, and loses whatever it learnt at its end."""
    runs = runs.assign(cutoff=runs["cutoff"].fillna(cutoff).clip(upper=cutoff))
    is_late = (runs["seconds"] > cutoff) & (runs["status"] != "wrong")
    late = runs[is_late].copy()
    if late.empty:
        return runs
    histories = [[step for step in steps if step[0] <= cutoff] for steps in late["improvements"]]
    sizes = pd.Series([steps[-1][1] if steps else 0 for steps in histories], index=late.index)
    kept = sizes == late["size"]
    late["vertices"] = [v if same else [] for v, same in zip(late["vertices"], kept, strict=True)]
    late["verified"] &= kept
    late["improvements"], late["size"] = pd.Series(histories, index=late.index), sizes
    late["status"] = (~late["exact"] & (sizes > 0)).map({True: "feasible", False: "timeout"})
    late["cpu_seconds"] *= cutoff / late["seconds"]
    late["seconds"], late["message"] = float(cutoff), ""
    for column in ("stats", "phases"):
        late[column] = late[column].map(lambda _: {})
    for column in ("nodes", "upper_bound"):
        late[column] = pd.Series(pd.NA, index=late.index, dtype="Int64")
    runs = pd.concat([runs[~is_late], late]).sort_index()
    return with_solved(runs)


def by_cpu_time(runs: pd.DataFrame) -> pd.DataFrame:
    """CPU time in place of wall time. A run that its cutoff stopped stays starved if it was."""
    shares = (runs["cpu_seconds"] / runs["seconds"]).where(runs["seconds"] > 0, 1)
    improvements = [
        [(moment * share, size) for moment, size in steps]
        for steps, share in zip(runs["improvements"], shares, strict=True)
    ]
    return runs.assign(
        seconds=runs["cpu_seconds"].astype("float64"),
        improvements=pd.Series(improvements, index=runs.index),
        starved=runs["starved"] & ~runs["solved"],
    )
