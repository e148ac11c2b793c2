"""What `run` and `status` print about a grid's records."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

import click

from kplexbench.cli.printing import print_columns
from kplexbench.experiments.status import Status
from kplexbench.results.identity import telling_settings
from kplexbench.results.plan import Plan, notes_of, skipped_graphs
from kplexbench.results.record import FAILED, OUTCOMES, Record, outcome_of, run_name
from kplexbench.wording import abridged, listed, natural_order

_LISTED = 11


def print_outcomes(records: Sequence[Record]) -> None:
    groups: defaultdict[tuple[str, str], list[Record]] = defaultdict(list)
    swept = telling_settings((record.solver, record.parameters) for record in records)
    for record in records:
        settings = swept(record.solver, record.parameters)
        groups[record.problem, record.solver + (settings and f" [{settings}]")].append(record)
    several_problems = len({problem for problem, _ in groups}) > 1
    rows = []
    for (problem, solver), group in sorted(
        groups.items(), key=lambda item: natural_order(" ".join(item[0]))
    ):
        counts = Counter(map(outcome_of, group))
        tallies = [counts[o] or (0 if o in ("solved", "timeout") else None) for o in OUTCOMES]
        unverified = sum(r.status in ("optimal", "feasible") and not r.verified for r in group)
        seconds = f"{sum(record.seconds for record in group):10,.2f}"
        problem = problem if several_problems else ""
        rows.append((problem, solver, len(group), *tallies, unverified or None, seconds))
    print_columns(("problem", "solver", "runs", *OUTCOMES, "unverified", "   seconds"), rows)


def print_findings(status: Status) -> None:
    """The failures, and then whatever else the audit found."""
    failed = [record for record in status.records if record.status in FAILED]
    failed.sort(key=lambda record: record.status != "wrong")
    _print_some(_describe_failure(status.directory, record) for record in failed)
    _print_some(
        f"{finding.kind}: {run_name(record)}: {finding.reason}"
        for record, finding in status.findings
        if finding.kind == "disagreement"
    )
    _print_some(
        f"{run_name(record)}: {finding}"
        for kind in ("contradiction", "new record")
        for record, finding in status.findings
        if finding.kind == kind
    )


def print_caveats(plans: Sequence[Plan]) -> None:
    for note in notes_of(plans):
        click.echo(f"Note: {note}")
    if skipped := skipped_graphs(plans):
        click.echo(f"Skipped as missing: {listed(skipped, _LISTED)}")


def _print_some(lines: Iterable[str]) -> None:
    for line in abridged(lines, _LISTED):
        click.echo(line)


def _describe_failure(directory: Path, record: Record) -> str:
    log = f"\n  output: {directory / record.log}" if record.log else ""
    return f"{record.status}: {run_name(record)}: {record.message}{log}"
