"""Tables and a figure of bounds on sampled nodes, from a frame with a row per node and bound."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from kplexbench.analysis.figures import Figure
from kplexbench.analysis.figures.model import Chart, Lines
from kplexbench.analysis.naming import Names
from kplexbench.analysis.solver_index import SolverIndex
from kplexbench.analysis.tables.model import (
    BLANK,
    Column,
    Table,
    embolden,
    label,
    number,
    text_columns,
)
from kplexbench.analysis.tables.numbers import significant
from kplexbench.wording import counted

_POINTS = 8  # on a curve, at most


def scores(values: pd.DataFrame) -> dict[str, dict[str, Any]]:
    wins = _wins(values)
    return {
        str(name): {
            "nodes": len(own),
            "mean_excess": float((own["value"] - own["optimum"]).mean()),
            "exact_share": float((own["value"] == own["optimum"]).mean()),
            "pruned_share": float((own["value"] <= own["threshold"]).mean()),
            "prunable_share": float((own["optimum"] <= own["threshold"]).mean()),
            "mean_seconds": float(own["seconds"].mean()),
            "unsound": int((own["value"] < own["optimum"]).sum()),
            "beats": wins[str(name)],
        }
        for name, own in values.groupby("bound", sort=False)
    }


def _wins(values: pd.DataFrame) -> dict[str, dict[str, float]]:
    wide = values.pivot(index="node", columns="bound", values="value")
    names = list(values["bound"].unique())
    return {a: {b: float((wide[a] < wide[b]).mean()) for b in names if b != a} for a in names}


def _percent(share: float) -> str:
    return f"{share:.1%}"


def summary(values: pd.DataFrame, index: SolverIndex) -> Table:
    scored = scores(values)
    rows = [
        [
            label(name),
            number(own["nodes"]),
            number(own["mean_excess"], "{:.2f}".format),
            *(number(own[share], _percent) for share in ("exact_share", "pruned_share")),
            number(1e6 * own["mean_seconds"], significant),
            number(own["unsound"]),
        ]
        for name, own in scored.items()
    ]
    sound = [row for row, own in enumerate(scored.values()) if not own["unsound"]]
    for column, best in ((2, min), (3, max), (4, max), (5, min)):
        embolden(rows, [(row, column) for row in sound], best)
    prunable = next(iter(scored.values()))["prunable_share"]
    names = ("nodes", "mean excess", "exact", "closed", "microseconds", "unsound")
    note = (
        f"Nodes of {counted(values['instance'].nunique(), 'graph')}. The excess is the bound less "
        "the node's optimum. A node is closed if the bound does not exceed the best size that the "
        f"search had then; a perfect bound would close {prunable:.1%}."
    )
    return Table(
        "Tightness", [*text_columns("bound"), *map(Column, names)], rows, note, index=index
    )


def wins(values: pd.DataFrame, index: SolverIndex) -> Table:
    found = _wins(values)
    rows = [
        [label(name), *(number(own[other], _percent) if other in own else BLANK for other in found)]
        for name, own in found.items()
    ]
    note = "The share of the nodes on which the row's bound is below the column's."
    columns = [*text_columns("bound"), *(Column(name, "beats") for name in found)]
    return Table("Bound against bound", columns, rows, note, index=index)


def _by_depth(values: pd.DataFrame) -> Mapping[str, pd.DataFrame]:
    measures = values.assign(
        excess=values["value"] - values["optimum"], closed=values["value"] <= values["threshold"]
    )
    return {
        name: measures.pivot_table(name, "depth", "bound")[list(values["bound"].unique())]
        for name in ("excess", "closed")
    }


def depths(values: pd.DataFrame, index: SolverIndex) -> Table:
    means, counts = _by_depth(values), values.groupby("depth")["node"].nunique()
    styles: dict[str, Callable[[float], str]] = {"excess": "{:.2f}".format, "closed": _percent}
    places = [(name, bound) for bound in means["excess"].columns for name in styles]
    rows = [
        [
            *map(number, (depth, count)),
            *(number(means[name][bound][depth], styles[name]) for name, bound in places),
        ]
        for depth, count in zip(counts.index.tolist(), counts, strict=True)
    ]
    columns = [Column("depth"), Column("nodes"), *(Column(*place) for place in places)]
    note = "The depth is the number of members."
    return Table("Tightness by depth", columns, rows, note, keys=2, index=index)


TABLES = {"summary": summary, "wins": wins, "depths": depths}


def depth_figure(values: pd.DataFrame, index: SolverIndex) -> Figure:
    """Neighbouring depths are pooled, since a few nodes would give a point that says nothing."""
    shallower = (values["depth"].rank(method="min") - 1) / len(values)
    pools = values.groupby((shallower * _POINTS).astype(int))["depth"]
    means = _by_depth(values.assign(depth=pools.transform("mean")))
    depth = means["excess"].index.to_numpy(np.float64)
    panels = [
        Lines(
            "",
            "Depth (members)",
            y_label,
            {
                str(bound): (depth, scale * own.to_numpy(np.float64))
                for bound, own in means[name].items()
            },
        )
        for name, y_label, scale in (("excess", "Mean excess", 1), ("closed", "Closed (%)", 100))
    ]
    unsound = values.loc[values["value"] < values["optimum"], "bound"].unique()
    alert = f"unsound: {', '.join(unsound)}" if len(unsound) else ""
    caption = "Each bound's excess over the optimum, and the nodes that it closes, by depth."
    return Figure(Names("tightness-by-depth"), caption, Chart(caption, panels), alert, index)
