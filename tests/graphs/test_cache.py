import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from kplexbench.errors import InputError
from kplexbench.graphs import cache
from kplexbench.graphs.cache import open_cached
from kplexbench.graphs.io import reading
from kplexbench.graphs.io.options import ReadOptions
from kplexbench.graphs.io.writing import write_graph
from tests.support.files import labelled_edges, read, save
from tests.support.graphs import graph_of

pytestmark = pytest.mark.core


@pytest.fixture(autouse=True)
def parses(tmp_path, monkeypatch):
    """The files parsed so far, with a cache that starts empty."""
    monkeypatch.setenv("KPLEXBENCH_CACHE", str(tmp_path / "cache"))
    parsed, read_graph = [], reading.read_graph

    def counting(path, options):
        parsed.append(path)
        return read_graph(path, options)

    monkeypatch.setattr(reading, "read_graph", counting)
    return parsed


@pytest.mark.parametrize(
    "content", ["p edge 0 0", "1 2 / 2 2", "10 20 7 / 20 900 7", "é b / b c", f"1 {2**80} / 1 2"]
)
def test_a_graph_is_parsed_once_and_reopens_the_same(tmp_path, parses, content):
    plain = read(tmp_path, content)
    for _ in range(2):
        graph = open_cached(tmp_path / "graph")
        assert list(graph.labels) == list(plain.labels)
        assert labelled_edges(graph) == labelled_edges(plain)
        assert (graph.name, graph.origin) == (plain.name, plain.origin)
        assert vars(graph)["content_hash"] == plain.content_hash
        assert not graph.offsets.flags.writeable
    assert len(parses) == 1


def test_workers_that_start_together_parse_once(tmp_path, parses):
    with ThreadPoolExecutor(4) as pool:
        graphs = list(pool.map(open_cached, [save(tmp_path, "1 2 / 2 3")] * 4))
    assert ([graph.edge_count for graph in graphs], len(parses)) == ([2] * 4, 1)


def test_an_edit_shows_even_if_it_keeps_the_size_and_time(tmp_path):
    path = save(tmp_path, "1 2 / 2 3")
    before, old = path.stat(), open_cached(path)
    save(tmp_path, "1 2 / 1 3")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert labelled_edges(open_cached(path)) == {(1, 2), (1, 3)}
    assert labelled_edges(old) == {(1, 2), (2, 3)}
    assert len(list(tmp_path.rglob("*.csr"))) == 1


def test_both_files_of_a_binary_pair_are_watched(tmp_path):
    write_graph(graph_of(4, "0-1 2-3"), tmp_path / "one", "bin-pair")
    write_graph(graph_of(4, "0-2 1-3"), tmp_path / "other", "bin-pair")
    open_cached(tmp_path / "one")
    (tmp_path / "one/b_adj.bin").write_bytes((tmp_path / "other/b_adj.bin").read_bytes())
    assert labelled_edges(open_cached(tmp_path / "one")) == {(0, 2), (1, 3)}


def test_options_and_limits_hold_for_a_cached_graph(tmp_path):
    path = save(tmp_path, "3 2 / 0 1 / 1 2")
    assert open_cached(path, ReadOptions(header=True)).edge_count == 2
    assert open_cached(path, ReadOptions(header=False)).edge_count == 3
    with pytest.raises(InputError, match="exceed the limit"):
        open_cached(path, ReadOptions(header=False, max_edges=2))


@pytest.mark.parametrize("always_checked", [0, 10**6])
@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-4],
        lambda data: data[:-4] + b"\xff" * 4,
        lambda data: data.replace(b'"range": [1', b'"range": [0'),
        lambda data: bytes(len(data)),
    ],
)
def test_a_damaged_entry_is_rebuilt(tmp_path, monkeypatch, parses, damage, always_checked):
    monkeypatch.setattr(cache, "_ALWAYS_CHECKED_BYTES", always_checked)
    path = save(tmp_path, "1 2 / 2 3")
    open_cached(path)
    [entry] = tmp_path.rglob("*.csr")
    entry.write_bytes(damage(entry.read_bytes()))
    for _ in range(2):
        assert labelled_edges(open_cached(path)) == {(1, 2), (2, 3)}
    assert len(parses) == 2


def test_verifying_finds_damage_that_left_no_trace(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_ALWAYS_CHECKED_BYTES", 0)
    path = save(tmp_path, "1 2 / 2 3")
    open_cached(path)
    [entry] = tmp_path.rglob("*.csr")
    sealed = entry.stat().st_mtime
    entry.write_bytes(entry.read_bytes()[:-4] + bytes(4))
    os.utime(entry, (sealed, sealed))
    assert open_cached(path, verify=True).neighbours.tolist() == [1, 0, 2, 1]


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    save(tmp_path, "not a directory", "cache")
    assert open_cached(save(tmp_path, "1 2 / 2 3")).edge_count == 2
