"""From a drafted grid to its records. It tells an observer, and returns a summary."""

import os
from collections.abc import Collection, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from kplexbench.advice import command, either, option
from kplexbench.catalog.download.fetching import make_local
from kplexbench.catalog.instance import Instance
from kplexbench.errors import InputError, warn_all
from kplexbench.experiments import timing_checks
from kplexbench.experiments.config import Config
from kplexbench.experiments.executors import Executor
from kplexbench.experiments.executors.local import LocalExecutor
from kplexbench.experiments.executors.slurm import SlurmExecutor
from kplexbench.experiments.graph_files import convert
from kplexbench.experiments.grid import Draft, describe_graph, describe_unopened
from kplexbench.experiments.observers import Observer
from kplexbench.experiments.pending import Pending, find_pending, worst_core_seconds, worst_seconds
from kplexbench.experiments.preview import Preview
from kplexbench.experiments.relabelling import find_relabelled, mend_relabelled
from kplexbench.experiments.status import Status
from kplexbench.graphs.io.options import ReadOptions
from kplexbench.progress import progress_bar
from kplexbench.results.plan import Plan, PlannedGraph, save_plan
from kplexbench.results.record import Record
from kplexbench.results.store import read_directory, set_aside
from kplexbench.wording import counted, format_duration


@dataclass(frozen=True, repr=False, kw_only=True)
class Summary(Status):
    """The status of one grid, as its campaign left it."""

    detached: bool  # the executor goes on with the unfinished runs
    default_instances: bool  # nobody chose the graphs


def choose_executor(config: Config) -> Executor:
    if config.setting("executor") == "slurm":
        return SlurmExecutor(config.results_directory(), config.slurm)
    return LocalExecutor(config.results_directory(), config.setting("jobs", 1))


