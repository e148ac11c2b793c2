"""The four hosts. What they owe like any solver is in test_conformance.py."""

import importlib.util
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from kplexbench._core.job import Job
from kplexbench.catalog.generators import generate, graph_of_matrix
from kplexbench.errors import InputError
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.reading import read_graph
from kplexbench.solvers.builtin.hosts import HOST_BOUNDS
from kplexbench.solvers.registry import find_solver, with_bound
from kplexbench.solvers.spec import in_core
from tests.support.graphs import graph_of, random_graph
from tests.support.reference import needs_reference, reference_graph_path
from tests.support.solving import execute

pytestmark = pytest.mark.core

ROOT = Path(__file__).parents[2]
HOSTS = ("maplex", "mkp", "kplexs", "kplex")
each_host = pytest.mark.parametrize("host", HOSTS)


def solve(name, graph, k, **limits):
    return execute(graph, find_solver(name), k, **limits)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("gcb-maplex", "maplex"),
        ("pub-kplexs", "kplexs"),
        ("PUB-KPLEX", "kplex"),
        ("mkp", "disemkp"),
        ("DisePUB-MKP", "disepub-mkp"),
        ("Dise-kPlexS", "disepub-kplexs"),
        ("RelaxPUB-KPLEX", "relaxpub-kplex"),
    ],
)
def test_spellings_lead_to_one_solver(spelling, name):
    assert find_solver(spelling).name == name


@each_host
def test_any_host_takes_any_bound(host):
    for bound in HOST_BOUNDS:
        expected = find_solver(f"{bound.name}-{host}")
        assert with_bound(find_solver(host), bound.title) == expected
        assert with_bound(find_solver(f"tisub-{host}"), bound.name) == expected


def test_crossing_keeps_parameters_and_spares_other_solvers():
    basic = find_solver("kplex").configured({"higher_order": False})
    assert with_bound(basic, "relaxpub").values() == {"higher_order": False}
    for name in ("kplex21", "kplext", "kdclub"):
        assert with_bound(find_solver(name), "relaxpub") is find_solver(name)


@pytest.mark.parametrize(("name", "hint"), [("relaxpib", "relaxpub"), ("icch", "no host can use")])
def test_an_unknown_or_unsuitable_bound_is_refused(name, hint):
    with pytest.raises(InputError, match=hint):
        with_bound(find_solver("kplex"), name)


@each_host
def test_relaxpub_searches_a_smaller_tree_and_percent_counts_colour_classes(host):
    graph = random_graph(60, 0.7, seed=1)
    gcb, pub, relaxpub = (solve(f"{name}-{host}", graph, 2) for name in ("gcb", "pub", "relaxpub"))
    assert 3 * relaxpub.nodes < (gcb if host == "maplex" else pub).nodes
    assert 0 == pub.stats["percent"] < relaxpub.stats["percent"] < gcb.stats["percent"] == 100


def co_pruned(graph, k, threshold):
    left = nx.Graph((u, v) for u in range(graph.vertex_count) for v in graph.neighbours_of(u))
    while True:
        edges = left.number_of_edges()
        left = nx.k_core(nx.k_truss(left, threshold + 3 - 2 * k), threshold + 1 - k)
        if left.number_of_edges() == edges:
            return (len(left), edges) if len(left) > threshold else (0, 0)


def with_hubs(graph, hubs):
    """Hubs make the lists so uneven that co-pruning searches them instead of scanning them."""
    n = graph.vertex_count
    spokes = [(n + hub, v) for hub in range(hubs) for v in range(hub, n, hub + 1)]
    edges = np.c_[np.repeat(np.arange(n), np.diff(graph.offsets)), graph.neighbours]
    return Graph.from_edges(n + hubs, [*edges, *spokes])


@pytest.mark.parametrize("host", ["mkp", "kplex"])
def test_the_reduced_graph_is_the_fixed_point_of_core_and_truss(host):
    graphs = [random_graph(90, density, 3) for density in (0.15, 0.25, 0.6)]
    graphs += [generate("power-law 400 12 1"), with_hubs(random_graph(400, 0.03, 1), 3)]
    partial = 0
    for graph in graphs:
        for k in (1, 2):
            for floor in (2 * k, 2 * k + 2):
                stats = solve(f"relaxpub-{host}", graph, k, min_size=floor + 1).stats
                size = stats["reduced_vertices"], stats["reduced_edges"]
                assert size == co_pruned(graph, k, max(floor, stats["start_size"]))
                partial += 0 < size[1] < graph.edge_count
    assert partial >= 5


