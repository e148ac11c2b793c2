"""The machines and builds behind some runs, as a table and as a paper's set-up paragraph."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.tables.listings import listing
from kplexbench.analysis.tables.model import Table
from kplexbench.analysis.tables.numbers import span
from kplexbench.wording import counted, format_bytes, format_numbers

_RELEASED = ["host", "cpu", "version", "isa", "fingerprint"]  # `runs` follows them in the CSV
_LATER = ["system", "machine_memory", "compiler", "compiler_flags"]


def machines(results: ProblemResults) -> Iterator[Table]:
    counts = results.copies[[*_RELEASED, *_LATER]].fillna("").value_counts().rename("runs")
    table = listing("Machines and builds", counts.reset_index()[[*_RELEASED, "runs", *_LATER]])
    # The paragraph says the rest in less room.
    columns = [column._replace(printed=column.name not in _LATER) for column in table.columns]
    yield replace(table, columns=columns, paragraph=" ".join(_set_up(results)))


def _set_up(results: ProblemResults) -> Iterator[str]:
    """It names no host, and leaves out what older records lack."""
    runs = results.copies
    kinds = _distinct(runs, "cpu", "machine_memory", "system")
    yield f"The experiments ran on {_joined(_machine(*kind) for kind in kinds)}."
    builds = _distinct(runs[~runs["external"]], "version", "compiler", "compiler_flags")
    if builds:
        yield f"The solvers are those of {_joined(_build(*build) for build in builds)}."
    if programs := results.index.sorted(runs.loc[runs["external"], "solver"].unique()):
        verb = "ran as a program of its own" if len(programs) == 1 else "ran as separate programs"
        yield f"{_joined(map(results.index.title, programs))} {verb}."
    graphs = counted(runs["instance"].nunique(), "graph")
    ks = format_numbers(sorted(runs["k"].unique())).replace(",", ", ").replace("-", " to ")
    yield f"There are {graphs}, with k = {ks}."
    yield f"Each run had {_joined(_limits(runs))}."
    if (seeds := runs["seed"].nunique()) > 1:
        yield f"There are {seeds} seeds."
    if shuffles := runs["shuffle"].max():
        yield f"Each run was also made on {counted(shuffles, 'random renumbering')} of its graph."
    if repeats := runs["repeat"].max():
        yield f"Each run was timed {repeats + 1} times."
    if shuffles or repeats:
        yield "We report the median."
    clock = "CPU" if results.selection.time == "cpu" else "wall-clock"
    reading = "exclude" if not programs else "for the solvers of kplexbench exclude"
    yield f"Times are {clock} times, and {reading} reading the graph."


def _machine(cpu: str, memory: str, system: str) -> str:
    machine = (
        f"a machine with the {cpu} processor" if cpu else "a machine with an unknown processor"
    )
    if memory:
        machine += f" and {_amount(memory)} of memory"
    return f"{machine} ({system})" if system else machine


def _build(version: str, compiler: str, flags: str) -> str:
    return f"kplexbench {version}" + (f", compiled by {compiler} with {flags}" if compiler else "")


def _limits(runs: pd.DataFrame) -> Iterator[str]:
    threads, cutoffs, memory = (
        runs[name].dropna() for name in ("threads", "cutoff", "memory_limit")
    )
    yield "one thread" if threads.max() == 1 else span(threads.min(), threads.max(), " threads")
    if len(cutoffs):
        yield f"a cutoff of {span(cutoffs.min(), cutoffs.max(), ' s')}"
    if len(memory):
        ends = dict.fromkeys(_amount(format_bytes(end)) for end in (memory.min(), memory.max()))
        yield f"at most {' to '.join(ends)} of memory"


def _amount(size: str) -> str:
    """From "8G" to "8 GiB"."""
    return f"{size[:-1]} {size[-1]}iB"


def _distinct(runs: pd.DataFrame, *columns: str) -> list[tuple[str, ...]]:
    return sorted(map(tuple, runs[list(columns)].fillna("").drop_duplicates().to_numpy()))


def _joined(parts: Iterable[str]) -> str:
    *most, last = parts
    return f"{', '.join(most)} and {last}" if most else last
