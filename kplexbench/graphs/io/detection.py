"""Which format a text is in, judged by its first lines. The file's name only breaks ties."""

import re
from itertools import dropwhile, islice

from kplexbench.graphs.formats import dimacs, metis, mtx, pajek
from kplexbench.graphs.io.file_names import hinted_format
from kplexbench.graphs.io.source import Source
from kplexbench.graphs.io.text import Text, counts, is_comment, whole_number, words

_SAMPLE_LINES = 200
_MOST_LINES = 20_000  # with comments and empty ones
_FOREIGN = "which is not supported. Export it as an edge list"
_NOT_GRAPHS = {
    rb"(?is)\s*(<\?xml.*)?<(graphml|gexf)": f"GraphML or GEXF, {_FOREIGN}",
    rb"(?i)\s*<(!doctype|html|head|body|title|h1|\?xml|!--|error|script|meta|div|p>)": (
        "a web page, not a graph. Did a download fail?"
    ),
    rb"HTTP/\d": "a web server's reply, not a graph. Did a download fail?",
    rb"version https://git-lfs": "a Git LFS pointer, not the graph itself. Run `git lfs pull`",
    rb'\s*(\{\s*["}]|\[\s*[\[{])': f"JSON, {_FOREIGN}",
    rb"(?i)\s*(creator\s.*\s+)?(version\s.*\s+)?graph\s*\[": f"GML, {_FOREIGN}",
    rb"\s*(strict\s+)?(di)?graph\b[^\n{]*\s*\{": f"Graphviz, {_FOREIGN}",
    rb"MATLAB \d": f"a MATLAB file, {_FOREIGN}",
    rb"%PDF-|\x89PNG|\xff\xd8\xff": "a document or picture, not a graph",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "packed with zstd, 7-Zip or RAR. Unpack it first",
}


def refuse_other_content(source: Source) -> None:
    if not source.head:
        raise source.error("the file is empty")
    head = source.head.removeprefix(b"\xef\xbb\xbf")
    for sign, description in _NOT_GRAPHS.items():
        if re.match(sign, head):
            raise source.error(f"this is {description.removesuffix('.')}", 1)


def detect_text_format(text: Text) -> str | None:
    """None for an edge list, whose own reader tells its kinds apart."""
    if mtx.has_banner(list(islice(text.peek(), _SAMPLE_LINES))):
        return "mtx"
    lines, whole_file = _sample(text)
    if pajek.looks_like(lines):
        return "pajek"
    if dimacs.looks_like_text(lines):
        return "dimacs"
    options = text.options
    if options.header is not None or options.columns or options.separator:
        return None
    hint = hinted_format(text.source.path)
    fields = list(dropwhile(lambda row: not counts(row), map(words, lines)))
    # A weight need not be whole, and −1 is no vertex.
    rows = [[-1 if (n := whole_number(f)) is None else n for f in row] for row in fields]
    if metis.looks_like(rows, whole_file, hint == "metis"):
        return "metis"
    if mtx.has_size_line([row for row in rows if row], whole_file, hint == "mtx"):
        return "mtx"
    return None


def _sample(text: Text) -> tuple[list[bytes], bool]:
    """The first lines but comments, and whether there are no others."""
    lines, filled = [], 0
    for line in islice(text.peek(), _MOST_LINES):
        if not is_comment(line):
            lines.append(line)
            filled += bool(line.strip())
        if filled == _SAMPLE_LINES:
            return lines, False
    return lines, text.all_in_view and next(islice(text.peek(), _MOST_LINES, None), None) is None
