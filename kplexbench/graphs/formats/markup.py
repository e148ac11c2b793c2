"""GraphML, GEXF and GML, which NetworkX parses. Their size is checked before it starts."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

import numpy as np

from kplexbench.errors import InputError
from kplexbench.graphs.formats.edge_table.vocabulary import labels_in_order
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.builder import Builder
from kplexbench.graphs.io.source import BLOCK_BYTES, Source
from kplexbench.graphs.io.text import Text, decode
from kplexbench.resources import usable_memory
from kplexbench.wording import printable

TITLES = {"graphml": "GraphML", "gexf": "GEXF", "gml": "GML"}

_PEAK_BYTES_PER_BYTE = 40
_GML_TOKEN = re.compile(r'"[^"]*"|#.*|\b(graph|node|edge)\s*\[')
_GENERATED_ID = re.compile(r"n\d+")
_NAMES = ("name", "label")


def read(source: Source, format: str) -> Graph:
    try:
        import networkx
    except ImportError:
        raise source.error(
            f"reading {TITLES[format]} needs NetworkX: run `pip install networkx`, "
            'or `pip install ".[formats]"` in the source folder'
        ) from None
    builder = Builder(source, format)
    if format == "gml":
        content, tags = _take_gml(source)
        network = _parse(source, format, lambda: networkx.parse_gml(content, label=None))
    else:
        data, tags = _take_xml(source)
        reader = networkx.read_graphml if format == "graphml" else networkx.read_gexf
        network = _parse(source, format, lambda: reader(io.BytesIO(data)))
    if len(network) < tags["node"]:
        cause = f"{tags['node']} vertices are declared, but only {len(network)} can be told apart"
        raise source.error(f"{cause}. Give each its own id, and export without nested graphs.")
    if len(network) > tags["node"]:
        builder.origin.notes.append("some edges end at vertices that the file does not declare")
    if network.graph.get("mode") == "dynamic":
        builder.origin.notes.append("the network is dynamic; every edge that ever exists is kept")

    labels, indices = labels_in_order(builder, _names(builder, network))
    index = dict(zip(network, indices.tolist(), strict=True))
    edges = list(network.edges(data=True))
    ends = np.array([(index[u], index[v]) for u, v, _ in edges], np.int32).reshape(-1, 2)
    builder.add(ends[:, 0], ends[:, 1])
    builder.note_zeros(sum(u != v and data.get("weight") == 0 for u, v, data in edges))
    builder.origin.directions = network.is_directed()
    builder.origin.weights = any(data.keys() - {"id", "networkx_key"} for _, _, data in edges)
    return builder.finish(labels)


def _parse(source: Source, format: str, parse: Callable[[], Any]) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are about attributes, which are dropped
            return parse()
    except MemoryError:
        raise
    except Exception as error:  # NetworkX lets a dozen types through for a damaged file
        cause = printable(str(error))[:200] or type(error).__name__
        advice = "Is it damaged? An edge list, exported in its place, needs no NetworkX."
        raise source.error(
            f"NetworkX cannot read this {TITLES[format]}: {cause}. {advice}"
        ) from None


def _take_xml(source: Source) -> tuple[bytes, Counter[str]]:
    """The document and the number of each tag, unless NetworkX would read only a part of it."""
    parser, tags, blocks = expat.ParserCreate(), Counter[str](), []

    def refusal(cause: str) -> InputError:
        return source.error(cause, parser.CurrentLineNumber)

    def start(name: str, attributes: dict[str, str]) -> None:
        tags[name] += 1
        if name == "edge" and not {"source", "target"} <= attributes.keys():
            raise refusal("an end of the edge is missing")
        if name == "node" and "id" not in attributes:
            raise refusal("a vertex has no id")
        if name == "graph" and tags[name] > 1 + tags["group"]:
            raise refusal("a second graph starts here; a file holds one graph")
        tags["group"] += attributes.get("yfiles.foldertype") == "group"  # NetworkX opens these

    def refuse_entity(*_: object) -> None:
        raise refusal("it declares an XML entity, whose expansion could pass any size limit")

    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse_entity
    try:
        while block := source.read(BLOCK_BYTES):
            blocks.append(block)
            parser.Parse(block)
            _check_size(source, tags, len(blocks) * BLOCK_BYTES, parser.CurrentLineNumber)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
        raise source.error(cause, error.lineno) from None
    except InputError:
        raise
    except (LookupError, ValueError):
        raise refusal("the XML's encoding is not supported. Save it as UTF-8.") from None
    return b"".join(blocks), tags


def _take_gml(source: Source) -> tuple[str, Counter[str]]:
    lines, size = [], 0
    for line in Text(source):
        lines.append(line)
        if (size := size + len(line) + 1) % BLOCK_BYTES <= len(line):
            _check_size(source, Counter(), size, len(lines))
    tags = Counter[str]()

    def count(token: re.Match[str]) -> str:
        tags[token[1] or ""] += 1
        # Without this, NetworkX refuses an edge that is listed twice.
        return f"{token[0]} multigraph 1 " if token[1] == "graph" else token[0]

    content = _GML_TOKEN.sub(count, decode(b"\n".join(lines)))
    _check_size(source, tags, size)
    return content, tags


def _check_size(source: Source, tags: Counter[str], size: int, line: int | None = None) -> None:
    source.check_size("vertices", tags["node"], line)
    source.check_size("edges", tags["edge"], line)
    if _PEAK_BYTES_PER_BYTE * size > usable_memory():
        cause = "NetworkX would need more memory than this machine has. Export an edge list."
        raise source.error(cause, line)


def _names(builder: Builder, network: Any) -> list[str]:
    """The ids, unless they only number the vertices and these have names of their own."""
    ids, asked = list(map(str, network)), builder.source.options.text_labels
    if asked or builder.origin.format == "gml" or all(map(_GENERATED_ID.fullmatch, ids)):
        for key in _NAMES:
            names = [data.get(key) for _, data in network.nodes(data=True)]
            if None not in names and len(set(map(str, names))) == len(ids):
                return list(map(str, names))
        if any(key in data for _, data in network.nodes(data=True) for key in _NAMES):
            builder.origin.notes.append("names are missing or repeated, so the labels are the ids")
    return ids
