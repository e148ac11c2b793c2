"""Third-party graphs and format samples, which tests read from beside the checkout if present."""

import csv
import os
from pathlib import Path

import pytest

REFERENCE = Path(os.environ.get("KPLEXBENCH_REFERENCE", Path(__file__).parents[3] / "shared"))

needs_reference = pytest.mark.skipif(
    not (REFERENCE / "graphs" / "manifest.csv").exists(),
    reason="the third-party benchmark graphs are not on this machine",
)


def reference_rows(relative):
    """The rows of a CSV file, or none where the reference material is absent."""
    path = REFERENCE / relative
    if not path.exists():
        return []
    with path.open(newline="", encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def reference_graph_path(name):
    files = {row["name"]: row["file"] for row in reference_rows("graphs/manifest.csv")}
    return REFERENCE / "graphs" / files[name]
