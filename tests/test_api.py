from concurrent.futures import ThreadPoolExecutor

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
