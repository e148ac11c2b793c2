"""Frames, arrays and lists of rows, each of which may be a table of edges or a matrix."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kplexbench.advice import option
from kplexbench.errors import InputError
from kplexbench.graphs.adapters.pairs import from_ends, is_missing, relabelled
from kplexbench.graphs.formats.edge_table import names
from kplexbench.graphs.formats.edge_table.columns import SAMPLE_ROWS, Column, Pair
from kplexbench.graphs.formats.edge_table.ends import by_number, choose_ends
from kplexbench.graphs.formats.edge_table.lookup import find_columns, find_weight
from kplexbench.graphs.formats.matrix import SMALL, is_adjacency, is_binary, matrix_notes
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.options import ReadOptions
from kplexbench.graphs.origin import zeros_note

_ROWS_AT_ONCE = 1024


def holds_rows(array: NDArray[Any]) -> bool:
    """As a series of pairs does."""
    return array.ndim == 1 and array.dtype == object


def from_frame(frame: Any, options: ReadOptions) -> Graph:
    """Of pandas, Polars or Arrow."""
    rows = None
    if hasattr(frame, "iloc"):
        frame = _with_ends_of_index(frame, options)
        titles, rows = list(frame.columns), frame.index
        columns = [_column_of(frame.iloc[:, i]) for i in range(len(titles))]
    else:
        titles = list(getattr(frame, "column_names", frame.columns))
        columns = [np.asarray(frame[title]) for title in titles]
    if options.format != "edges" and not options.columns:
        graph = _from_frame_as_matrix(titles, rows, columns, options.format == "matrix")
        if graph is not None:
            return graph
    graph = _from_columns(columns, list(map(str, titles)), options, rows)
    unnamed = titles == [0, 1] and len(columns[0]) == 2
    return _with_doubt_if_square(graph, _numbers(columns), options) if unnamed else graph


def from_array(array: NDArray[Any], options: ReadOptions) -> Graph:
    if array.dtype.names and array.ndim == 1:
        titles = list(array.dtype.names)
        return _from_columns([array[title] for title in titles], titles, options)
    if array.size == 0:
        return Graph.from_edges(0, [])
    if array.ndim != 2:
        raise InputError(f"an array of edges or an adjacency matrix has 2 axes, not {array.ndim}")
    array = array if np.ma.isMaskedArray(array) else np.asarray(array)  # no np.matrix
    height, width = array.shape
    if array.dtype == object and height == width > 2:
        numbers = _numbers(list(array.T))
        array = array if numbers is None else numbers
    if options.format == "matrix" or (options.format is None and not options.columns):
        if options.format == "matrix" or _is_matrix(array):
            return _from_matrix(array)
        if height == 2 < width:
            graph = from_ends(array[0], array[1])
            if width == 3:
                graph.origin.notes.append(
                    "the 2 × 3 array is read with an edge in each column; "
                    f"{option('columns', (1, 2))} reads one in each row"
                )
            return graph
    graph = _from_columns(list(array.T), None, options)
    return _with_doubt_if_square(graph, array, options)


def _with_doubt_if_square(graph: Graph, values: NDArray[Any] | None, options: ReadOptions) -> Graph:
    square = values is not None and values.shape == (2, 2) and values.dtype.kind in "iuf"
    if square and not (options.format or options.columns):
        graph.origin.notes.append(
            f"the 2 × 2 array is read with an edge in each row; {option('format', 'edges')} "
            f"confirms that, and {option('format', 'matrix')} makes it an adjacency matrix"
        )
    return graph


def from_rows(given: Iterable[Any], options: ReadOptions) -> Graph:
    """Pairs, longer sequences, named tuples or mappings."""
    rows = list(given)
    if not rows:
        return Graph.from_edges(0, [])
    first = rows[0]
    if isinstance(first, Mapping):
        if odd := [i for i, row in enumerate(rows) if not isinstance(row, Mapping)]:
            raise InputError(f"row {odd[0]} is {_shown(rows[odd[0]])}, not a record like the first")
        keys = list(dict.fromkeys(key for row in rows for key in row))
        columns = [_objects([row.get(key) for row in rows]) for key in keys]
        return _from_columns(columns, list(map(str, keys)), options)
    kinds = {kind for kind in set(map(type, rows)) if not issubclass(kind, str | bytes | Mapping)}
    kinds = {kind for kind in kinds if issubclass(kind, Iterable)}
    cells = [tuple(row) if type(row) in kinds else () for row in rows]
    width = max(len(cells[0]), 2)
    if odd := [i for i, row in enumerate(cells) if len(row) != width]:
        shape = "a pair of labels" if width == 2 else f"a row of {width} like the first"
        raise InputError(f"edge {odd[0]} is {_shown(rows[odd[0]])}; each edge must be {shape}")
    titles = getattr(first, "_fields", None) or (first.keys() if _is_sql_row(first) else None)
    judged = titles is None and not (options.columns or options.format)
    if judged and len(rows) == 2 < width and (width > SMALL or hasattr(first, "__array__")):
        return from_ends(_objects(cells[0]), _objects(cells[1]))  # as np.nonzero gives them
    columns = [_objects([row[i] for row in cells]) for i in range(width)]
    if options.format == "matrix":
        return _from_matrix(np.stack(columns, axis=1))
    nested = width > 2 or isinstance(cells[0][0], bool | np.bool_) or len(rows) == 2
    values = _numbers(columns) if judged and nested else None
    if values is not None:
        _refuse_neighbour_lists(values)
        if _is_matrix(values):
            return _from_matrix(values)
    graph = _from_columns(columns, list(titles) if titles else None, options)
    like_a_matrix = values is not None and isinstance(first, list) and is_binary(values)
    return _with_doubt_if_square(graph, values, options) if like_a_matrix else graph


def _is_sql_row(row: Any) -> bool:
    return hasattr(row, "keys") and not hasattr(row, "__array__")


def _refuse_neighbour_lists(rows: NDArray[Any]) -> None:
    """Those of a regular graph have one length, as the rows of a table do."""
    n, width = rows.shape
    if rows.dtype.kind != "i" or width < 3 or rows.min() != 0 or rows.max() != n - 1:
        return
    tails, heads = np.repeat(np.arange(n), width), rows.ravel()
    if np.array_equal(np.sort(tails * n + heads), np.sort(heads * n + tails)):
        advice = f"Pass pairs, or give {option('columns', (1, 2))} if each row is an edge."
        raise InputError(f"each row seems to list a vertex's neighbours. {advice}")


def _from_columns(
    columns: list[NDArray[Any]],
    titles: list[str] | None,
    options: ReadOptions,
    rows: Sequence[Any] | None = None,
) -> Graph:
    if len(columns) < 2:
        if not any(map(len, columns)):
            return Graph.from_edges(0, [])
        raise InputError(f"a table of edges needs two columns, and this one has {len(columns)}")
    table = [
        Column(i, (titles and titles[i]) or None, list(map(_text, _sample(column))))
        for i, column in enumerate(columns)
    ]
    note = None
    if options.columns:
        ends = _find_columns(table, options.columns)
    elif len(columns[0]):
        ends, note = choose_ends(table, _by_name if titles else by_number)
    else:
        ends = 0, 1
    tails, heads = columns[ends[0]], columns[ends[1]]
    if "b" in (tails.dtype.kind, heads.dtype.kind):
        raise InputError("the ends of edges are labels, but these are Boolean. Is it a matrix?")
    graph = from_ends(tails, heads, rows)
    graph.origin.notes += [note] if note else []
    weight = find_weight(table, ends)
    if weight >= 0 and (values := _numbers([columns[weight]])) is not None:
        zero = values[:, 0] == 0
        count = int((tails[zero].astype(object) != heads[zero].astype(object)).sum())
        # The keys of a NetworkX multigraph's edges are zero unless an edge repeats.
        if count and (titles or not zero.all()):
            graph.origin.notes.append(zeros_note(count))
    return graph


def _sample(column: NDArray[Any]) -> list[Any]:
    spread = column[SAMPLE_ROWS :: len(column) // SAMPLE_ROWS + 1]
    return [*column[:SAMPLE_ROWS].tolist(), *spread.tolist()]


def _find_columns(table: list[Column], wanted: tuple[str, str]) -> tuple[int, int]:
    """A frame's own labels come before positions, since they may be numbers too."""
    own = [column.name for column in table]
    if set(wanted) <= set(own) and wanted[0] != wanted[1]:
        return own.index(wanted[0]), own.index(wanted[1])
    return find_columns(table, wanted)


