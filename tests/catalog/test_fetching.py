import bz2
import gzip
import hashlib
import io
import socket
import subprocess
import sys
import time

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from kplexbench.catalog.download import unpacking
from kplexbench.catalog.download.fetching import make_local
from kplexbench.catalog.download.installing import read_receipt
from kplexbench.catalog.entries import find_entry
from kplexbench.catalog.resolve import load_graph, resolve_instances
from kplexbench.graphs.io.reading import read_graph
from tests.support.commands import kplexbench
from tests.support.downloads import (
    PATH,
    PAW,
    PAW_HASH,
    cut_short,
    failure_of,
    fetch_paw,
    files_in,
    tarball,
)
from tests.support.files import zipped
from tests.support.reference import REFERENCE, needs_reference, reference_graph_path


def test_a_graph_is_downloaded_once_and_its_content_hash_is_recorded(catalog, server, cache):
    url = server.serve("/paw.clq.bz2", bz2.compress(PAW))
    catalog.add("paw", url)
    assert not resolve_instances(["paw"])[0].is_here
    assert fetch_paw() == fetch_paw() == cache / "catalog/snap/paw.clq.gz"
    assert resolve_instances(["paw"])[0].is_here
    assert server.requests == {"/paw.clq.bz2": 1}
    assert read_receipt(find_entry("paw")) == {"origin": url, "hash": PAW_HASH}
    assert PAW_HASH in kplexbench("instances", "paw").stdout
    assert not files_in(cache / "downloads")


def test_naming_a_graph_fetches_it(catalog, server):
    catalog.add("paw", server.serve("/other-name.clq", PAW))
    graph = load_graph("PAW")
    assert (graph.name, graph.content_hash) == ("paw", PAW_HASH)


def without_a_length(handler):
    handler.send_response(200)
    handler.end_headers()
    handler.wfile.write(PAW)


@pytest.mark.parametrize("reply", [PAW, without_a_length], ids=["sized", "unsized"])
def test_a_terminal_shows_a_progress_bar(catalog, server, monkeypatch, reply):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    catalog.add("paw", server.serve("/paw.clq", reply))
    fetch_paw()
    assert "paw.clq:" in terminal.getvalue()


def test_redirects_are_followed(catalog, server):
    new = server.serve("/new", PAW)
    catalog.add("paw", server.serve("/old", lambda handler: handler.answer(301, b"", Location=new)))
    fetch_paw()


@pytest.mark.parametrize("fault", [503, 429, cut_short, lambda handler: None])
def test_a_passing_fault_is_retried(catalog, server, fault):
    catalog.add("paw", server.serve("/paw.clq", fault, fault, PAW))
    fetch_paw()


BAD_DOWNLOADS = {
    "HTTP 404": (404, 1),
    "HTTP 503": (503, 3),
    "cut short": (cut_short, 3),
    "a web page": (b"\n<!DOCTYPE html><title>Moved</title>", 1),
    "an empty file": (b"", 1),
    "3 edges, not 4": (PATH, 1),
    "zip data": (zipped({"paw.clq": PAW})[:-30], 1),
    "truncated": (gzip.compress(PAW)[:-12], 1),
    "line 3": (b"p edge 4 4\ne 1 2\ne 2\n", 1),
}


@pytest.mark.parametrize("cause", BAD_DOWNLOADS)
def test_a_bad_download_is_explained_and_leaves_nothing(catalog, server, cache, cause):
    reply, attempts = BAD_DOWNLOADS[cause]
    url = server.serve("/paw", reply)
    catalog.add("paw", url)
    [line] = [line for line in failure_of("paw").splitlines() if url in line]
    assert cause in line
    assert server.requests["/paw"] == attempts
    assert not files_in(cache / "catalog") + files_in(cache / "downloads")


