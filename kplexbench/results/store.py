"""The records of a results directory: one file per run, never changed once it is written.

Every file has a name of its own, so copying one directory over another loses nothing. Where that
leaves several records of one run, the most telling one counts.
"""

import math
import os
import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from operator import attrgetter
from pathlib import Path

from kplexbench.advice import command
from kplexbench.errors import InputError, warn_all
from kplexbench.files import read_afresh, unless_gone, write_atomically
from kplexbench.results.audit import Finding, audit_records, mark_refuted
from kplexbench.results.encoding import DamagedError, decode, encode, parse_all
from kplexbench.results.identity import Identity, identity_of
from kplexbench.results.record import Record
from kplexbench.wording import abridged

_DAMAGED_LISTED = 6
_FILES_PER_BATCH = 100
_ORDER = attrgetter("instance", "k", "solver", "seed", "shuffle", "repeat")


@dataclass
class Contents:
    records: dict[Identity, Record] = field(default_factory=dict)
    damaged: dict[Path, str] = field(default_factory=dict)  # with the cause
    findings: dict[Identity, Finding] = field(default_factory=dict)  # of the audit

    def warn_of_damage(self, remedy: str = "") -> None:
        remedy = remedy or f"{command('run')} redoes it"
        lines = (
            f"damaged record {path}: {cause}; {remedy}" for path, cause in self.damaged.items()
        )
        warn_all(abridged(lines, _DAMAGED_LISTED))

    def findings_against(self, runs: Iterable[Identity]) -> list[tuple[Record, Finding]]:
        return [(self.records[run], self.findings[run]) for run in runs if run in self.findings]

    def in_order(self) -> list[Identity]:
        """By instance, k, solver and seed."""
        return sorted(self.records, key=lambda run: _ORDER(self.records[run]))


def open_directory(directory: Path) -> Contents:
    """For those who came to read results. Damaged files are reported."""
    if not directory.is_dir():
        raise InputError(f"{directory} is not a directory of results; {command('run')} makes one")
    contents = read_directory(directory)
    contents.warn_of_damage()
    return contents


def load_records(directory: str | os.PathLike[str]) -> list[Record]:
    contents = open_directory(Path(directory))
    return [contents.records[run] for run in contents.in_order()]


def read_directory(directory: Path) -> Contents:
    """One record per run, audited. A record that another refutes gets the status `wrong`."""
    contents = _read(_record_files(directory))
    records = list(contents.records.values())
    findings = audit_records(records)
    mark_refuted(records, findings)
    contents.findings = {run: f for run, f in zip(contents.records, findings, strict=True) if f}
    return contents


def stored_records(directory: Path) -> list[Record]:
    """One record per run, as its file has it: no other record has refuted it yet."""
    return list(_read(_record_files(directory)).records.values())


def read_new_records(directory: Path, seen: set[str]) -> list[Record]:
    """The records in files that are not in `seen`, which then join it."""
    files = set(_record_files(directory)) - seen
    seen |= files
    return list(_read(files).records.values())


def find_record(directory: Path, identity: Identity) -> Record | None:
    """One run's record as it is stored, without reading the others."""
    return _read(_files_of(directory, identity)).records.get(identity)


def save_record(directory: Path, record: Record) -> Path:
    """Store a record, and then drop the earlier attempts that it supersedes."""
    identity = identity_of(record)
    earlier = _files_of(directory, identity)
    digest = identity.digest()
    path = _shard(directory, digest) / f"{digest}-{secrets.token_hex(4)}.json"
    write_atomically(path, encode(record))
    for file in earlier:
        attempt = _read([file]).records.get(identity)
        if attempt and not _says_more_on_time(attempt, record):
            with unless_gone():
                Path(file).unlink()
    return path


def retire_records(directory: Path, identity: Identity, suffix: str) -> None:
    """Keep a run's files, but no longer as records."""
    set_aside(map(Path, _files_of(directory, identity)), suffix)


def set_aside(damaged: Iterable[Path], suffix: str = ".damaged") -> None:
    for path in damaged:
        with unless_gone():  # another runner may be quicker
            path.replace(path.with_suffix(suffix))


def stopped_by_cutoff(record: Record) -> bool:
    if record.status == "feasible" and record.cutoff is not None:
        # A program that watches the clock itself may stop a little early.
        return record.seconds >= record.cutoff * (1 if record.is_built_in else 0.9)
    return record.status == "timeout"


def _says_more_on_time(earlier: Record, later: Record) -> bool:
    return (
        stopped_by_cutoff(later) and _reach(earlier) > _reach(later) and earlier.status != "wrong"
    )


def _reach(record: Record) -> float:
    """Up to which cutoff the record tells what the solver answers."""
    if record.status in ("crash", "memout"):
        return -1
    return (record.cutoff or math.inf) if stopped_by_cutoff(record) else math.inf


def _rank(record: Record) -> tuple[float, float]:
    return _reach(record), record.finished


def _read(files: Iterable[str]) -> Contents:
    contents = Contents()
    for file, parsed in _parsed(iter(files)):
        try:
            record = decode(parsed)
        except DamagedError as error:
            contents.damaged[Path(file)] = str(error)
            continue
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        identity = identity_of(record)
        other = contents.records.get(identity)
        if other is None or _rank(record) > _rank(other):
            contents.records[identity] = record
    return contents


def _parsed(files: Iterator[str]) -> Iterator[tuple[str, object]]:
    while batch := list(islice(files, _FILES_PER_BATCH)):
        contents = {}
        for file in batch:
            try:
                contents[file] = read_afresh(file)
            except FileNotFoundError:
                continue  # another runner has just superseded it
        yield from zip(contents, parse_all(list(contents.values())), strict=True)


def _shard(directory: Path, digest: str) -> Path:
    return directory / "runs" / digest[:2]


def _record_files(directory: Path) -> Iterator[str]:
    for folder, _, names in os.walk(directory / "runs"):
        for name in names:
            if name.endswith(".json") and not name.startswith("."):
                yield f"{folder}/{name}"


def _files_of(directory: Path, identity: Identity) -> list[str]:
    digest = identity.digest()
    shard = _shard(directory, digest)
    names = []
    with unless_gone():
        names = os.listdir(shard)  # noqa: PTH208
    return [f"{shard}/{n}" for n in names if n.startswith(digest) and n.endswith(".json")]
