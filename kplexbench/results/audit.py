"""Whether answers to one question conflict, and who is at fault.

A verdict is drawn whenever a directory is read, never stored: the evidence may arrive after the
record that it refutes, or from another directory, and a stored record does not change.
"""

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from kplexbench.catalog.published import KnownValue, cite, known_value
from kplexbench.results.record import FAILED, Record

FindingKind = Literal["wrong", "disagreement", "contradiction", "new record"]
FAULTS: tuple[FindingKind, ...] = ("wrong", "disagreement", "contradiction")


class Range(NamedTuple):
    """Where the optimum is said to lie."""

    lower: float = 0
    upper: float = math.inf

    def excludes(self, other: "Range") -> bool:
        return self.lower > other.upper or other.lower > self.upper


class Claim(NamedTuple):
    author: str  # a solver, or the papers of a published value
    range: Range
    witnessed: bool = False  # its lower end is a verified solution
    # Its upper end is a built-in solver's. That of a plug-in or a program is no proof.
    proved: bool = False
    published: bool = False


class Finding(NamedTuple):
    kind: FindingKind
    reason: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.reason}".removesuffix(": ")

    @property
    def is_fault(self) -> bool:
        return self.kind in FAULTS


def claimed_range(status: str, size: int, upper_bound: float | None, min_size: int) -> Range:
    """What a run says about the optimum. A failed one says nothing."""
    if status in FAILED:
        return Range()
    if upper_bound is None or math.isnan(upper_bound):
        upper_bound = {"optimal": size, "infeasible": min_size - 1}.get(status, math.inf)
    return Range(size, upper_bound)


def published_range(known: KnownValue) -> Range:
    return Range(known.lower or 0, math.inf if known.upper is None else known.upper)


def audit(claims: Sequence[Claim]) -> list[Finding | None]:
    """The gravest finding against each of the claims about one graph, problem and k.

    A claim is `wrong` if a verified solution or a standing proof refutes it. Claims that conflict
    without such evidence are in `disagreement`. Against a published value either side may be at
    fault, so that is a `contradiction`, or a `new record` if a verified solution beats it.
    """
    findings: list[Finding | None] = [None] * len(claims)
    published = [claim for claim in claims if claim.published]
    for check in (_refuted_bounds, _refuted_sizes, _disagreements):
        standing = {p: c for p, c in enumerate(claims) if not c.published and findings[p] is None}
        if not _conflict(standing.values()):
            break
        for place, finding in check(standing):
            findings[place] = finding
    for place, claim in enumerate(claims):
        if published and not claim.published:
            findings[place] = findings[place] or _against_the_published(claim, published)
    return findings


def audit_records(records: Sequence[Record]) -> list[Finding | None]:
    """The finding against each record, from the other records and from the published values."""
    questions: defaultdict[object, list[int]] = defaultdict(list)
    findings: list[Finding | None] = [None] * len(records)
    for place, record in enumerate(records):
        if record.status == "wrong":
            findings[place] = Finding("wrong", record.message)
        elif record.status not in FAILED and not record.containing:
            graph = record.graph.get("hash", record.instance)
            questions[graph, record.problem, record.k].append(place)
    for places in questions.values():
        asked = [records[place] for place in places]
        # One graph may have run under several names, of which the catalog knows only one.
        known = next(filter(None, map(known_value_for, asked)), None)
        claims = [*map(claim_of, asked), *_published_claims(known)]
        for place, finding in zip(places, audit(claims), strict=False):
            findings[place] = finding
    return findings


def audit_record(record: Record) -> Finding | None:
    return audit_records([record])[0]


def mark_refuted(records: Sequence[Record], findings: Sequence[Finding | None]) -> None:
    for record, finding in zip(records, findings, strict=True):
        if finding and finding.kind == "wrong":
            record.status, record.message = "wrong", finding.reason


def claim_of(record: Record) -> Claim:
    said = claimed_range(record.status, record.size, record.upper_bound, record.min_size)
    return Claim(record.solver, said, witnessed=record.verified, proved=record.is_built_in)


def known_value_for(record: Record) -> KnownValue | None:
    if record.containing:
        return None
    size = record.graph.get("vertices", -1), record.graph.get("edges", -1)
    return known_value(record.instance, *size, record.problem, record.k)


@functools.cache
def _published_claims(known: KnownValue | None) -> tuple[Claim, ...]:
    """The size and the bound are two claims, since they have their own sources."""
    if known is None:
        return ()
    lower, upper = published_range(known)
    return (
        Claim(cite(known.lower_sources), Range(lower=lower), published=True),
        Claim(cite(known.upper_sources), Range(upper=upper), published=True),
    )


def _largest(claims: Iterable[Claim]) -> Claim:
    return max(claims, key=lambda claim: claim.range.lower, default=Claim("", Range()))


def _tightest(claims: Iterable[Claim]) -> Claim:
    return min(claims, key=lambda c: (c.range.upper, c.author), default=Claim("", Range()))


def _conflict(claims: Iterable[Claim]) -> bool:
    every = list(claims)
    return len(every) > 1 and _largest(every).range.excludes(_tightest(every).range)


def _refuted_bounds(claims: dict[int, Claim]) -> Iterator[tuple[int, Finding]]:
    witness = _largest(claim for claim in claims.values() if claim.witnessed)
    for place, claim in claims.items():
        if witness.witnessed and claim.range.upper < witness.range.lower:
            reason = (
                f"it claims that no solution exceeds {claim.range.upper}, "
                f"but {witness.author} has a verified one of size {witness.range.lower}"
            )
            yield place, Finding("wrong", reason)


def _refuted_sizes(claims: dict[int, Claim]) -> Iterator[tuple[int, Finding]]:
    proof = _tightest(claim for claim in claims.values() if claim.proved)
    for place, claim in claims.items():
        if claim.range.lower > proof.range.upper:
            reason = (
                f"it claims size {claim.range.lower} without vertices, "
                f"but {proof.author} proved that no solution exceeds {proof.range.upper}"
            )
            yield place, Finding("wrong", reason)


def _disagreements(claims: dict[int, Claim]) -> Iterator[tuple[int, Finding]]:
    finder, prover = _largest(claims.values()), _tightest(claims.values())
    reason = (
        f"{finder.author} reports size {finder.range.lower}, "
        f"but {prover.author} rules out sizes above {prover.range.upper}"
    )
    for place, claim in claims.items():
        if claim.range.excludes(finder.range) or claim.range.excludes(prover.range):
            yield place, Finding("disagreement", reason)


def _against_the_published(claim: Claim, published: Sequence[Claim]) -> Finding | None:
    reached, bounded = _largest(published), _tightest(published)
    size, bound = claim.range
    if reached.range.lower > bound:
        against = f"the published size {reached.range.lower} ({reached.author})"
        return Finding("contradiction", f"the run rules out sizes above {bound}, against {against}")
    if size > bounded.range.upper:
        beaten = f"the published upper bound {bounded.range.upper} ({bounded.author})"
    elif claim.witnessed and size > reached.range.lower > 0:
        beaten = f"the published size {reached.range.lower} ({reached.author})"
    else:
        return None
    if claim.witnessed:
        caution = "that only beats the catalog's papers, and others may know as much"
        return Finding("new record", f"the verified size {size} exceeds {beaten}; {caution}")
    return Finding("contradiction", f"the unverified size {size} exceeds {beaten}")
