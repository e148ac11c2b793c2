"""Records of a graph whose file has since named its vertices otherwise.

A run's identity ignores labels, so such a record still counts, but its solution no longer reads.
"""

import hashlib
import math
import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from kplexbench.errors import InputError, warn
from kplexbench.experiments.graph_files import open_planned
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.labels import NumberLabels, PackedLabels
from kplexbench.problems import PROBLEMS, Question
from kplexbench.results.identity import Identity
from kplexbench.results.plan import PlannedGraph, Run
from kplexbench.results.record import Record
from kplexbench.results.store import find_record, retire_records, save_record
from kplexbench.wording import counted

Solutions = dict[Identity, list[Hashable] | None]  # in today's labels, or None if they are unknown


def describe_labels(graph: Graph) -> str:
    """Numbers are `PATTERN from FIRST`, so that a shift changes only FIRST. Text is a digest."""
    labels = graph.labels
    if isinstance(labels, range):
        return f"consecutive from {labels.start}"
    if isinstance(labels, NumberLabels) and len(labels):
        return f"{_digest((labels.values - labels[0]).data)} from {labels[0]}"
    packed = labels if isinstance(labels, PackedLabels) else PackedLabels.pack(labels)
    return _digest(packed.text.data, packed.ends.data)


def find_relabelled(runs: Mapping[Identity, Run], records: Mapping[Identity, Record]) -> Solutions:
    graphs: dict[str, PlannedGraph] = {}
    suspects: defaultdict[str, dict[Identity, Record]] = defaultdict(dict)
    for identity, record in records.items():
        if identity in runs and record.verified and record.vertices:
            graph = runs[identity].graph
            # A record under another name speaks of another file, whose labels it may keep.
            if record.instance == graph.name and record.graph.get("labels") != graph.labels:
                graphs[graph.hash], suspects[graph.hash][identity] = graph, record
    found: Solutions = {}
    for content, group in suspects.items():
        found.update(_misread(graphs[content], group))
    return found


def mend_relabelled(directory: Path, runs: Mapping[Identity, Run], solutions: Solutions) -> None:
    """The files that are replaced stay, under another suffix."""
    for identity, vertices in solutions.items():
        record = find_record(directory, identity)
        retire_records(directory, identity, ".relabelled")
        if record and vertices is not None:
            record.vertices, record.graph["labels"] = vertices, runs[identity].graph.labels
            record.finished = math.nextafter(record.finished, math.inf)  # it outranks a merged copy
            save_record(directory, record)
    lost = sum(vertices is None for vertices in solutions.values())
    if moved := len(solutions) - lost:
        warn(f"a graph's labels have shifted; so have those in {counted(moved, 'record')}")
    if lost:
        warn(f"a graph's labels have changed; redoing {counted(lost, 'run')}")


def _misread(
    planned: PlannedGraph, records: Mapping[Identity, Record]
) -> Iterator[tuple[Identity, list[Hashable] | None]]:
    """Those that must shift, and those that are no solutions in today's labels."""
    graph = open_planned(planned)
    solutions = {run: _shifted(record, planned.labels) for run, record in records.items()}
    index: dict[Hashable, int] = {}
    with suppress(InputError):  # one pass over the labels, unless some are gone
        used = list({label for solution in solutions.values() for label in solution})
        index = dict(zip(used, graph.indices_of(used), strict=True))
    for run, labels in solutions.items():
        question = Question(PROBLEMS[records[run].problem], run.k)
        try:
            indices = [index[label] for label in labels] if index else graph.indices_of(labels)
        except InputError:
            yield run, None
            continue
        if question.find_violation(graph, indices):
            yield run, None
        elif labels != records[run].vertices:
            yield run, labels


def _shifted(record: Record, today: str) -> list[Hashable]:
    """Formats count from 0 or from 1, so converting a file often shifts its labels."""
    same = re.fullmatch(
        r"(\w+) from (-?\d+),\1 from (-?\d+)", f"{record.graph.get('labels')},{today}"
    )
    step = int(same[3]) - int(same[2]) if same else 0
    return [label + step if isinstance(label, int) else label for label in record.vertices]


def _digest(*parts: memoryview) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part)
    return digest.hexdigest()[:16]
