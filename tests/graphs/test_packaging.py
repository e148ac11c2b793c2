"""Compression, archives and standard input."""

import bz2
import gzip
import io
import lzma
import sys

import pytest

from kplexbench.errors import InputError
from kplexbench.graphs.io.file_names import graph_name
from kplexbench.graphs.io.reading import read_graph
from tests.support.files import read, tarred, zipped

pytestmark = pytest.mark.core

PATH, TRIANGLE = b"1 2\n2 3\n", b"1 2\n2 3\n1 3\n"


PACKED = {
    (): TRIANGLE,
    ("gz",): gzip.compress(PATH) + gzip.compress(b"1 3\n"),
    ("bz2",): bz2.compress(TRIANGLE),
    ("xz",): lzma.compress(TRIANGLE),
    ("gz", "gz"): gzip.compress(gzip.compress(TRIANGLE)),
    ("zip",): zipped({"t.edges": TRIANGLE, "t.labels": b"1\n", "__MACOSX/._t.edges": b"\0"}),
    ("zip", "gz"): zipped({"t.gz": gzip.compress(TRIANGLE), "readme.html": b"<html>"}),
    ("tar",): tarred({"t/README.t": b"words", "t/meta.t": b"words", "t/out.t": TRIANGLE}),
    ("gz", "tar"): gzip.compress(tarred({"./t": TRIANGLE})),
    ("bz2", "tar"): bz2.compress(tarred({"t": TRIANGLE})),
}


class Pipe(io.BytesIO):
    def seekable(self):
        return False

    def seek(self, *_):
        raise io.UnsupportedOperation


@pytest.mark.parametrize("layers", PACKED, ids="+".join)
def test_packaging_is_recognised_by_content_from_a_file_or_a_pipe(tmp_path, monkeypatch, layers):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Pipe(PACKED[layers])))
    for graph in (read(tmp_path, PACKED[layers], "misleading.mtx.xz"), read_graph("-")):
        assert (graph.edge_count, graph.origin.packaging) == (3, list(layers))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_one_of_several_members_must_be_chosen(tmp_path, pack):
    archive = pack({"./set/path.txt": PATH, "./set/triangle.txt": TRIANGLE})
    with pytest.raises(InputError, match=r"--member. It has set/path.txt, set/triangle.txt"):
        read(tmp_path, archive)
    for member in ("./set/triangle.txt", "set/triangle.txt", "triangle.txt", "*/tri*"):
        graph = read(tmp_path, archive, member=member)
        assert (graph.name, graph.edge_count) == ("triangle", 3)
    with pytest.raises(InputError, match=r"Did you mean set/triangle\.txt"):
        read(tmp_path, archive, member="triangel.txt")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (zipped({"readme.html": b"<html>"}), {}, "holds no graph"),
        (zipped({"[Content_Types].xml": b"", "xl/workbook.xml": b""}), {}, "spreadsheet"),
        (zipped({"t.txt": b"1 2\n2"}), {}, r"graph \(t.txt\), line 2"),
        (zipped({"t.txt": TRIANGLE * 1000}), {"max_bytes": 5000}, "12,000 bytes exceed"),
        (gzip.compress(tarred({"t": TRIANGLE}))[:-8] + bytes(8), {}, "CRC check failed"),
        (tarred({"t": TRIANGLE * 100})[:1000], {}, "tar data"),
        (PATH, {"member": "t"}, "not a zip or tar archive"),
    ],
    ids=range(7),
)
def test_archives_without_a_sound_graph_are_refused(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, **options)


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("a/C125.9.clq.b.gz", "C125.9"),
        ("ERDOS971.NET", "ERDOS971"),
        ("out.zachary", "zachary"),
        ("bio-yeast", "bio-yeast"),
        ("CA-GrQc/b_degree.bin", "CA-GrQc"),
    ],
)
def test_a_graph_is_named_after_its_file(path, name):
    assert graph_name(path) == name