class Campaign:
    def __init__(
        self, draft: Draft, reading: ReadOptions, executor: Executor, retry: Collection[str] = ()
    ) -> None:
        self.draft, self.reading, self.executor, self.retry = draft, reading, executor, retry
        self.directory = draft.config.results_directory()

    def preview(self) -> Preview:
        """Downloads nothing, and writes nothing to the results directory."""
        instances = self.draft.instances()
        records = read_directory(self.directory).records
        # A catalog graph's content matters only for finding its records.
        wanted = [i for i in instances if i.path or (records and not _needs_download(i))]
        opened = self._describe(make_local(wanted).paths)
        graphs = {i: opened.get(i) or describe_unopened(i) for i in instances}
        plan = self._complete(graphs, {})
        runs = plan.runs()
        relabelled = find_relabelled(runs, records)
        records = {run: records[run] for run in records if relabelled.get(run, ()) is not None}
        pending = find_pending(runs.values(), records, self.retry)
        return Preview(
            plan=plan,
            runs=len(runs),
            pending=len(pending),
            worst_core_seconds=worst_core_seconds(each.run for each in pending),
            downloads=[graphs[instance] for instance in instances if _needs_download(instance)],
            remarks=[self._workload(len(runs), pending), *self.executor.preview(pending)],
        )

    def run(self, observer: Observer, skip_missing: bool = False, detach: bool = False) -> Summary:
        self.executor.check()
        _check_writable(self.directory)
        plan = self._plan(skip_missing)
        runs = plan.runs()
        self.executor.note_runs_under_way()
        contents = read_directory(self.directory)
        contents.warn_of_damage("its run is redone")
        set_aside(contents.damaged)
        if relabelled := find_relabelled(runs, contents.records):
            mend_relabelled(self.directory, runs, relabelled)
            contents = read_directory(self.directory)
        pending = find_pending(runs.values(), contents.records, self.retry)
        _convert_graphs(pending)
        plan_file = save_plan(self.directory, plan)

        observer.inform(self._workload(len(runs), pending))
        if pending:
            self.executor.submit(pending, plan_file, observer)
        if pending and not detach:
            redone = {each.run.identity for each in pending}
            earlier = [contents.records[run] for run in runs if run not in redone]
            self._follow(pending, earlier, observer)
            contents = read_directory(self.directory)
            pending = find_pending(runs.values(), contents.records)
        left = {each.run.identity for each in pending}
        finished = [run for run in runs if run not in left]
        summary = Summary(
            directory=self.directory,
            plans=[plan],
            records=[contents.records[run] for run in finished],
            findings=contents.findings_against(finished),
            unfinished=[each.run for each in pending],
            detached=detach and bool(pending),
            default_instances=not self.draft.config.sets("instances"),
        )
        if not summary.detached:
            warn_all(timing_checks.other_builds(runs, contents.records))
            warn_all(timing_checks.suspect_measurements(summary.records))
        return summary

    def _plan(self, skip_missing: bool) -> Plan:
        instances = self.draft.instances()
        # A bad file of the user's should show before hours of downloads, not after.
        graphs = self._describe({i: i.path for i in instances if i.path is not None})
        paths, failures = make_local([i for i in instances if i.path is None])
        if failures and not (skip_missing and (paths or graphs)):
            remedy = f" {option('skip_missing', True)} runs the rest." if paths or graphs else ""
            lost = f"{counted(len(failures), 'graph')} could not be fetched, so nothing ran."
            raise InputError("\n".join([*failures.values(), lost + remedy]))
        graphs |= self._describe(paths)
        return self._complete({i: graphs[i] for i in instances if i in graphs}, failures)

    def _complete(
        self, graphs: Mapping[Instance, PlannedGraph], skipped: Mapping[Instance, str]
    ) -> Plan:
        plan = self.draft.complete(graphs, skipped)
        memory = self.executor.default_memory(plan.graphs)
        plan.blocks = [replace(block, default_memory=memory) for block in plan.blocks]
        return plan

    def _describe(self, paths: Mapping[Instance, Path]) -> dict[Instance, PlannedGraph]:
        return {
            instance: describe_graph(instance, paths[instance], self.reading)
            for instance in progress_bar(list(paths), desc="Reading graphs", unit="graph", delay=2)
        }

    def _workload(self, runs: int, pending: Sequence[Pending]) -> str:
        left, jobs = [each.run for each in pending], self.executor.jobs
        line = (
            f"{counted(runs, 'run')}: {runs - len(left):,} done, {len(left):,} to do; "
            f"at worst {worst_core_seconds(left) / 3600:,.2f} core-hours"
        )
        if jobs is None or not left:
            return line
        return (
            f"{line}, or {format_duration(worst_seconds(left, jobs))} with {option('jobs', jobs)}"
        )

    def _follow(self, pending: list[Pending], earlier: list[Record], observer: Observer) -> None:
        left = len(pending)
        observer.started(left, earlier)
        try:
            with closing(self.executor.follow(pending)) as records:
                for record in records:
                    if record is None:
                        observer.tick()
                    else:
                        left -= 1
                        observer.finished(record)
        except BaseException as cause:
            observer.ended()
            if not isinstance(cause, InputError):
                observer.inform(self._how_it_goes_on(left))
            raise
        observer.ended()

    def _how_it_goes_on(self, left: int) -> str:
        if self.executor.detaches:
            return f"The tasks go on. {command('cancel', self.directory)} stops them."
        again = either("command", "call")
        return f"Stopped with {counted(left, 'run')} to do. The same {again} resumes."


def _needs_download(instance: Instance) -> bool:
    return not instance.is_here and instance.entry is not None and not instance.entry.recipe


def _check_writable(directory: Path) -> None:
    nearest = next(path for path in (directory, *directory.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        remedy = f"Change {option('out')}."
        raise InputError(f"cannot store results: {nearest} is no writable directory. {remedy}")


def _convert_graphs(pending: list[Pending]) -> None:
    needed = {
        (run.graph.hash, run.block.solver.program["format"], run.graph.shuffle): run.graph
        for run, _ in pending
        if run.block.solver.program
    }
    for key in progress_bar(list(needed), desc="Converting graphs", unit="graph", delay=2):
        convert(needed[key], key[1])
