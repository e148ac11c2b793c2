import subprocess
import sys

import pytest

from kplexbench.analysis.caveats import caveats
from kplexbench.analysis.problem_results import select
from kplexbench.errors import InputError
from kplexbench.solvers.registry import all_solvers
from tests.support.results import audited_frame, exact_grid, results_of, rows_of, run

GRID = exact_grid(["relaxpub-kplex", "kplex", "disemkp"], ["g1", "g2", "h1"])


def test_filters_take_names_in_any_case_aliases_and_globs():
    results = results_of(GRID, solvers=["MKP", "relax*"], instances=["g*"], ks=[3])
    assert results.solvers == ["disemkp", "relaxpub-kplex"]
    assert len(results.runs) == 4
    assert set(results_of(GRID, sets=["Sparse"]).runs["instance"]) == {"g2"}


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        ({"solvers": ["kplx"]}, "Did you mean kplex"),
        ({"sets": ["dens"]}, "Did you mean dense"),
        ({"ks": [9]}, "k = 2, 3"),
        ({"baseline": "*kplex"}, "must be one solver"),
        ({"portfolios": {"kplex": ["disemkp"]}}, "name of a solver"),
    ],
)
def test_a_filter_that_cannot_apply_says_why(selection, message):
    with pytest.raises(InputError, match=message):
        results_of(GRID, **selection)


def test_a_graph_given_by_its_file_still_belongs_to_its_catalog_set():
    graph = {"hash": "k4", "vertices": 171, "edges": 9435}
    records = [run("a", "keller4", size=15, graph=graph), run("a", "mine")]
    assert list(results_of(records, sets=["dimacs2"]).runs["instance"]) == ["keller4"]
    assert [row["set"] for row in rows_of(results_of(records), "solved")] == [
        "dimacs2",
        "other",
        "all",
    ]


def test_a_lower_cutoff_turns_later_proofs_into_timeouts():
    (row,) = rows_of(results_of([run("a", "g1", 1), run("a", "g2", 4)], cutoff=3), "summary")
    assert (row["solved"], row["timeout"], row["PAR2"]) == ("1", "1", "3.5")


def test_the_two_problems_never_share_a_comparison():
    records = [run("same", "g", size=10), run("same", "g", size=7, problem="defective")]
    problems = select(audited_frame(records))
    assert [(r.problem, len(r.runs), len(r.flagged)) for r in problems] == [
        ("kplex", 1, 0),
        ("defective", 1, 0),
    ]


def test_two_graphs_of_one_name_stay_apart():
    records = [
        run("a", "g", size=size, graph={"hash": h}) for size, h in ((5, "a" * 64), (6, "b" * 64))
    ]
    results = results_of(records)
    assert sorted(results.runs["instance"]) == ["g@aaaaaa", "g@bbbbbb"]
    assert len(results_of(records, instances=["g"]).runs) == 2
    assert list(results_of(records, instances=["g#bbbbbb"]).runs["size"]) == [6]
    assert results.flagged.empty


def test_configurations_of_one_solver_are_named_after_what_differs():
    records = [run("a", "g", parameters={"rho": rho, "depth": 3}) for rho in (0.1, 0.2)]
    records += [run("b", "g", threads=threads) for threads in (1, 4)]
    expected = ["a [rho=0.1]", "a [rho=0.2]", "b [threads=1]", "b [threads=4]"]
    assert results_of(records).solvers == expected
    assert results_of(records, solvers=["a"]).solvers == expected[:2]


@pytest.mark.parametrize(
    ("fields", "warning"),
    [
        ({"machine": {"host": "two", "cpu": "Other CPU"}}, "2 different machines"),
        ({"build": {"version": "2", "fingerprint": "f0", "isa": "baseline"}}, "2 different builds"),
        ({"min_size": 3}, "different minimum sizes"),
    ],
)
def test_unlike_conditions_draw_a_warning(fields, warning):
    (caveat,) = caveats(results_of([run("a", "g"), run("b", "g", **fields)]))
    assert warning in caveat


def test_an_external_program_is_not_another_build():
    build = {"version": "", "fingerprint": "its own", "isa": ""}
    assert caveats(results_of([run("a", "g"), run("b", "g", external=True, build=build)])) == []


def test_only_two_builds_of_one_solver_draw_a_warning():
    build = {"version": "1", "fingerprint": "f1", "isa": "baseline"}
    assert caveats(results_of([run("a", "g"), run("b", "g", build=build)])) == []
    (caveat,) = caveats(results_of([run("a", "g"), run("a", "h", build=build)]))
    assert caveat.endswith("different builds of it: a")


def test_records_without_a_description_get_the_registrys():
    records = [run(s.name, "g", exact=s.exact) for s in all_solvers() if s.problem == "kplex"]
    results = results_of(records)
    assert [results.index[name] for name in results.solvers] == [
        solver.description for solver in all_solvers() if solver.problem == "kplex"
    ]
    for spelling, name in (("pub-kplex", "kplex"), ("k-plex2", "kplex2"), ("ICCH", "root-icch")):
        assert results_of(records, solvers=[spelling]).solvers == [name]


def test_a_name_of_the_form_bound_host_joins_that_host():
    index = results_of([run(name, "g") for name in ("toy-kplexs", "kplex-basic")]).index
    assert (index["toy-kplexs"].host, index["toy-kplexs"].bound) == ("kplexs", "toy")
    assert index["kplex-basic"].host == ""


def test_tables_need_no_matplotlib():
    code = (
        "import sys, kplexbench.cli.table, kplexbench.cli.compare, kplexbench.analysis.report;"
        "print([m for m in sys.modules if m.startswith('matplotlib')])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
