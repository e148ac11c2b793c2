"""Servers that cut transfers, hang, ask for patience or change their files, and a lab's cache."""

import gzip
import hashlib
import os
import random
import socket
import tarfile
import tempfile
import threading
import time
import traceback
from email.utils import formatdate
from pathlib import Path

import pytest

from kplexbench.catalog.download import hosts
from kplexbench.catalog.download.fetching import make_local
from kplexbench.catalog.download.sources import public_sources
from kplexbench.catalog.entries import all_entries
from kplexbench.catalog.resolve import resolve_instances
from tests.support.commands import kplexbench
from tests.support.downloads import PATH, PAW, failure_of, fetch_paw, files_in, tarball

# The same length as PAW, and a splice of the two has four edges too.
STAR = b"p edge 4 4\ne 1 4\ne 2 4\ne 1 3\ne 3 4\n"
VERSIONS = [{"ETag": '"1"'}, {"Last_Modified": "Mon, 01 Jan 2024 00:00:00 GMT"}]


def ranged(content, starts, most=None, heeds_if_range=True, **version):
    """A reply that honours ranges, notes where it starts, and is cut after `most` bytes."""

    def reply(handler):
        start = int(handler.headers.get("Range", "bytes=0-")[6:-1])
        if heeds_if_range and handler.headers["If-Range"] not in (None, *version.values()):
            start = 0
        starts.append(start)
        if start >= len(content):
            return handler.send_error(416)
        span = {"Content_Range": f"bytes {start}-{len(content) - 1}/{len(content)}"}
        headers = version | {"Content_Length": len(content) - start} | (span if start else {})
        return handler.answer(206 if start else 200, content[start:][:most], **headers)

    return reply


@pytest.fixture
def waits(monkeypatch):
    """The pauses of more than half a second, which are not waited for."""
    noted, sleep = [], time.sleep
    monkeypatch.setattr(time, "sleep", lambda s: noted.append(round(s)) if s > 0.5 else sleep(s))
    return noted


@pytest.fixture
def silent_host(monkeypatch):
    """Its URL, and a function that counts the connections since it was last called."""
    monkeypatch.setattr(hosts, "TIMEOUT", (5, 0.5))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)

        def connections():
            try:
                listener.accept()[0].close()
            except BlockingIOError:
                return 0
            return 1 + connections()

        yield f"http://127.0.0.1:{listener.getsockname()[1]}", connections


@pytest.mark.parametrize("version", VERSIONS)
def test_a_transfer_that_is_cut_again_and_again_resumes(catalog, server, version):
    starts = []
    catalog.add("paw", server.serve("/paw", ranged(PAW, starts, most=6, **version)))
    fetch_paw()
    assert starts == [0, 6, 12, 18, 24, 30]


def test_a_later_command_resumes(catalog, server, cache):
    starts = []
    cut, whole = (ranged(PAW, starts, most, ETag='"1"') for most in (20, None))
    catalog.add("paw", server.serve("/paw", cut, 503, 503, 503, whole))
    assert "the next try resumes" in failure_of("paw")
    fetch_paw()
    assert (starts, files_in(cache / "downloads")) == ([0, 20], [])


def test_the_start_of_a_download_goes_once_another_source_has_the_graph(catalog, server, cache):
    cut = ranged(PAW, [], 20, ETag='"1"')
    catalog.add("paw", server.serve("/cut", cut, 503), server.serve("/paw", PAW))
    fetch_paw()
    assert not files_in(cache / "downloads")


@pytest.mark.parametrize(
    ("before", "after", "old"),
    [
        ({"ETag": '"1"'}, {"ETag": '"2"'}, STAR),
        ({"ETag": '"1"'}, {"ETag": '"2"', "heeds_if_range": False}, STAR),
        (VERSIONS[1], {"Last_Modified": formatdate(usegmt=True), "heeds_if_range": False}, STAR),
        ({"ETag": 'W/"1"'}, {"ETag": 'W/"1"'}, STAR),
        ({}, {}, STAR),
        ({"ETag": '"1"'}, {"ETag": '"1"'}, STAR + b"c longer\n"),
    ],
    ids=["tag", "If-Range ignored", "date", "weak tag", "no version", "only the length"],
)
def test_a_file_that_changed_is_not_spliced(catalog, server, before, after, old):
    replies = ranged(old, [], 22, **before), ranged(PAW, [], **after)
    catalog.add("paw", server.serve("/paw", *replies))
    fetch_paw()


def test_a_file_that_shrank_is_fetched_anew(catalog, server):
    replies = ranged(b"c\n" * 99, [], 90, ETag='"1"'), ranged(PAW, [], None, False, ETag='"2"')
    catalog.add("paw", server.serve("/paw", *replies))
    fetch_paw()


