"""Graph files written in one line: " / " is a line break."""

import io
import tarfile
import zipfile

from kplexbench.graphs.io.options import ReadOptions
from kplexbench.graphs.io.reading import read_graph


def save(folder, content, name="graph"):
    if isinstance(content, str):
        content = (content.replace(" / ", "\n") + "\n").encode()
    path = folder / name
    path.write_bytes(content)
    return path


def read(folder, content, name="graph", **options):
    return read_graph(save(folder, content, name), ReadOptions(**options))


def labelled_edges(graph):
    """The edges as a set of label pairs, in vertex order."""
    return {
        (graph.labels[u], graph.labels[v])
        for u in range(graph.vertex_count)
        for v in graph.neighbours_of(u).tolist()
        if u < v
    }


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()
