"""What `run` and `status` print about a grid."""

import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

import click
from tqdm import tqdm

from kplexbench.catalog.published import check_record
from kplexbench.cli.printing import print_columns
from kplexbench.results.audit import find_disagreements
from kplexbench.results.plan import Plan, notes_of, skipped_graphs
from kplexbench.results.record import FAILED, SOLVED, Record
from kplexbench.wording import format_bytes, format_numbers

_LISTED = 10
_LOG_INTERVAL_SECONDS = 60  # between two lines of progress, where standard error is a file
_OUTCOMES = ("solved", "feasible", "timeout", "memout", "crash", "wrong")


def warn(message: str) -> None:
    tqdm.write(f"Warning: {message}", file=sys.stderr)


def inform(message: str) -> None:
    tqdm.write(message, file=sys.stderr)


class Progress:
    """The bar, with live counts that include the runs of earlier sittings."""

    def __init__(self, pending: int, earlier: Sequence[Record]) -> None:
        self._counts = Counter(map(_outcome, earlier))
        self._interval = 0.2 if sys.stderr.isatty() else _LOG_INTERVAL_SECONDS
        self._shown = time.monotonic()
        self.completed = 0
        self._bar = tqdm(
            total=pending + len(earlier),
            initial=len(earlier),
            unit="run",
            postfix=self._postfix(),
            mininterval=self._interval,
            maxinterval=float("inf"),
            miniters=1,
            smoothing=0,
            dynamic_ncols=True,
        )

    def finished(self, record: Record) -> None:
        self.completed += 1
        self._counts[_outcome(record)] += 1
        self._bar.set_postfix_str(self._postfix(), refresh=False)
        self._bar.update()

    def tick(self) -> None:
        if time.monotonic() - self._shown >= max(self._interval, 1):
            self._shown = time.monotonic()
            self._bar.refresh()

    def warn(self, message: str) -> None:
        warn(message)

    def close(self) -> None:
        self._bar.close()

    def _postfix(self) -> str:
        shown = (o for o in _OUTCOMES if self._counts[o] or o in ("solved", "timeout"))
        return ", ".join(f"{outcome}={self._counts[outcome]}" for outcome in shown)


def print_grid(plan: Plan) -> None:
    rows = [
        (
            block.grid,
            block.solver.name,
            len(block.graphs),
            format_numbers(block.ks),
            format_numbers(block.seeds),
            f"{block.cutoff:g} s",
            block.memory and format_bytes(block.memory),
            block.threads if block.threads > 1 else None,
            str(block.min_size or block.solver.floor or ""),
            len(block.graphs) * len(block.ks) * len(block.seeds),
        )
        for block in plan.blocks
    ]
    header = "grid solver graphs k seeds cutoff memory threads min_size runs"
    print_columns(header.split(), rows)


def print_outcomes(records: Iterable[Record]) -> None:
    groups: defaultdict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in records:
        groups[record.problem, record.solver].append(record)
    several_problems = len({problem for problem, _ in groups}) > 1
    rows = []
    for (problem, solver), group in sorted(groups.items()):
        counts = Counter(map(_outcome, group))
        tallies = [counts[o] or (0 if o in ("solved", "timeout") else None) for o in _OUTCOMES]
        unverified = sum(r.status in ("optimal", "feasible") and not r.verified for r in group)
        seconds = f"{sum(record.seconds for record in group):10,.2f}"
        problem = problem if several_problems else ""
        rows.append((problem, solver, len(group), *tallies, unverified or None, seconds))
    print_columns(("problem", "solver", "runs", *_OUTCOMES, "unverified", "   seconds"), rows)


def print_findings(directory: Path, records: Sequence[Record]) -> bool:
    """List the failures and what bears on published values. True if a check has failed."""
    failed = sorted((r for r in records if r.status in FAILED), key=lambda r: r.status != "wrong")
    _print_some(_describe_failure(directory, record) for record in failed)
    disputes = [
        f"disagreement: {_name(high)} gives size {high.size} without vertices, "
        f"but {low.solver} claims that none exceeds {low.upper_bound}"
        for low, high in find_disagreements(records)
    ]
    _print_some(disputes)
    flags = [(record, flag) for record in records if (flag := check_record(record))]
    flags.sort(key=lambda pair: pair[1].kind)
    _print_some(f"{_name(record)}: {flag}" for record, flag in flags)
    return bool(failed or disputes) or any(flag.kind == "contradiction" for _, flag in flags)


def print_caveats(plans: Sequence[Plan]) -> None:
    for note in notes_of(plans):
        click.echo(f"Note: {note}")
    if skipped := skipped_graphs(plans):
        click.echo(f"Skipped as missing: {some_of(skipped)}")


def _print_some(lines: Iterable[str]) -> None:
    listed = list(lines)
    for line in listed[:_LISTED]:
        click.echo(line)
    if len(listed) > _LISTED:
        click.echo(f"... and {len(listed) - _LISTED:,} more")


def some_of(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return ", ".join(names[:_LISTED]) + more


def _describe_failure(directory: Path, record: Record) -> str:
    log = f"\n  output: {directory / record.log}" if record.log else ""
    return f"{record.status}: {_name(record)}: {record.message}{log}"


def _name(record: Record) -> str:
    seed = f", seed {record.seed}" if record.seed != 1 else ""
    return f"{record.solver} on {record.instance}, k = {record.k}{seed}"


def _outcome(record: Record) -> str:
    return "solved" if record.status in SOLVED else record.status