@pytest.mark.parametrize("check", ["hash", "checksum"])
def test_without_a_version_a_hash_or_a_checksum_notices_the_change(catalog, server, check):
    old, new = (text if check == "hash" else gzip.compress(text, 0) for text in (STAR, PAW))
    starts, cut, name = [], len(old) - 14, "/paw" if check == "hash" else "/paw.gz"
    url = server.serve(name, ranged(old, starts, cut), ranged(new, starts))
    digest = f"sha256:{hashlib.sha256(new).hexdigest()}" if check == "hash" else ""
    catalog.add("paw", {"url": url, "hash": digest})
    fetch_paw()
    assert starts == [0, cut, 0]


def test_a_file_that_the_server_compresses_on_the_way_is_whole(catalog, server):
    def encoded(handler):
        handler.answer(200, gzip.compress(PAW), Content_Encoding="gzip")

    digest = f"sha256:{hashlib.sha256(PAW).hexdigest()}"
    catalog.add("paw", {"url": server.serve("/paw", encoded), "hash": digest})
    fetch_paw()


def busy(pause):
    return lambda handler: handler.answer(
        429, b"", Retry_After=pause() if callable(pause) else pause
    )


@pytest.mark.parametrize("pause", ["40", lambda: formatdate(time.time() + 40, usegmt=True)])
def test_retry_after_is_honoured(catalog, server, waits, pause):
    catalog.add("paw", server.serve("/paw", busy(pause), PAW))
    fetch_paw()
    assert [35 <= wait <= 40 for wait in waits] == [True]


@pytest.mark.parametrize("pause", ["soon", "-5", "", "²"])
def test_a_senseless_retry_after_is_ignored(catalog, server, waits, pause):
    catalog.add("paw", server.serve("/paw", busy(pause), PAW))
    fetch_paw()
    assert not waits


def test_a_host_that_asks_for_too_long_a_pause_is_left_in_peace(catalog, server, waits):
    for name in "ab":
        catalog.add(name, server.serve(f"/{name}", busy("3600")))
    assert kplexbench("fetch", "snap", status=1).stderr.count("a pause of 60.0 min") == 2
    assert (server.requests.total(), waits) == (1, [])


def test_a_host_that_fails_for_every_file_is_given_up(catalog, server):
    for name in "abcde":
        catalog.add(name, server.serve(f"/{name}", 503))
    kplexbench("fetch", "snap", status=1)
    assert server.requests == {"/a": 3, "/b": 3, "/c": 3}


def test_a_silent_host_is_waited_for_once_and_a_later_command_asks_it_last(
    catalog, server, silent_host
):
    url, connections = silent_host
    for name in ("a", "b", "c", "paw"):
        catalog.add(name, f"{url}/{name}", server.serve(f"/{name}", PAW))
    kplexbench("fetch", "a,b,c")
    assert connections() == 2
    fetch_paw()
    assert connections() == 0


def test_check_waits_for_a_silent_host_once(catalog, silent_host):
    url, connections = silent_host
    for number in range(20):
        catalog.add(f"g{number}", f"{url}/{number}")
    assert kplexbench("fetch", "--check", "snap", status=1).stdout.count("did not answer") == 20
    assert connections() <= 8


def test_one_file_that_hangs_does_not_condemn_its_host(catalog, server, silent_host):
    over = threading.Event()
    catalog.add("first", server.serve("/first", PAW))
    catalog.add("hung", server.serve("/hung", lambda _: over.wait()))
    catalog.add("paw", server.serve("/paw", PAW))
    paths = make_local(resolve_instances(["first", "hung", "paw"])).paths
    over.set()
    assert [instance.name for instance in paths] == ["first", "paw"]


@pytest.mark.parametrize(
    "target", ["closed", "silent", "tls", "/lost", "ftp://127.0.0.1/", "http://["]
)
def test_a_bad_redirect_does_not_condemn_its_host(catalog, server, silent_host, target):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        places = {
            "closed": f"http://127.0.0.1:{closed.getsockname()[1]}/",
            "silent": silent_host[0],
            "tls": server.url.replace("http", "https"),
        }
        place = places.get(target, target)
        for name in ("lost", "lost2", "lost3"):
            catalog.add(
                name, server.serve(f"/{name}", lambda h: h.answer(302, b"", Location=place))
            )
        catalog.add("paw", server.serve("/paw", PAW))
        paths, failures = make_local(resolve_instances(["lost", "lost2", "lost3", "paw"]))
    assert ([instance.name for instance in paths], len(failures)) == (["paw"], 3)


