"""Real files, against counts that independent readers agree on."""

import pytest

from kplexbench._core.degeneracy import degeneracy
from kplexbench._core.job import Job
from kplexbench.graphs.io.options import ReadOptions
from kplexbench.graphs.io.reading import read_graph
from tests.support.reference import REFERENCE, needs_reference, reference_rows

pytestmark = [pytest.mark.core, needs_reference]

MEMBERS = {"frb30-15-mis.tar.gz": "frb30-15-1.mis"}
QUICK = [row for row in reference_rows("graphs/manifest.csv") if int(row["edges"]) < 100_000]


def name_of(row):
    return row["file"]


@pytest.mark.parametrize("row", reference_rows("formats/expected.csv"), ids=name_of)
def test_each_sample_is_detected_and_counted(row):
    options = ReadOptions(member=MEMBERS.get(row["file"]))
    graph = read_graph(REFERENCE / "formats" / row["file"], options)
    assert (graph.vertex_count, graph.edge_count) == (int(row["vertices"]), int(row["edges"]))
    # Without its comments, a SNAP file is a plain edge list.
    expected = row["format"].rpartition(":")[2]
    assert graph.origin.format in (expected, "edges" if expected == "snap" else None)


@pytest.mark.parametrize("row", QUICK, ids=name_of)
def test_each_quick_benchmark_graph_has_its_size_and_degeneracy(row):
    graph = read_graph(REFERENCE / "graphs" / row["file"])
    found = [graph.vertex_count, graph.edge_count, degeneracy(Job(graph, 1, 0, 1, 2**30))]
    assert found == [int(row[column]) for column in ("vertices", "edges", "degeneracy")]