def test_the_next_source_is_tried_after_each_kind_of_failure(catalog, server):
    replies = [*(reply for reply, _ in BAD_DOWNLOADS.values()), PAW]
    catalog.add("paw", *(server.serve(f"/{i}", reply) for i, reply in enumerate(replies)))
    fetch_paw()
    assert list(server.requests) == [f"/{i}" for i in range(len(replies))]


@pytest.mark.parametrize(
    "digest",
    [
        f"sha256:{hashlib.sha256(PAW).hexdigest()}",
        f"git:{hashlib.sha1(b'blob 35' + bytes(1) + PAW).hexdigest()}",
    ],
)
def test_a_known_hash_is_checked(catalog, server, digest):
    catalog.add("paw", {"url": server.serve("/paw", PAW + b"c altered\n", PAW), "hash": digest})
    assert f"not {digest.partition(':')[2]}" in failure_of("paw")
    fetch_paw()


def test_one_dead_link_does_not_stop_the_others(catalog, server, cache):
    catalog.add("lost", server.url + "/one", server.url + "/two")
    catalog.add("paw", server.serve("/paw", PAW))
    result = kplexbench("fetch", "snap", status=1)
    assert result.stdout == f"{cache}/catalog/snap/paw.clq.gz\n"
    for expected in (server.url + "/one", server.url + "/two", f"{cache}/catalog/snap", "1 of 2"):
        assert expected in result.stderr


def test_an_unreachable_server_is_waited_for_only_once(catalog, monkeypatch):
    waits = []
    monkeypatch.setattr(time, "sleep", waits.append)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for name in "abc":
            catalog.add(name, f"http://127.0.0.1:{closed.getsockname()[1]}/{name}")
        failures = make_local(resolve_instances(["snap"])).failures
    assert ["cannot connect" in failure for failure in failures.values()] == [True] * 3
    assert len(waits) == 2


def add_shared_archive(catalog, url):
    catalog.add("paw", {"url": url, "member": "paw"})
    catalog.add("path", {"url": url, "member": "path"}, edges=3)


def test_a_shared_archive_is_downloaded_once(catalog, server):
    archive = tarball({"./all/paw": PAW, "./all/path": PATH})
    add_shared_archive(catalog, server.serve("/all%20graphs.tar.gz", archive))
    kplexbench("fetch", "path")
    fetch_paw()
    assert server.requests.total() == 1


def test_a_corrupt_shared_archive_is_downloaded_again_only_by_a_later_command(catalog, server):
    archive = tarball({"paw": PAW, "path": PATH})
    add_shared_archive(catalog, server.serve("/all.tar.gz", archive[:-40], archive))
    kplexbench("fetch", "snap", status=1)
    assert server.requests.total() == 1
    kplexbench("fetch", "snap")
    assert server.requests.total() == 2


@pytest.mark.parametrize("pack", [zipped, tarball])
def test_only_the_wanted_member_is_written_whatever_its_path(catalog, server, tmp_path, pack):
    archive = pack({"../../../../paw.clq": PAW, f"{tmp_path}/stray.clq": PATH})
    catalog.add("paw", {"url": server.serve("/paw.archive", archive), "member": "paw.clq"})
    fetch_paw()
    assert [name for name in files_in(tmp_path) if ".clq" in name] == ["paw.clq.gz"]


def test_an_archive_of_one_graph_may_name_it_otherwise(catalog, server):
    archive = zipped({"paw.edges": b"1 2\n2 3\n1 3\n3 4\n", "readme.html": b"<html>"})
    catalog.add(
        "paw", {"url": server.serve("/paw.zip", archive), "member": "paw.mtx", "format": "mtx"}
    )
    fetch_paw()


def test_a_wrong_size_line_is_mended_if_the_edges_are_all_there(catalog, server):
    doubled = b"%MatrixMarket matrix coordinate pattern symmetric\n4 4 8\n2 1\n3 2\n3 1\n4 3\n"
    catalog.add("paw", {"url": server.serve("/paw.mtx", doubled[:-4], doubled), "format": "mtx"})
    assert "3 edges, not 4" in failure_of("paw")
    fetch_paw()


