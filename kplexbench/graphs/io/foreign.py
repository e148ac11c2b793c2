"""Files that are no graphs, or graphs in formats that are not supported, and what to do instead."""

import re
from itertools import islice

from kplexbench.graphs.io.source import Source
from kplexbench.graphs.io.text import Text, words

_EXPORT = "which is not supported. Export it as an edge list"
_FROM_GEPHI = "which is not supported. Export the edge table as CSV, or the graph as GraphML"
_FROM_A_FRAME = "Save it as CSV, or load it in Python and pass the object"
_DOT_COMMENTS = rb"(?:\s|/\*(?:(?!\*/)[\s\S])*\*/|//.*\n|#.*\n)*"
_SIGNS = {
    rb"(?is)\s*<.*xgmml": f"XGMML, {_FROM_GEPHI}",
    rb"(?i)\s*<(!doctype|html|head|body|title|h1|\?xml|!--|error|script|meta|div|p>)": (
        "a web page, not a graph. Did a download fail?"
    ),
    rb"HTTP/\d": "a web server's reply, not a graph. Did a download fail?",
    rb"version https://git-lfs": "a Git LFS pointer, not the graph itself. Run `git lfs pull`",
    rb'\s*(\{\s*["}]|\[\s*[\[{])': f"JSON, {_EXPORT}",
    _DOT_COMMENTS + rb"(?i:strict\s+)?(?i:(di)?graph)\b[^\n{]*\s*\{(?!\}|')": (
        f"Graphviz's DOT, {_EXPORT}"
    ),
    rb"(?i)\s*nodedef>": f"GDF, {_FROM_GEPHI}",
    rb"(?i)\s*dl[\s,]+n[rc]?\s*=": f"UCINET's DL, {_EXPORT} or as Pajek",
    rb"(?i)\s*\*node data": f"NetDraw's VNA, {_EXPORT} or as Pajek",
    rb"(#.*\n|\s)*LEDA\.GRAPH": f"LEDA, {_EXPORT}",
    rb">>(sparse|digraph)6<<|[:&][?-~]+\s*$": f"sparse6 or digraph6, {_EXPORT} or as graph6",
    rb"MATLAB \d": f"a MATLAB file, {_EXPORT}",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook. Save the sheet with the edges as CSV",
    rb"PAR1[\0-\x1f]|ARROW1\0": f"a Parquet or Feather table. {_FROM_A_FRAME}",
    rb"\x93NUMPY|\x80[\2-\5][\x95c\]}(]": f"a NumPy file or a pickle. {_FROM_A_FRAME}",
    rb"RDX\d\n|X\n\0\0\0": "an R data file. Save its edges with write.csv",
    rb"%PDF-|\x89PNG|\xff\xd8\xff": "a document or picture, not a graph",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "packed with zstd, 7-Zip or RAR. Unpack it first",
}


def refuse_other_content(source: Source, head: bytes) -> None:
    for sign, description in _SIGNS.items():
        if re.match(sign, head):
            raise source.error(f"this is {description.removesuffix('.')}", 1)


def refuse_other_lists(text: Text) -> None:
    """In TGF and LGL, lines that start with # carry the structure. They would pass for comments."""
    name = text.source.path.lower()
    if text.contains(b"\n#\n") and (name.endswith(".tgf") or _is_tgf(text)):
        raise text.source.error(f"this is TGF, {_FROM_GEPHI}", 1)
    if name.endswith(".lgl") or _is_lgl([words(line) for line in islice(text.peek(), 100)]):
        raise text.source.error(f"this is LGL, {_EXPORT}", 1)


def _is_tgf(text: Text) -> bool:
    """Each vertex once, a line `#`, then edges between those vertices."""
    lines, ids = filter(bytes.strip, text.peek()), set()
    for line in lines:
        if line == b"#":
            break
        if line.startswith(b"#") or (vertex := line.split()[0]) in ids:
            return False
        ids.add(vertex)
    edges = [line.split()[:2] for line in islice(lines, 100)]
    return bool(ids and edges) and all(len(ends) == 2 and ids.issuperset(ends) for ends in edges)


def _is_lgl(rows: list[list[bytes]]) -> bool:
    """`# vertex`, then a line for each of its neighbours."""
    starts = [row for row in rows if row[:1] == [b"#"]]
    if len(starts) < 2 or rows[0] is not starts[0] or any(len(row) != 2 for row in starts):
        return False
    above = max(i for i, row in enumerate(rows) if row[:1] == [b"#"])
    neighbours = {row[0] for row in rows[:above] if row}
    return max(map(len, rows)) == 2 and any(row[1] in neighbours for row in starts)
