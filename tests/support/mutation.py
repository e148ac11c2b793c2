"""A damaged file must give a sound graph or a clean error."""

import numpy as np

from kplexbench.errors import InputError
from kplexbench.graphs.io.options import ReadOptions
from kplexbench.graphs.io.reading import read_graph

FRAGMENTS = [
    *(bytes([byte]) for byte in b"\n\r\t ,;|\"'#%*{-.019aecp\0\xff"),
    *(b"%d" % number for number in (2**28, 2**31, 2**32, 2**63, 10**30)),
    *(b"\n\n", b"1e+99", b"*Matrix\n", b"*Arcslist\n", b"\xff\xfe", b"\xff\xff\x7f", b"9" * 5000),
]


def assert_is_simple(graph):
    n = graph.vertex_count
    tails, heads = graph.arcs(0, n)
    assert len(set(graph.labels)) == n
    assert (tails != heads).all()
    assert (np.diff(tails * n + heads) > 0).all()
    assert np.array_equal(np.sort(heads.astype(np.int64) * n + tails), tails * n + heads)


def mutate(data, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(min(len(data), chance.choice([30, 10**6])) + 1)
        end = chance.choice([start, start + 1, start + chance.randrange(20), len(data)])
        piece = chance.choice([b"", chance.randbytes(1), data[start:end] * 2, *FRAGMENTS])
        data = data[:start] + piece + data[end:]
    return data


def check_mutants(path, formats, rounds, chance):
    original = path.read_bytes()
    for _ in range(rounds):
        path.write_bytes(mutate(original, chance))
        options = ReadOptions(
            format=chance.choice(formats),
            header=chance.choice([None, None, None, True, False]),
            text_labels=chance.random() < 0.1,
            ignore_counts=chance.random() < 0.3,
            max_vertices=10_000,
        )
        try:
            assert_is_simple(read_graph(path, options))
        except InputError as error:
            assert str(error).startswith(str(path.parent))
            assert str(error).isprintable()