def test_an_endless_member_is_refused(catalog, server, cache, monkeypatch):
    monkeypatch.setenv("KPLEXBENCH_MAX_BYTES", "1M")
    catalog.add("paw", server.serve("/paw.gz", gzip.compress(PAW + b"c\n" * 2_000_000, 1)))
    assert "exceed the limit" in failure_of("paw")
    assert not files_in(cache / "catalog")


def matlab(edges, n):
    content, (rows, columns) = io.BytesIO(), np.array(edges).T
    upper = sparse.csc_array((np.ones(len(edges)), (rows, columns)), shape=(n, n))
    savemat(content, {"A": upper + upper.T})
    return content.getvalue()


CONVERTED = {
    "dimacs-complement": b"p edge 4 2\ne 1 4\ne 2 4\n",
    "nm-edges": b"4 4\n1 2\n2 3\n1 3\n3 4\n",
    "bin": np.array([4, 4, 8, 2, 2, 3, 1, 1, 2, 0, 2, 0, 1, 3, 2], "<i4").tobytes(),
    "pajek-above-1": b'*Vertices 4\n1 "a"\n*Edges\n1 2 2\n2 3 9\n1 3 2\n3 4 2\n1 4 1\n',
    "mtx-pattern": b"%%MatrixMarket matrix\n%\n3 4 6\n1 2 0\n2 1 5\n2 3 0\n1 3 2\n3 3 1\n3 4 .5\n",
    "matlab": matlab([(0, 1), (1, 2), (0, 2), (2, 3)], 4),
    "matlab-largest-component": matlab([(0, 3), (1, 2), (2, 4), (1, 4), (4, 5)], 6),
}


@pytest.mark.parametrize("format", CONVERTED)
def test_a_mirror_in_a_special_format_gives_the_same_graph(catalog, server, format):
    url = server.serve("/paw", b"? ? ?\n", CONVERTED[format])
    catalog.add("paw", {"url": url, "format": format})
    assert url in failure_of("paw")
    assert list(read_graph(fetch_paw()).labels) == [1, 2, 3, 4]


def test_a_suitesparse_archive_gives_its_matrix_and_not_its_coordinates(catalog, server):
    matrix = (
        b"%%MatrixMarket matrix coordinate pattern general\n4 4 6\n1 2\n2 1\n2 3\n1 3\n3 3\n3 4\n"
    )
    coordinates = b"%%MatrixMarket matrix array real general\n4 1\n1\n2\n3\n4\n"
    archive = tarball({"paw/paw_coord.mtx": coordinates, "paw/paw.mtx": matrix})
    url = server.serve("/MM/SNAP/paw.tar.gz", archive)
    catalog.add("paw", {"url": url, "member": "paw.mtx", "format": "mtx"})
    fetch_paw()


def test_a_matlab_file_is_not_downloaded_without_scipy(catalog, server, monkeypatch):
    monkeypatch.setattr(unpacking, "find_spec", lambda _: None)
    catalog.add("paw", {"url": server.serve("/paw.mat", CONVERTED["matlab"]), "format": "matlab"})
    assert "pip install scipy" in failure_of("paw")
    assert not server.requests


@needs_reference
def test_comp_geom_is_derived_from_the_real_archive(catalog, server):
    url = server.serve("/geom.zip", (REFERENCE / "formats/geom.zip").read_bytes())
    place = {"url": url, "member": "geom.net", "format": "pajek-above-2"}
    catalog.add("heavy", place, vertices=7343, edges=1976)
    expected = read_graph(reference_graph_path("COMP-GEOM-2"))
    assert load_graph("heavy").content_hash == expected.content_hash


def test_a_damaged_cached_graph_is_fetched_again(catalog, server):
    catalog.add("paw", server.serve("/paw", PAW))
    path = fetch_paw()
    path.write_bytes(path.read_bytes()[:-10])
    fetch_paw()
    assert server.requests["/paw"] == 2


