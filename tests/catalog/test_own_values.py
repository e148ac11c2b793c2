from itertools import product

import pytest

import kplexbench
from kplexbench.catalog.entries import all_entries, all_sets
from kplexbench.catalog.own_values import own_values
from kplexbench.catalog.published import known_value, known_values
from tests.support.commands import invoke
from tests.support.reference import needs_reference, reference_graph_path

ENTRIES = [entry for entry in all_sets()["dimacs2"].entries if own_values(entry)]


def implies(small, large):
    """Whether each solution of the first question is one of the second."""
    if small.problem == large.problem:
        return small.k <= large.k
    return large.problem == "kplex" and small.k < large.k


def test_no_size_exceeds_a_bound_whether_ours_or_published():
    assert len(ENTRIES) > 50
    for entry in all_entries():
        ours = own_values(entry)
        for a, b in product([*ours, *known_values(entry)] if ours else [], repeat=2):
            if implies(a, b) and a.lower and b.upper:
                assert a.lower <= b.upper, (entry.name, a.problem, a.k, b.problem, b.k)


def test_each_improves_on_the_published_value():
    for entry in ENTRIES:
        for own in own_values(entry):
            known = known_value(entry.name, entry.vertices, entry.edges, own.problem, own.k)
            assert not known or own.lower > (known.lower or 0) or own.upper < (known.upper or 10**6)


@pytest.mark.filterwarnings("ignore::kplexbench.KplexbenchWarning")
@pytest.mark.parametrize("generated", [True, pytest.param(False, marks=needs_reference)])
def test_the_vertices_are_a_solution_of_the_stated_size(generated):
    for entry in (entry for entry in ENTRIES if bool(entry.recipe) == generated):
        graph = kplexbench.load_graph(entry.name if generated else reference_graph_path(entry.name))
        for own in own_values(entry):
            assert len(set(own.vertices)) == own.lower
            assert kplexbench.verify(graph, own.k, own.vertices, problem=own.problem) is None


def test_the_printed_options_reproduce_a_value():
    line = next(
        line for line in invoke("instances", "johnson16-2-4").stdout.splitlines() if "--k 5" in line
    )
    _, _, size, *options = line.split()
    record = invoke("solve", "johnson16-2-4", "--threads", "1", *options, "--json").stdout
    assert f'"status": "optimal", "size": {size},' in record
