"""The steps of `run`, from a drafted grid to its summary."""

import os
import shlex
import sys
import textwrap
from collections.abc import Iterable, Mapping
from contextlib import closing
from pathlib import Path
from typing import TypeVar

import click
from tqdm import tqdm

from kplexbench.catalog.download.fetching import make_local
from kplexbench.catalog.instance import Instance
from kplexbench.cli import campaign_view as view
from kplexbench.cli.campaign_view import inform, warn
from kplexbench.errors import InputError
from kplexbench.experiments import timing_checks
from kplexbench.experiments.executors import slurm, slurm_queue
from kplexbench.experiments.executors.local import default_memory, run_locally
from kplexbench.experiments.executors.packing import pack
from kplexbench.experiments.graph_files import convert
from kplexbench.experiments.grid import Draft, describe_graph, describe_unopened
from kplexbench.experiments.pending import Pending, find_pending, worst_core_seconds
from kplexbench.graphs.io.options import ReadOptions
from kplexbench.results.plan import Plan, PlannedGraph, save_plan
from kplexbench.results.record import FAILED, Record
from kplexbench.results.store import read_directory, set_aside
from kplexbench.wording import counted, format_duration

T = TypeVar("T")


class Campaign:
    def __init__(self, draft: Draft, reading: ReadOptions) -> None:
        self.draft, self.reading, self.config = draft, reading, draft.config
        self.directory = self.config.results_directory()
        self.jobs: int = self.config.setting("jobs", 1)
        self.on_slurm = self.config.setting("executor") == "slurm"

    def preview(self, retry: list[str]) -> None:
        """Downloads nothing, and writes nothing to the results directory."""
        instances = self.draft.instances()
        downloads = [instance for instance in instances if _needs_download(instance)]
        records = read_directory(self.directory).records
        # A catalog graph's content matters only for finding its records.
        wanted = [i for i in instances if i.path or (records and not _needs_download(i))]
        opened = self._describe(make_local(wanted).paths)
        graphs = {i: opened.get(i) or describe_unopened(i) for i in instances}
        plan = self.draft.complete(graphs, {}, warn)
        runs = plan.runs()
        pending = find_pending(runs.values(), records, retry)

        if plan.description:
            click.echo(plan.description)
        view.print_grid(plan)
        view.print_caveats([plan])
        names = [graph.name for graph in plan.graphs]
        click.echo(f"\n{counted(len(names), 'graph')}: {view.some_of(names)}")
        edges = sum(graphs[instance].edges for instance in downloads)
        listed = f", with {edges:,} edges: {', '.join(i.name for i in downloads)}"
        line = counted(len(downloads), "download") + (listed if downloads else "")
        click.echo(textwrap.fill(line, 100, subsequent_indent="  ", break_on_hyphens=False))
        click.echo(f"{_sitting(len(runs), len(pending))}; {self._worst_case(pending)}")
        if self.on_slurm:
            for array in pack(pending, slurm.capacity(self.config.slurm)):
                click.echo(f"Slurm: {slurm.describe(array)}")
        else:
            _warn_all(timing_checks.oversubscription(pending, self.jobs))

    def run(self, retry: list[str], skip_missing: bool, detach: bool) -> bool:
        """False if the grid is incomplete or holds a failure."""
        if self.on_slurm:
            slurm.check_usable(self.directory)
        _check_writable(self.directory)
        plan = self._plan(skip_missing)
        runs = plan.runs()
        # The queue first: a task that ends between the two looks must not be submitted again.
        queued = slurm_queue.queued_tasks(self.directory) if self.on_slurm else []
        contents = read_directory(self.directory)
        _warn_all(f"{line}; its run is redone" for line in contents.damage_report())
        set_aside(contents.damaged)
        pending = find_pending(runs.values(), contents.records, retry)
        _convert_graphs(pending)
        plan_file = save_plan(self.directory, plan)

        inform(f"{_sitting(len(runs), len(pending))}; {self._worst_case(pending)}")
        if pending:
            if self.on_slurm:
                self._submit(pending, plan_file, queued)
                if detach:
                    inform(f"`{self._command('status')}` follows it, and `cancel` stops it.")
                    return True
            redone = {each.run.identity for each in pending}
            earlier = [contents.records[key] for key in runs if key not in redone]
            self._work_off(pending, earlier)
            contents = read_directory(self.directory)
        left = {each.run.identity for each in find_pending(runs.values(), contents.records)}
        records = [contents.records[key] for key in runs if key not in left]
        _warn_all(timing_checks.other_builds(runs, contents.records))
        return self._summarise(plan, records, len(left))

    def _plan(self, skip_missing: bool) -> Plan:
        instances = self.draft.instances()
        # A bad file of the user's should show before hours of downloads, not after.
        graphs = self._describe({i: i.path for i in instances if i.path is not None})
        paths, failures = make_local([i for i in instances if i.path is None])
        if failures and not (skip_missing and (paths or graphs)):
            for cause in failures.values():
                inform(cause)
            remedy = " --skip-missing runs the rest." if paths or graphs else ""
            raise InputError(
                f"{counted(len(failures), 'graph')} could not be fetched, so nothing ran.{remedy}"
            )
        graphs |= self._describe(paths)
        return self.draft.complete({i: graphs[i] for i in instances if i in graphs}, failures, warn)

    def _describe(self, paths: Mapping[Instance, Path]) -> dict[Instance, PlannedGraph]:
        return {
            instance: describe_graph(instance, paths[instance], self.reading, warn)
            for instance in _with_bar(list(paths), "Reading graphs")
        }

    def _worst_case(self, pending: list[Pending]) -> str:
        runs = [each.run for each in pending]
        hours = f"at worst {worst_core_seconds(runs) / 3600:,.2f} core-hours"
        if self.on_slurm or not runs:
            return hours
        cutoffs = [run.block.cutoff for run in runs]
        seconds = max(sum(cutoffs) / self.jobs, max(cutoffs))
        return f"{hours}, or {format_duration(seconds)} with --jobs {self.jobs}"

    def _submit(
        self, pending: list[Pending], plan_file: Path, queued: list[slurm_queue.Task]
    ) -> None:
        taken = slurm_queue.queued_digests(queued)
        fresh = [each for each in pending if each.run.identity.digest() not in taken]
        if len(fresh) < len(pending):
            inform(f"Already queued: {counted(len(pending) - len(fresh), 'run')}")
        for array in pack(fresh, slurm.capacity(self.config.slurm, len(queued))):
            job = slurm.submit(self.directory, plan_file, array, self.config.slurm)
            inform(f"Submitted job {job}: {slurm.describe(array)}")

    def _work_off(self, pending: list[Pending], earlier: list[Record]) -> None:
        if not self.on_slurm:
            _warn_all(timing_checks.oversubscription(pending, self.jobs))
        progress = view.Progress(len(pending), earlier)
        try:
            with closing(progress):
                if self.on_slurm:
                    slurm.follow(self.directory, pending, progress)
                else:
                    memory = default_memory(min(self.jobs, len(pending)))
                    run_locally(self.directory, pending, self.jobs, memory, progress)
        except (KeyboardInterrupt, SystemExit, OSError):
            if self.on_slurm:
                inform(f"The tasks go on. `{self._command('cancel')}` stops them.")
            else:
                left = counted(len(pending) - progress.completed, "run")
                inform(f"Stopped with {left} to do. The same command resumes.")
            raise

    def _summarise(self, plan: Plan, records: list[Record], left: int) -> bool:
        _warn_all(timing_checks.suspect_measurements(records))
        view.print_outcomes(records)
        failed = view.print_findings(self.directory, records)
        view.print_caveats([plan])
        if statuses := sorted({record.status for record in records} & set(FAILED)):
            click.echo(f"Once the cause is mended, `--retry {','.join(statuses)}` redoes those.")
        if left:
            logs = (
                f" The tasks' logs are under {self.directory / 'slurm'}." if self.on_slurm else ""
            )
            click.echo(f"{counted(left, 'run')} did not finish; the same command resumes.{logs}")
        click.echo(f"\nNext: `{self._command('table')}`, `plot` or `report`.")
        if not any(
            "instances" in t for t in (self.config.flags, self.config.top, *self.config.grids)
        ):
            click.echo(
                "These were the small starter graphs. Choose the full benchmark sets with "
                "--instances dimacs2,realworld; `kplexbench instances` lists them."
            )
        return not failed and not left

    def _command(self, name: str) -> str:
        return f"kplexbench {name} {shlex.quote(str(self.directory))}"


def _needs_download(instance: Instance) -> bool:
    return not instance.is_here and instance.entry is not None and not instance.entry.recipe


def _check_writable(directory: Path) -> None:
    nearest = next(path for path in (directory, *directory.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot store results: {nearest} is no writable directory. Change --out.")


def _convert_graphs(pending: list[Pending]) -> None:
    needed = {
        (run.graph.hash, run.block.solver.program["format"]): run.graph
        for run, _ in pending
        if run.block.solver.program
    }
    for (_, file_format), graph in _with_bar(list(needed.items()), "Converting graphs"):
        convert(graph, file_format)


def _sitting(runs: int, pending: int) -> str:
    return f"{counted(runs, 'run')}: {runs - pending:,} done, {pending:,} to do"


def _with_bar(items: list[T], title: str) -> Iterable[T]:
    return tqdm(items, title, unit="graph", delay=2, leave=False, disable=not sys.stderr.isatty())


def _warn_all(messages: Iterable[str]) -> None:
    for message in messages:
        warn(message)
