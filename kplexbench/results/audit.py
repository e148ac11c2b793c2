"""Holds the records of one graph, problem and k against each other.

A verdict is drawn whenever a directory is read, never stored: the evidence may arrive after the
record that it refutes, or from another directory, and a stored record does not change.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from kplexbench.results.record import FAILED, Record


def mark_contradictions(records: Iterable[Record]) -> None:
    """Set the status `wrong` on each record that a verified solution or a proof refutes."""
    for answers in _by_question(records):
        _refute_bounds(answers)
        _refute_sizes(answers)


def find_disagreements(records: Iterable[Record]) -> Iterator[tuple[Record, Record]]:
    """A bound and a larger size, neither of which can be shown to be the wrong one."""
    for answers in _by_question(records):
        bounded = [record for record in answers if record.upper_bound is not None]
        low = min(bounded, key=lambda record: record.upper_bound or 0, default=None)
        high = max(answers, key=lambda record: record.size)
        if low and high.size > (low.upper_bound or 0):
            yield low, high


def _by_question(records: Iterable[Record]) -> list[list[Record]]:
    questions: defaultdict[object, list[Record]] = defaultdict(list)
    for record in records:
        if record.status not in FAILED:
            graph = record.graph.get("hash", record.instance)
            questions[graph, record.problem, record.k].append(record)
    return [answers for answers in questions.values() if len(answers) > 1]


def _refute_bounds(answers: list[Record]) -> None:
    witness = max((r for r in answers if r.verified), key=lambda r: r.size, default=None)
    for record in answers:
        if witness and record.upper_bound is not None and record.upper_bound < witness.size:
            record.status = "wrong"
            record.message = (
                f"it claims that no solution exceeds {record.upper_bound}, "
                f"but {witness.solver} has a verified one of size {witness.size}"
            )


def _refute_sizes(answers: list[Record]) -> None:
    """An external program's claim to optimality is no proof: released ones do miss optima."""
    proofs = [
        (r.upper_bound, r.solver)
        for r in answers
        if r.upper_bound is not None and not r.external and r.status != "wrong"
    ]
    if not proofs:
        return
    bound, prover = min(proofs)
    for record in answers:
        if record.size > bound and record.status != "wrong":
            record.status = "wrong"
            record.message = (
                f"it claims size {record.size} without vertices, "
                f"but {prover} proved that no solution exceeds {bound}"
            )