def _by_name(pair: Pair) -> str:
    first, second = (column.name for column in pair.columns)
    return option("columns", (first, second)) if first and second != first else by_number(pair)


def _with_ends_of_index(frame: Any, options: ReadOptions) -> Any:
    """Grouping leaves the ends in the index."""
    levels = [str(name) for name in frame.index.names if name is not None]
    pairs = names.named_pairs([*levels, *map(str, frame.columns[: names.MOST_COLUMNS])])
    wanted = set(levels) & set(options.columns or ()) or any(min(p) < len(levels) for p in pairs)
    if (wanted or frame.index.nlevels > 1) and not set(frame.index.names) & set(frame.columns):
        return frame.reset_index()
    return frame


def _column_of(series: Any) -> NDArray[Any]:
    """pandas would make floats of its integers with gaps, and lose digits."""
    plain = isinstance(series.dtype, np.dtype) or not series.hasnans
    column: NDArray[Any] = series.to_numpy() if plain else series.to_numpy(object)
    return column


def _from_frame_as_matrix(
    titles: list[Any], index: Any, columns: list[NDArray[Any]], asked: bool
) -> Graph | None:
    height = len(columns[0]) if columns else 0
    rows = list(range(height)) if index is None or height > len(titles) else list(index)
    # read_csv leaves the row names in the first column.
    beside = len(titles) == height + 1 > 2 and _same_labels(columns[0].tolist(), titles[1:])
    if beside and (asked or height > SMALL or not str(titles[1]).isdecimal()):
        rows, titles, columns = columns[0].tolist(), titles[1:], columns[1:]
    numbered = rows == list(range(height))
    matched = len(titles) == height > 0 and _same_labels(rows, titles)
    values = _numbers(columns) if len(columns) > 2 or matched or asked else None
    if not asked and (values is None or not height):
        return None
    if not asked and not (matched and not numbered):
        named = len(titles) <= SMALL and names.named_pairs(list(map(str, titles)))
        if values is None or (named and not is_binary(values)) or not _is_matrix(values):
            return None
    if values is None or len(titles) != height:
        raise InputError(
            f"an adjacency matrix is a square of numbers; this is {height} × {len(titles)}"
        )
    if matched:
        place = {str(title): i for i, title in enumerate(titles)}
        return _from_matrix(values[:, [place[str(row)] for row in rows]], rows)
    if not numbered and titles != list(range(height)):
        raise InputError(
            "the rows and the columns of an adjacency matrix have the same labels, and these "
            "differ. Pass an incidence matrix as a list of its edges."
        )
    return _from_matrix(values, titles if numbered else rows)


