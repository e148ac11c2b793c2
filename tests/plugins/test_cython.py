"""Bounds in Cython, compiled for real."""

from pathlib import Path

import pytest

import kplexbench as kb
from kplexbench.resources import cache_dir
from tests.support.commands import kplexbench
from tests.support.graphs import random_graph

EXAMPLE = Path(__file__).parents[2] / "examples/relaxpub.pyx"
NUMBERS = """
import kplexbench as kb
from kplexbench.v1 cimport Class, Cover, Node, as_classes, as_number, gcb_class

cdef int affordable(const Node* node) except? -1 nogil:
    node.counters[0] += 1
    if node.parameters[0] < 0:
        with gil:
            raise KeyError("negative")
    return node.size + node.count + <int>node.parameters[0]

cdef void free_class(Cover* cover, Class* out) noexcept nogil:
    gcb_class(cover, out)
    out.cost = 0

cdef int crash(const Node* node) except? -1 nogil:
    return (<int*>NULL)[node.size] if node.count > 3 else 99

kb.register_bound("Count", problem="defective", parameters={"extra": 0}, counters=["calls"])(
    as_number(affordable)
)
kb.register_bound("Free")(as_classes(free_class, ranked=False))
kb.register_bound("Crash")(as_number(crash))
"""


def test_relaxpub_as_a_plug_in_gives_the_same_trees_and_is_compiled_once(lab):
    graph = random_graph(70, 0.6, 3)
    for host in ("maplex", "kplexs", "mkp", "kplex"):
        ours, theirs = (
            kb.solve(graph, 3, solver=f"{bound}-{host}", plugin=EXAMPLE)
            for bound in ("rebuilt", "relaxpub")
        )
        assert (ours.nodes, ours.vertices, ours.stats["looks"] > 0) == (
            theirs.nodes,
            theirs.vertices,
            True,
        )
    assert kb.check(bound="rebuilt", cases=50).passed
    binaries = {path: path.stat().st_mtime_ns for path in cache_dir().glob("plugins/*.so")}
    assert kb.run(solver="rebuilt-mkp", k=2, instances="hamming6-4").records[0].size == 6
    assert {path: path.stat().st_mtime_ns for path in cache_dir().glob("plugins/*.so")} == binaries


def test_a_number_has_parameters_counters_and_tracebacks_and_faults_are_caught(lab):
    plugin = lab.write("my bounds.pyx", NUMBERS)
    assert kb.bound("kite.edges", 0, "count", partial=[10], plugin=plugin, param={"extra": 1}) == 4
    assert kb.solve("hamming6-4", 2, solver="count-kdclub").stats["calls"] > 0
    with pytest.raises(kb.PluginError, match=r'(?s)bounds.pyx", line 9.*negative'):
        kb.bound("kite.edges", 0, "count", param={"extra": -1})
    outcomes = kb.check(bound="count,free,crash", cases=50).outcomes
    assert outcomes["bound count"] is None
    assert "a class costs from 1 to its size" in outcomes["bound free"].fault
    assert "killed by signal" in outcomes["bound crash"].fault


def test_a_file_that_does_not_compile_is_bad_input_with_its_line(lab):
    lab.write("bad.pyx", "import kplexbench\ncdef int f():\n    return absent\n")
    assert "bad.pyx:3:11" in kplexbench("solvers", "--plugin", "bad.pyx", status=2).stderr
