"""Vertex labels as one line of text, so that what `solve` prints can be given to `verify`."""

import csv
import io
from collections.abc import Hashable, Iterable

from kplexbench.errors import InputError
from kplexbench.graphs.graph import Graph


def format_vertices(labels: Iterable[Hashable]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(labels)
    return line.getvalue().removesuffix("\r\n")


def parse_vertices(graph: Graph, text: str) -> list[int]:
    """Indices for labels separated by commas. Numbers may also be as JSON or Python print them."""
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
