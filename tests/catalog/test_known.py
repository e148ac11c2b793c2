import itertools

import pytest

from kplexbench.catalog.entries import all_entries, find_entry
from kplexbench.catalog.published import known_value, known_values, published_trees
from kplexbench.results.audit import audit_record
from kplexbench.results.record import Record
from tests.support.reference import needs_reference, reference_rows


def lookup(name, problem, k):
    entry = find_entry(name)
    return known_value(name, entry.vertices, entry.edges, problem, k)


def test_a_value_belongs_to_a_graph_of_that_name_and_size():
    assert known_value("brock200-2", 200, 9876, "kplex", 2).optimum == 13
    assert known_value("brock200_2", 200, 9875, "kplex", 2) is None
    assert known_value("mine", 200, 9876, "kplex", 2) is None
    small = known_value("web-BerkStan", 12305, 19500, "kplex", 2)
    large = known_value("web-BerkStan", 685230, 6649470, "kplex", 2)
    assert (small.optimum, large.optimum) == (29, 202)


def test_a_graph_that_a_grid_names_apart_from_its_namesake_keeps_its_values():
    assert known_value("brock200_2@3fa2c1", 200, 9876, "kplex", 2).optimum == 13


def test_isolated_vertices_matter_only_to_the_smallest_optima():
    entry = find_entry("scc_rt_obama")
    assert known_value(entry.name, entry.vertices, entry.edges, "kplex", 4).optimum == 4
    assert known_value(entry.name, 8, entry.edges, "kplex", 4) is None
    assert known_value("polblogs", 1224, 16715, "kplex", 2) == lookup("polblogs", "kplex", 2)


def test_a_clique_is_a_clique_in_both_problems():
    assert lookup("keller4", "defective", 0).optimum == 11


def test_no_published_size_exceeds_a_bound_that_it_implies():
    for entry in all_entries():
        for a, b in itertools.product(known_values(entry), repeat=2):
            as_kplex = a.k + (a.problem == "defective")
            implied = (
                a.k <= b.k if a.problem == b.problem else b.problem == "kplex" and as_kplex <= b.k
            )
            if implied and a.lower and b.upper:
                assert a.lower <= b.upper, (entry.name, a, b)


@needs_reference
def test_every_published_row_on_a_catalog_graph_is_carried():
    rows = [row for row in reference_rows("values/published.csv") if find_entry(row["instance"])]
    assert len(rows) > 8000
    for row in rows:
        known, value = lookup(row["instance"], row["problem"], int(row["k"])), int(row["value"])
        assert row["kind"] == "upper" or (known.lower >= value and known.lower_sources), row
        assert row["kind"] == "lower" or (known.upper <= value and known.upper_sources), row


def test_published_trees_name_catalog_graphs():
    trees = published_trees()
    assert {tree.graph for tree in trees} <= {entry.name for entry in all_entries()}
    assert {tree.finished for tree in trees} == {True, False}


@pytest.mark.parametrize(
    ("name", "fields", "kind"),
    [
        ("brock200_2", {"status": "optimal", "size": 13, "upper_bound": 13}, None),
        ("brock200_2", {"status": "optimal", "size": 12, "upper_bound": 12}, "contradiction"),
        ("brock200_2", {"status": "optimal", "size": 12, "verified": False}, "contradiction"),
        ("brock200_2", {"status": "timeout", "size": 11, "upper_bound": 40}, None),
        ("brock200_2", {"status": "timeout", "size": 11, "upper_bound": 12}, "contradiction"),
        ("brock200_2", {"status": "feasible", "size": 11}, None),
        ("brock200_2", {"status": "infeasible", "min_size": 14}, None),
        ("brock200_2", {"status": "infeasible", "min_size": 13}, "contradiction"),
        ("brock200_2", {"status": "optimal", "size": 14}, "new record"),
        ("brock200_2", {"status": "optimal", "size": 14, "verified": False}, "contradiction"),
        ("brock200_2", {"status": "wrong", "size": 14, "verified": False}, "wrong"),
        ("C2000.9", {"status": "feasible", "size": 200}, "new record"),
        ("C2000.9", {"status": "feasible", "size": 200, "verified": False}, None),
    ],
)
def test_a_run_is_flagged_against_the_published_values(name, fields, kind):
    entry = find_entry(name)
    graph = {"vertices": entry.vertices, "edges": entry.edges}
    fields = {"verified": True} | fields
    flag = audit_record(
        Record(instance=name, problem="kplex", solver="s", k=2, graph=graph, **fields)
    )
    assert (flag and flag.kind) == kind
