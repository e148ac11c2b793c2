"""Names that tell runs apart: each graph and each configuration of a solver gets exactly one."""

from collections import Counter
from typing import Any

import pandas as pd

from kplexbench.graphs.io.file_names import named_apart
from kplexbench.problems import PROBLEMS

CASE = ["instance", "k"]
TRIAL = [*CASE, "seed"]
COPY = ["shuffle", "repeat"]  # the runs of one trial


def label_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs of one problem, with one row for each solver, instance, k, seed and copy."""
    runs = runs.assign(instance=_instance_labels(runs))
    labels = _solver_labels(runs)
    if (named := labels != runs["solver"]).any():
        settings = labels[named].str.replace(r"^.*? \[", " [", n=1, regex=True)
        runs.loc[named, "solver_title"] += settings
        runs.loc[named, "solver_host"] = ""
    runs = runs.assign(solver=labels)
    # Merged directories can hold a run twice; the copy that says most stands.
    runs = runs.sort_values(["solved", "cutoff"], ascending=False, kind="stable")
    return runs.drop_duplicates(["solver", *TRIAL, *COPY]).reset_index(drop=True)


def _instance_labels(runs: pd.DataFrame) -> "pd.Series[str]":
    contents = runs["graph_hash"].fillna(runs["instance"])
    pairs = set(zip(runs["instance"].tolist(), contents.tolist(), strict=True))
    names = {content: name for name, content in sorted(pairs, reverse=True)}
    uses = Counter(names.values())
    labels = {c: name if uses[name] == 1 else named_apart(name, c) for c, name in names.items()}
    return contents.map(labels)


def _solver_labels(runs: pd.DataFrame) -> "pd.Series[str]":
    """A solver that ran in several configurations is named after the settings that differ."""
    labels = runs["solver"].copy()
    repeated = runs.duplicated(["solver", *TRIAL, *COPY], keep=False)
    for solver, own in runs.groupby("solver"):
        if own["threads"].nunique() == 1 and not repeated[own.index].any():
            continue
        settings = _settings(own)
        telling = [key for key in settings if settings[key].nunique() > 1]
        if telling:
            labels[own.index] = [
                f"{solver} [{' '.join(f'{k}={v}' for k, v in zip(telling, row, strict=True))}]"
                for row in settings[telling].itertuples(index=False)
            ]
    return labels


def _settings(runs: pd.DataFrame) -> pd.DataFrame:
    rows: list[dict[str, Any]] = [
        {**parameters, "threads": threads, "min_size": floor}
        for parameters, threads, floor in zip(
            runs["parameters"], runs["threads"], size_floors(runs), strict=True
        )
    ]
    return pd.DataFrame([{k: str(v).lower() for k, v in row.items()} for row in rows]).fillna("-")


def size_floors(runs: pd.DataFrame) -> list[str]:
    """Each run's minimum size, as `--min-size` would give it."""
    return [
        "paper" if floor == PROBLEMS[problem].two_hop_size(k) else str(floor)
        for problem, k, floor in zip(
            runs["problem"].tolist(), runs["k"].tolist(), runs["min_size"].tolist(), strict=True
        )
    ]