@pytest.mark.parametrize("host", ["maplex", "mkp"])  # the others add forced vertices in a loop
def test_a_search_thousands_of_levels_deep_needs_only_quadratic_memory(host):
    core, n = random_graph(24, 0.5, seed=5), 2100
    matrix = ~np.eye(n, dtype=bool)
    matrix[:24, :24] = False
    matrix[np.repeat(np.arange(24), np.diff(core.offsets)), core.neighbours] = True
    expected = solve("kplex21", core, 2)
    assert expected.stats["start_size"] < expected.size  # so the search must reach full depth
    record = solve(f"pub-{host}", graph_of_matrix(matrix), 2, memory=300 << 20)
    assert record.nodes > 2000
    assert (record.status, record.size) == ("optimal", expected.size + n - 24)


@each_host
def test_a_large_sparse_graph_is_reduced_before_it_costs_a_matrix(host):
    n = 100_000
    ring = [(v, (v + 1) % n) for v in range(n)]
    block = [(u, v) for u in range(8) for v in range(u) if (u, v) != (7, 0)]
    record = solve(f"relaxpub-{host}", Graph.from_edges(n, ring + block), 2, memory=32 << 20)
    assert (record.status, record.vertices) == ("optimal", list(range(8)))


def test_the_gap_is_reported_below_two_hops_too():
    record = solve("kplex", graph_of(9, "0-8 1-5 1-6 3-6 6-7"), 5)
    assert (record.size, record.stats["degeneracy"], record.stats["gap"]) == (6, 1, 0)
    assert "gap" not in solve("kplex", graph_of(9, "0-8"), 5, min_size="paper").stats


@pytest.fixture(scope="module")
def slashdot():
    return read_graph(reference_graph_path("soc-slashdot"))


@needs_reference
@pytest.mark.parametrize(
    ("k", "size", "gap", "factor", "tolerance"),
    [
        (2, 31, 24, 1.34, 0.05),
        (5, 40, 18, 1.88, 0.05),
        (10, 51, 12, 1.39, 0.05),
        (15, 59, 9, 2.66, 0.05),
        (20, 68, 5, 4.12, 0.35),
    ],
)
def test_kplex_gives_the_figures_of_wang_et_al(slashdot, k, size, gap, factor, tolerance):
    record = solve("kplex", slashdot, k)
    assert (record.status, record.size, record.stats["gap"]) == ("optimal", size, gap)
    assert record.stats["branching_factor"] == pytest.approx(factor, rel=tolerance)


@needs_reference
def test_without_higher_order_reductions_kplex_searches_more(slashdot):
    full = solve("kplex", slashdot, 5)
    basic = execute(slashdot, find_solver("kplex").configured({"higher_order": False}), 5)
    assert basic.size == full.size
    assert basic.nodes > 3 * full.nodes
    assert basic.stats["reduced_edges"] > 2 * full.stats["reduced_edges"]


@needs_reference
@pytest.mark.parametrize(
    ("name", "nodes", "percent"),
    [
        ("relaxpub-maplex", 160_700, 74.2),
        ("relaxpub-mkp", 24_500, 76.9),
        ("relaxpub-kplexs", 9_500, 72.3),
        ("relaxpub-kplex", 9_600, 82.4),
        ("disemkp", 784_700, 0),
        ("kplexs", 29_900, 0),
        ("kplex", 13_100, 0),
    ],
)
def test_trees_and_percent_are_close_to_those_of_zheng_et_al(slashdot, name, nodes, percent):
    record = solve(name, slashdot, 3)
    assert record.size == 34
    assert nodes / 1.6 < record.nodes < nodes * 1.6
    assert record.stats["percent"] == pytest.approx(percent, abs=2)


def compiled_example(folder):
    """The bound of docs/built-in-solvers.md, built outside the package."""
    page = (ROOT / "docs/built-in-solvers.md").read_text(encoding="utf-8")
    (folder / "pubfirst.pyx").write_text(re.findall(r"```cython\n(.*?)```", page, re.DOTALL)[0])
    script = (
        "from Cython.Build import cythonize; from setuptools import Extension, setup;"
        "setup(ext_modules=cythonize(Extension('pubfirst', ['pubfirst.pyx'], "
        f"include_dirs=[{str(ROOT / 'cython_ext/base')!r}], extra_compile_args=['-O0', '-g0']), "
        f"include_path=[{str(ROOT)!r}], compiler_directives={{'cdivision': True}}))"
    )
    subprocess.run([sys.executable, "-c", script, "build_ext", "-i"], cwd=folder, check=True)
    spec = importlib.util.spec_from_file_location("pubfirst", next(folder.glob("pubfirst*.so")))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.BOUNDS["pubfirst"]


def test_the_manuals_new_bound_runs_in_every_host_without_rebuilding_them(tmp_path):
    bound, graph = compiled_example(tmp_path), random_graph(50, 0.6, seed=2)
    size = solve("kplex", graph, 2).size
    assert size <= in_core("bounds", "evaluate")(Job(graph, 2), bound, []) < 50
    for host in HOSTS:
        job = Job(graph, 2)
        stats = in_core("hosts", host)(job, bound, **find_solver(host).values())
        assert job.size == size
        assert 0 < stats["percent"] < 100
