"""Solvers are compared only on what all of them ran."""

import pandas as pd


def shared_parts(present: pd.DataFrame) -> list[tuple[list[str], "pd.Series[bool]"]]:
    """Groups of solvers (the columns), each with the rows that all its members have.

    There is one group, unless some solvers have no row in common.
    """
    groups: list[tuple[set[str], pd.Series[bool]]] = []
    for solver in present.sum().sort_values(ascending=False, kind="stable").index:
        for place, (members, rows) in enumerate(groups):
            if (common := rows & present[solver]).any():
                groups[place] = members | {solver}, common
                break
        else:
            groups.append(({solver}, present[solver]))
    return [([s for s in present.columns if s in members], rows) for members, rows in groups]


def count_missing(present: pd.DataFrame) -> "pd.Series[int]":
    """For each solver, the rows that it lacks and another has."""
    return (~present[present.any(axis=1)]).sum()
