"""Vertex labels as one line of text, so that what `solve` prints can be given to `verify`."""

import csv
import io
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress

from kplexbench.errors import InputError
from kplexbench.graphs.graph import Graph
from kplexbench.values import UnexpectedError

Vertices = str | Iterable[Hashable]


def format_vertices(labels: Iterable[Hashable]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(labels)
    return line.getvalue().removesuffix("\r\n")


def parse_vertices(graph: Graph, given: object) -> list[int]:
    """Indices for a list of labels, or for a line of them."""
    if isinstance(given, str):
        return _parse_line(graph, given)
    if isinstance(given, Iterable) and not isinstance(given, bytes | Mapping):
        with suppress(TypeError):  # from an item that can be no label
            return graph.indices_of(given)
    raise UnexpectedError("a list of the graph's labels")


def _parse_line(graph: Graph, text: str) -> list[int]:
    """Commas separate labels. Numbers may also be as JSON or Python print them."""
    numbers = text.strip().strip("[]{}").replace(",", " ").split()
    try:
        rows = csv.reader(io.StringIO(text.strip()), skipinitialspace=True)
        return graph.indices_of([label for row in rows for label in row if label])
    except csv.Error as error:
        raise InputError(f"cannot read the list of vertices: {error}") from None
    except InputError:
        if not all(number.isdecimal() for number in numbers):
            raise
    return graph.indices_of(numbers)
