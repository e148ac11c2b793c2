import os
import resource
from concurrent.futures import ThreadPoolExecutor
from contextvars import Context

import numpy as np
import pytest
from click.testing import CliRunner

import kplexbench
from kplexbench.cli import cli
from kplexbench.errors import InputError
from kplexbench.graphs import cache
from kplexbench.graphs.cache import open_cached
from kplexbench.graphs.graph import Graph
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


@pytest.fixture
def every_file_is_large(monkeypatch):
    monkeypatch.setattr(cache, "_LARGE_FILE_BYTES", 1)


def entries(tmp_path):
    return sorted((tmp_path / "cache" / "parsed").glob("*.csr"))


def warnings_of(path):
    with pytest.warns(kplexbench.KplexbenchWarning) as caught:
        kplexbench.solve(path, 1)
    return [str(each.message) for each in caught]


def test_solve_leaves_no_copy_of_a_small_file(tmp_path):
    (tmp_path / "g.txt").write_text("1 2\n")
    assert kplexbench.solve(tmp_path / "g.txt", 1).size == 2
    assert entries(tmp_path) == []


def test_a_second_solve_parses_nothing_and_warns_alike(tmp_path, parses, every_file_is_large):
    path = tmp_path / "g.txt"
    path.write_text("4 5\n0 1\n0 2\n1 2\n2 3\n1 3\n")
    in_a_shell = warnings_of(path)
    assert (warnings_of(path), len(parses)) == (in_a_shell, 1)
    in_python = Context().run(warnings_of, path)
    assert (Context().run(warnings_of, path), len(parses)) == (in_python, 2)
    assert "--no-header" in in_a_shell[0]
    assert "header=False" in in_python[0]
    open_cached(path, silent=True)
    assert len(parses) == 2


def test_entries_of_deleted_files_do_not_pile_up(tmp_path, every_file_is_large):
    (tmp_path / "kept.txt").write_text("1 2\n")
    kplexbench.solve(tmp_path / "kept.txt", 1)
    for number in range(3):
        path = tmp_path / f"{number}.txt"
        path.write_text("1 2\n")
        kplexbench.solve(path, 1)
        path.unlink()
        assert len(entries(tmp_path)) == 2
    parsed = kplexbench.cache()["parsed"]
    assert parsed["files"] == 1
    assert parsed["freed"] > 0
    assert len(list((tmp_path / "cache" / "parsed").iterdir())) == 2  # the entry and its lock


def test_clearing_spares_downloads_and_whatever_a_link_leads_to(tmp_path):
    for name in ["cache/converted/dimacs/g.clq", "cache/catalog/set/g.clq", "mine/g.txt"]:
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text("1 2\n")
    (tmp_path / "cache/catalog/linked").symlink_to(tmp_path / "mine")
    open_cached(tmp_path / "mine/g.txt")

    shown = CliRunner().invoke(cli, ["cache", "--clear"])
    assert (shown.exit_code, "Freed" in shown.stderr) == (0, True)
    files = {name: part["files"] for name, part in kplexbench.cache().items() if part["files"]}
    assert files == {"catalog": 1}
    with pytest.raises(InputError, match="needs --clear"):
        kplexbench.cache(downloads=True)
    assert kplexbench.cache(clear=True, downloads=True)["catalog"]["files"] == 0
    assert (tmp_path / "mine/g.txt").exists()


def test_a_reopened_graph_is_in_memory_before_a_search_is_timed(tmp_path):
    path = tmp_path / "path.bin"
    ends = np.arange(3_000_000)
    write_graph(Graph.from_edges(len(ends), np.column_stack([ends[:-1], ends[1:]])), path, "bin")

    def faults_in_reading(graph):
        before = resource.getrusage(resource.RUSAGE_SELF)
        graph.offsets.max(), graph.neighbours.max()
        after = resource.getrusage(resource.RUSAGE_SELF)
        return after.ru_minflt + after.ru_majflt - before.ru_minflt - before.ru_majflt

    faults_in_reading(open_cached(path))
    assert faults_in_reading(open_cached(path)) < 5