@pytest.fixture
def bulky(catalog, server):
    """The source of a member of an archive that, says the catalog, also holds a huge graph."""
    members = {f"all/g{number}": PAW for number in range(4)} | {"all/short": PATH}
    url = server.serve("/all.tar.gz", tarball(members))
    catalog.add("huge", {"url": url, "member": "huge"}, edges=549_000_000)
    return lambda member: {"url": url, "member": member}


def test_a_small_mirror_comes_before_a_bulky_archive(catalog, server, bulky):
    catalog.add("paw", server.url + "/dead", bulky("g0"), server.serve("/mirror", PAW))
    fetch_paw()
    assert list(server.requests) == ["/dead", "/mirror"]


def test_no_graph_of_the_real_catalog_tries_the_bulky_archive_first():
    bulk = [[source.is_bulky for source in public_sources(entry)] for entry in all_entries()]
    assert sum(map(any, bulk)) == sum(flags[-1] for flags in bulk if len(flags) > 1) == 139


def test_a_bulky_archive_is_announced_and_read_once(catalog, server, bulky, cache, monkeypatch):
    walks, walk = [], tarfile.TarFile.__iter__
    monkeypatch.setattr(tarfile.TarFile, "__iter__", lambda tar: walks.append(1) or walk(tar))
    for name in ("g2", "g0", "short", "g1", "g3"):
        catalog.add(name, f"{server.url}/dead/{name}", bulky(name))
    result = kplexbench("fetch", "g2,g0,short,g1", status=1)
    assert [Path(line).name for line in result.stdout.split()] == [f"g{n}.clq.gz" for n in "201"]
    assert result.stderr.count(f"K from {server.url}/all.tar.gz, which holds 549,000,020") == 1
    assert (len(walks), "3 edges, not 4" in result.stderr) == (1, True)
    assert files_in(cache / "downloads") == ["all.tar.gz"]

    assert "no member 'huge'" in kplexbench("fetch", "g3,huge,short", status=1).stderr
    assert server.requests["/all.tar.gz"] == 1


@pytest.mark.parametrize("place", [0.3, 0.6, 0.9999])
def test_a_damaged_bulky_archive_is_fetched_again(catalog, server, bulky, cache, place):
    archive = tarball({"g0": PAW, "paw": PAW, "noise": random.Random(1).randbytes(50_000)})
    server.serve("/all.tar.gz", archive)
    catalog.add("g0", bulky("g0"))
    catalog.add("paw", bulky("paw"))
    kplexbench("fetch", "g0")
    [kept], damaged = cache.glob("downloads/*/all.tar.gz"), bytearray(archive)
    damaged[int(place * len(archive))] ^= 1
    kept.write_bytes(damaged)
    kplexbench("fetch", "paw")
    assert server.requests.total() == 2


def as_user(user, action):
    """In a process of that user, who is in the lab's group and keeps new files private."""
    if (child := os.fork()) == 0:
        try:
            os.setgroups([60_000])
            os.setgid(user)
            os.setuid(user)
            os.umask(0o077)
            action()
            os._exit(0)
        except BaseException:
            traceback.print_exc()
        os._exit(1)
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.skipif(os.getuid() != 0, reason="only root can become two users")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_two_users_share_a_cache_and_its_downloads(catalog, server, monkeypatch):
    starts, archive = [], tarball({"paw": PAW, "path": PATH})
    cut, whole = (ranged(archive, starts, most, ETag='"1"') for most in (50, None))
    url = server.serve("/all.tar.gz", whole, cut, 503, 503, 503, whole)
    catalog.add("paw", {"url": url, "member": "paw"})
    catalog.add("path", {"url": url, "member": "path"}, edges=3)
    fetch_paw()  # loads the modules and tables, which other users may be unable to read
    with tempfile.TemporaryDirectory(dir="/tmp") as shared:
        os.chown(shared, 0, 60_000)
        Path(shared).chmod(0o2770)
        monkeypatch.setenv("KPLEXBENCH_CACHE", shared)
        monkeypatch.chdir(shared)
        as_user(60_001, lambda: failure_of("paw"))
        as_user(60_002, fetch_paw)
        as_user(60_001, lambda: (fetch_paw(), make_local(resolve_instances(["path"]))))
        assert Path(shared, "catalog/snap/path.clq.gz").exists()
    assert starts == [0, 0, 50]


def test_a_kept_archive_follows_the_umask(catalog, server, bulky, cache):
    catalog.add("g0", bulky("g0"))
    kplexbench("fetch", "g0")
    [kept] = cache.glob("downloads/*/all.tar.gz")
    (cache / "plain").touch()
    assert kept.stat().st_mode == (cache / "plain").stat().st_mode
