import math
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import kplexbench

PAW = [(10, 20), (20, 30), (10, 30), (30, 40)]


def solve(graph, k=1, **options):
    return kplexbench.solve(graph, k, **options)


def test_every_kind_of_graph_keeps_its_labels(tmp_path):
    path = tmp_path / "paw.txt"
    np.savetxt(path, PAW, fmt="%d")
    matrix = sparse.coo_array((np.ones(4), np.array(PAW).T), shape=(41, 41))
    for graph in (PAW, np.array(PAW), matrix, nx.Graph(PAW), path, str(path)):
        answer = solve(graph)
        assert (answer.status, answer.size, answer.vertices) == ("optimal", 3, [10, 20, 30])
    assert solve(nx.Graph([((0, 0), "b")])).vertices == [(0, 0), "b"]


def test_a_catalog_name_and_the_options_reach_the_solver():
    answer = solve("hamming6_4", np.int64(2), solver="nukplex", seed=5, parameters={"steps": 99})
    assert (answer.instance, answer.k, answer.seed) == ("hamming6-4", 2, 5)
    assert answer.parameters["steps"] == 99
    assert solve(PAW, 3, min_size="paper").status == "infeasible"
    assert solve("keller4", 2, memory="1K").status == "memout"
    assert solve("keller5", 2, cutoff=0.01).status == "timeout"


def test_the_problem_chooses_the_default_solver():
    assert [solve(PAW).solver, solve(PAW, problem="defective").solver] == ["bitplex", "bitdefect"]


def test_threads_may_solve_at_once():
    with ThreadPoolExecutor(4) as pool:
        sizes = [answer.size for answer in pool.map(solve, ["hamming6-4"] * 4, (1, 2, 3, 4))]
    assert sizes == [4, 6, 8, 10]


def test_what_reading_drops_is_a_warning(tmp_path):
    (tmp_path / "loop.clq").write_text("p edge 2 2\ne 1 1\ne 1 2\n")
    with pytest.warns(UserWarning, match="1 loop"):
        solve(tmp_path / "loop.clq")


@pytest.mark.parametrize(
    "options",
    [
        {"k": 0},
        {"k": 2.5},
        {"k": True},
        {"cutoff": "soon"},
        {"cutoff": -1},
        {"threads": 0},
        {"seed": None},
        {"problem": "clique"},
        {"problem": "defective", "solver": "kplex"},
        {"solver": "nope"},
        {"parameters": {"nope": 1}},
        {"memory": -5},
        {"graph": 42},
        {"graph": "no/such/file"},
    ],
    ids=str,
)
def test_a_bad_argument_is_an_input_error(options):
    with pytest.raises(kplexbench.InputError):
        solve(**{"graph": PAW} | options)


def test_a_value_means_the_same_as_on_the_command_line():
    answer = solve(PAW, "2", cutoff="30m", memory="500M", threads="1", min_size="paper")
    assert (answer.k, answer.cutoff, answer.threads, answer.min_size) == (2, 1800, 1, 3)
    assert solve(PAW, cutoff=timedelta(minutes=1)).cutoff == 60
    assert solve(PAW, cutoff=math.inf).cutoff is None
    chosen = solve(PAW, solver="nukplex", param={"round-steps": np.int64(5), "steps": "9"})
    assert (chosen.parameters["round_steps"], chosen.parameters["steps"]) == (5, 9)


def test_a_graph_is_loaded_once_with_every_reading_option(tmp_path):
    path = tmp_path / "log.txt"
    path.write_text("when;a;b\n1;x;y\n2;y;z\n3;x;z\n4;z;w\n")
    with pytest.warns(kplexbench.KplexbenchWarning, match="extra columns") as caught:
        graph = kplexbench.load_graph(path, columns=("a", 3), separator=";", max_edges="1K")
    assert caught[0].filename == __file__
    assert repr(graph) == "<Graph 'log': 4 vertices, 4 edges>"
    assert isinstance(graph, kplexbench.Graph)
    assert solve(graph).vertices == ["x", "y", "z"]
    assert kplexbench.info(graph)["degeneracy"] == 2


def test_a_remedy_names_the_python_argument_and_works(tmp_path):
    (tmp_path / "cut.clq").write_text("p edge 3 3\ne 1 2\n")
    with pytest.raises(kplexbench.InputError, match="ignore_counts=True reads it anyway"):
        kplexbench.load_graph(tmp_path / "cut.clq")
    with pytest.warns(UserWarning, match="3 edges declared"):
        assert kplexbench.load_graph(tmp_path / "cut.clq", ignore_counts=True).edge_count == 1


@pytest.mark.filterwarnings("ignore:2 and '2'")
def test_verify_takes_the_graphs_own_labels():
    assert kplexbench.verify(PAW, k=1, vertices=np.array([10, 20, 30])) is None
    assert "vertex 40 misses 3" in kplexbench.verify(PAW, 2, "10,20,30,40")
    assert kplexbench.verify(PAW, 2, {10, 20, 30, 40}, problem="defective") is None
    mixed = [(2, (0, 1)), ("2", "x")]
    assert kplexbench.verify(mixed, 1, [2, (0, 1)]) is None
    assert kplexbench.verify(mixed, 1, ["2", (0, 1)]) is not None


def test_one_bound_is_a_number_and_several_are_a_dictionary():
    assert kplexbench.bound(PAW, k=1, bound="relaxpub", partial=[40]) == 2
    assert kplexbench.bound(PAW, 1, ["pub", "GCB"]) == {"pub": 4, "gcb": 3}
    assert kplexbench.bound(PAW, 0, problem="defective") == {"club": 3, "kdbb": 4, "spectral": 3}


def test_convert_writes_what_reads_back(tmp_path):
    kplexbench.convert(PAW, tmp_path / "paw.clq.gz", complement=True, label_map=tmp_path / "m.csv")
    assert kplexbench.info(tmp_path / "paw.clq.gz")["edges"] == 2
    assert (tmp_path / "m.csv").read_text().splitlines()[:2] == ["new,original", "1,10"]


def test_a_record_is_readable_and_its_labels_stay_text():
    record = solve([("<b>", "a"), ("a", "c"), ("c", "<b>")])
    assert isinstance(record, kplexbench.Record)
    assert "status='optimal', size=3" in repr(record)
    assert "&lt;b&gt;, a, c" in record._repr_html_()


def test_the_catalog_is_listed_and_fetched():
    (solver,) = kplexbench.list_solvers("RelaxPUB-KPLEX")
    assert (solver["title"], solver["host"], solver["bound"]) == (
        "RelaxPUB-KPLEX",
        "kplex",
        "relaxpub",
    )
    assert "starter" in [each["name"] for each in kplexbench.list_instances()]
    assert kplexbench.list_instances("keller4")[0]["edges"] == 9435
    paths, failures = kplexbench.fetch("keller4")
    assert (kplexbench.info(paths[0])["edges"], failures) == (9435, [])