def _same_labels(rows: list[Any], titles: list[Any]) -> bool:
    """read_csv makes numbers of the row names, and text of the same column names."""
    texts = set(map(str, rows))
    return len(texts) == len(titles) and texts == set(map(str, titles))


def _is_matrix(array: NDArray[Any]) -> bool:
    """Refuses what may be a matrix as well as a table of edges, and a matrix that is no graph."""
    height, width = array.shape
    if array.dtype.kind not in "biuf" or (array.dtype.kind != "b" and min(height, width) <= 2):
        return False
    as_edges = f"give {option('columns', (1, 2))} if each row is an edge"
    if height != width:
        if (
            is_binary(array)
            or width > max(height, SMALL)
            or 2 * np.count_nonzero(array) < array.size
        ):
            cause = f"an adjacency matrix must be square, and this one is {height} × {width}"
            if array.dtype.kind == "b":
                raise InputError(f"{cause}. A Boolean array is no list of edges.")
            raise InputError(
                f"{cause}. Pass an incidence matrix as a list of its edges, or {as_edges}."
            )
        return False
    if is_adjacency(array) or (width > SMALL and not np.nan_to_num(array.diagonal()).any()):
        return True
    raise InputError(
        f"is this {height} × {width} array an adjacency matrix? "
        f"Give {option('format', 'matrix')} if so, or {as_edges}."
    )


def _from_matrix(matrix: NDArray[Any], labels: Sequence[Hashable] | None = None) -> Graph:
    values = (
        _numbers(list(matrix.T)) if matrix.dtype.kind not in "biuf" else np.ma.filled(matrix, 0)
    )
    n = len(matrix)
    if values is None or values.shape != (n, n):
        raise InputError(
            f"an adjacency matrix is a square of numbers; this has shape {matrix.shape}"
        )
    pairs, gaps, weighted = [], 0, False
    for start in range(0, n, _ROWS_AT_ONCE):
        part = values[start : start + _ROWS_AT_ONCE]
        pairs.append(
            np.argwhere((part != 0) & (part == part)).astype(np.int32)
            + np.array([start, 0], np.int32)
        )
        gaps += int((part != part).sum())
        weighted |= not is_binary(part)
    graph = Graph.from_edges(n, np.concatenate(pairs) if pairs else [])
    graph.origin.weights = weighted
    graph.origin.notes += matrix_notes(graph, gaps)
    if labels is None:
        return graph
    if len(set(labels)) < n:
        raise InputError("two rows of the adjacency matrix have the same label")
    return relabelled(graph, [x.item() if isinstance(x, np.generic) else x for x in labels])


def _numbers(columns: list[NDArray[Any]]) -> NDArray[Any] | None:
    """The columns side by side, if they hold only numbers, truth values and gaps."""
    converted = []
    for column in columns:
        if column.dtype == object:
            cells = column.tolist()
            kinds = (bool, int, float, np.number, np.bool_)
            if not all(isinstance(cell, kinds) or is_missing(cell) for cell in cells):
                return None
            column = np.array([np.nan if is_missing(cell) else cell for cell in cells])
        if column.dtype.kind not in "biuf":
            return None
        converted.append(column)
    return np.stack(converted, axis=1) if converted else None


def _objects(values: Sequence[Any]) -> NDArray[Any]:
    """Even if the values are tuples."""
    return np.fromiter(values, object, len(values))


def _text(value: Any) -> str:
    return "" if is_missing(value) or isinstance(value, Mapping) else str(value)


def _shown(row: Any) -> str:
    return " ".join(repr(row).split())[:80]
