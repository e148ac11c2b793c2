"""Two small graphs to serve, and what fetching them gives."""

import gzip

from kplexbench.catalog.download.fetching import make_local
from kplexbench.catalog.resolve import resolve_instances
from kplexbench.graphs.io.reading import read_graph
from tests.support.files import tarred
from tests.support.graphs import graph_of

PAW = b"p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n"
PAW_HASH = graph_of(4, "0-1 1-2 0-2 2-3").content_hash
PATH = b"p edge 4 3\ne 1 2\ne 2 3\ne 3 4\n"


def tarball(members):
    return gzip.compress(tarred(members))


def cut_short(handler):
    handler.answer(200, PAW[:20], Content_Length=len(PAW))


def fetch_paw():
    paths, failures = make_local(resolve_instances(["paw"]))
    assert not failures
    [path] = paths.values()
    assert read_graph(path).content_hash == PAW_HASH
    return path


def failure_of(name):
    paths, failures = make_local(resolve_instances([name]))
    assert not paths
    [failure] = failures.values()
    return failure


def files_in(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())
