"""Holds the records of one graph, problem and k against each other.

A verdict is drawn whenever a directory is read, never stored: the evidence may arrive after the
record that it refutes, or from another directory, and a stored record does not change.
"""

from collections import defaultdict
from collections.abc import Iterable

from kplexbench.record import FAILED, Record


def mark_contradictions(records: Iterable[Record]) -> None:
    """Set the status `wrong` on each record that a verified solution or a proof refutes."""
    questions: defaultdict[object, list[Record]] = defaultdict(list)
    for record in records:
        if record.status not in FAILED:
            graph = record.graph.get("hash", record.instance)
            questions[graph, record.problem, record.k].append(record)
    for answers in questions.values():
        if len(answers) > 1:
            _refute_bounds(answers)
            _refute_sizes(answers)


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
    proofs = [
        (r.upper_bound, r.solver)
        for r in answers
        if r.upper_bound is not None and r.verified and r.status != "wrong"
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
