"""A config's grid as a guard of tree sizes, for a repository with a solver of its own."""

from collections.abc import Iterator
from pathlib import Path

from kplexbench.experiments.campaign import Summary
from kplexbench.experiments.graph_files import open_planned
from kplexbench.experiments.regression import Case, Outcome, TreeCheck, settle
from kplexbench.problems import PROBLEMS, Limits, Question
from kplexbench.results.audit import audit_records
from kplexbench.results.identity import telling_settings
from kplexbench.results.record import FAILED, Record, run_name
from kplexbench.results.store import stopped_by_cutoff
from kplexbench.solvers.execute import execute
from kplexbench.solvers.registry import choose_solver
from kplexbench.values import Value


def check_grid(summary: Summary, path: Path, update: bool, is_partial: bool) -> TreeCheck:
    settings = [(record, _settings(record)) for record in summary.records]
    swept = telling_settings((record.solver, own) for record, own in settings)
    after: dict[Case, Outcome] = {}
    faults = list(_faults(summary))
    for record, own in settings:
        telling = swept(record.solver, own)
        case = Case(record.solver + (telling and f" [{telling}]"), _graph(record), record.k)
        if after.setdefault(case, Outcome.of_record(record)) != Outcome.of_record(record):
            faults.append(f"{run_name(record)}: its repeats differ, so it has no baseline")
    return settle(path, after, lambda _: faults, update, is_partial)


def _settings(record: Record) -> dict[str, Value]:
    """A minimum size may follow from k, so only its presence tells runs apart."""
    return record.parameters | {"threads": record.threads, "floor": bool(record.min_size)}


def _graph(record: Record) -> str:
    seed = f" seed {record.seed}" if record.seed != 1 else ""
    return record.instance + seed + (f" shuffle {record.shuffle}" if record.shuffle else "")


def _faults(summary: Summary) -> Iterator[str]:
    findings = audit_records([*summary.records, *_second_opinions(summary)])
    for record, finding in zip(summary.records, findings, strict=False):
        if finding and finding.is_fault:
            yield f"{run_name(record)}: {finding}"
        elif record.status in (*FAILED, "memout"):
            yield f"{run_name(record)}: {record.status}: {record.message}"
        elif stopped_by_cutoff(record):
            yield f"{run_name(record)}: the cutoff stopped it, so its counts would vary"
    if summary.unfinished:
        yield "some runs did not finish"


def _second_opinions(summary: Summary) -> Iterator[Record]:
    """The default solver's answer to each question, so that a lone solver meets another."""
    graphs = {graph.hash: graph for graph in summary.plans[0].graphs}
    cutoffs = {(r.graph["hash"], r.problem, r.k): r.cutoff for r in summary.records}
    for (content, name, k), cutoff in cutoffs.items():
        solver, question = choose_solver(None, PROBLEMS[name]), Question(PROBLEMS[name], k)
        yield execute(open_planned(graphs[content]), solver, question, Limits(cutoff))
