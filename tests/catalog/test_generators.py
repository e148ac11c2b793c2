import pytest

from kplexbench.catalog.entries import all_entries, all_sets
from kplexbench.catalog.generators import generate
from kplexbench.graphs.io.reading import read_graph
from kplexbench.solvers.registry import find_solver
from tests.support.reference import needs_reference, reference_graph_path
from tests.support.solving import execute


def named(entries):
    return pytest.mark.parametrize("entry", entries, ids=lambda entry: entry.name)


@named([entry for entry in all_entries() if entry.recipe])
def test_a_recipe_gives_the_size_in_the_catalog(entry):
    graph = generate(entry.recipe)
    assert (graph.vertex_count, graph.edge_count) == (entry.vertices, entry.edges)
    assert graph.labels_of([0]) == [1]


@needs_reference
@named(all_sets()["dimacs2-generated"].entries)
def test_a_construction_matches_the_original_file_edge_for_edge(entry):
    original = read_graph(reference_graph_path(entry.name))
    assert generate(entry.recipe).content_hash == original.content_hash


@pytest.mark.parametrize(
    ("recipe", "digest"),
    [
        ("random 50 70 1", "f806c728fa3f1757"),
        ("planted 60 60 24 4", "ec02952fbc5acafb"),
        ("power-law 2000 60000 8", "f1b5d6f32d212516"),
    ],
)
def test_a_seeded_graph_never_changes(recipe, digest):
    """Stored results and the tree-size baseline depend on it."""
    assert generate(recipe).content_hash[:16] == digest


def test_a_planted_graph_holds_its_3_plex():
    assert execute(generate("planted 80 20 18 5"), find_solver("kplex"), 3).size == 18