@pytest.mark.parametrize(
    ("name", "content"),
    [("paw.txt", b"1 2\n2 3\n1 3\n3 4\n"), ("all.tgz", tarball({"paw": PAW}))],
    ids=["the graph", "its archive"],
)
def test_a_file_put_where_the_error_says_is_used(catalog, server, tmp_path, name, content):
    add_shared_archive(catalog, server.url + "/all.tgz")
    folder = tmp_path / failure_of("paw").rpartition(" in ")[2]
    (folder / name).write_bytes(content)
    server.requests.clear()
    fetch_paw()
    assert not server.requests
    assert (folder / name).read_bytes() == content


def test_local_directories_come_before_any_download(catalog, server, tmp_path, monkeypatch):
    catalog.add("paw", server.serve("/paw", PAW))
    for folder, content in (("impostor", PATH), ("lab/deep/down", PAW)):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "Paw.clq").write_bytes(content)
    monkeypatch.setenv("KPLEXBENCH_GRAPHS", f"{tmp_path}/impostor:{tmp_path}/lab")
    assert fetch_paw() == tmp_path / "lab/deep/down/Paw.clq"
    assert not server.requests


@pytest.mark.parametrize(
    ("path", "content"),
    [("/lab/snap/paw.clq.gz", gzip.compress(PAW)), ("/lab/P.zip", zipped({"paw.clq": PAW}))],
    ids=["a copy of a cache", "the public files"],
)
def test_the_labs_mirror_comes_before_the_public_servers(
    catalog, server, monkeypatch, path, content
):
    catalog.add("paw", {"url": server.url + "/public/P.zip", "member": "paw.clq"})
    server.serve(path, content)
    monkeypatch.setenv("KPLEXBENCH_MIRROR", server.url + "/lab/")
    fetch_paw()
    assert "/public/P.zip" not in server.requests


@pytest.mark.parametrize("variable", ["KPLEXBENCH_MIRROR", "KPLEXBENCH_GRAPHS"])
def test_a_bad_variable_is_bad_usage(catalog, server, monkeypatch, variable):
    catalog.add("paw", server.serve("/paw", PAW))
    monkeypatch.setenv(variable, "no/such/place")
    assert variable in kplexbench("fetch", "paw", status=2).stderr


def test_two_processes_may_fetch_at_once(catalog, server):
    def slowly(handler):
        time.sleep(0.5)
        handler.answer(200, tarball({"paw": PAW, "path": PATH}))

    add_shared_archive(catalog, server.serve("/all.tar.gz", slowly))
    script = (
        "import pathlib; from kplexbench import cli; from kplexbench.catalog import entries\n"
        f"entries.data_path = pathlib.Path({str(catalog.root)!r}).joinpath; cli.main()"
    )
    commands = [
        [sys.executable, "-c", script, "fetch", order] for order in ("paw,path", "path,paw")
    ]
    assert [process.wait() for process in [*map(subprocess.Popen, commands)]] == [0, 0]
    fetch_paw()
    assert server.requests.total() == 1


def test_check_probes_every_url_and_keeps_nothing(catalog, server, cache):
    catalog.add("paw", server.url + "/dead", server.serve("/paw", PAW))
    catalog.add("lost", server.serve("/parked", b"<html>For sale</html>"))
    assert kplexbench("fetch", "--check", "paw").stdout.splitlines() == [
        f"paw\t{server.url}/dead\tHTTP 404 Not Found",
        f"paw\t{server.url}/paw\tok",
    ]
    assert "None for: lost" in kplexbench("fetch", "--check", "snap", status=1).stderr
    assert not cache.exists()


def test_a_generated_graph_is_written_once_and_mended(cache):
    instances = resolve_instances(["hamming6-4"])
    [path] = make_local(instances).paths.values()
    written = path.stat().st_mtime_ns
    assert make_local(instances).paths[instances[0]].stat().st_mtime_ns == written
    path.write_bytes(b"damaged")
    assert read_graph(make_local(instances).paths[instances[0]]).edge_count == 704
