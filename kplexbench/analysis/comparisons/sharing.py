"""Solvers are compared only on what all of them ran."""

import pandas as pd


def shared_parts(present: pd.DataFrame) -> list[tuple[list[str], "pd.Series[bool]"]]:
    """Groups of solvers (the columns), each with the rows that all its members have.

    Usually there is one. But a solver that would cost the others most of their rows is compared
    with them in a further group, so that a small trial does not shrink a large experiment.
    """
    by_size = list(present.sum().sort_values(ascending=False, kind="stable").index)
    groups: list[tuple[list[str], pd.Series[bool]]] = []
    for founder in by_size:
        if any(founder in members for members, _ in groups):
            continue
        rows = present[founder]
        for solver in by_size:
            if 2 * (common := rows & present[solver]).sum() >= present[founder].sum():
                rows = common
        groups.append(([s for s in present.columns if present.loc[rows, s].all()], rows))
    return groups


def count_missing(present: pd.DataFrame) -> "pd.Series[int]":
    """For each solver, the rows that it lacks and another has."""
    return (~present[present.any(axis=1)]).sum()
