"""`kplexbench status`"""

import json
from collections import Counter
from pathlib import Path

import click

from kplexbench.cli import campaign_view as view
from kplexbench.cli.printing import print_fields
from kplexbench.errors import InputError
from kplexbench.experiments.executors import slurm_queue
from kplexbench.experiments.pending import find_pending, worst_core_seconds
from kplexbench.experiments.runner.leases import leased_digests
from kplexbench.results.plan import load_plans, planned_runs
from kplexbench.results.record import FAILED
from kplexbench.results.store import read_directory
from kplexbench.wording import format_duration


@click.command("status")
@click.argument("directory", default="results", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print only the counts, as JSON.")
def command(directory: Path, as_json: bool) -> None:
    """Show the done, running, pending and failed runs of DIRECTORY, and the time left at worst."""
    plans = load_plans(directory)
    tasks = _slurm_tasks(directory)
    claimed = leased_digests(directory)
    contents = read_directory(directory)
    if not plans and not contents.records and not contents.damaged:
        raise InputError(
            f"{directory} holds no grid; `kplexbench run --out {directory}` starts one"
        )
    for line in contents.damage_report():
        view.warn(f"{line}; `kplexbench run` redoes it")

    left = [each.run for each in find_pending(planned_runs(plans).values(), contents.records)]
    unfinished = {run.identity for run in left}
    records = [record for key, record in contents.records.items() if key not in unfinished]
    queued = slurm_queue.queued_digests(tasks)
    digests = {identity.digest() for identity in unfinished} if claimed or queued else set()
    running, failed = len(digests & claimed), sum(record.status in FAILED for record in records)
    counts = {
        "runs": len(records) + len(left),
        "done": len(records) - failed,
        "failed": failed,
        "running": running,
        "pending": len(left) - running,
        "queued": len(digests & queued - claimed),
    }
    core_seconds = worst_core_seconds(left)
    if as_json:
        click.echo(json.dumps(counts | {"worst_core_seconds": core_seconds}))
        return
    longest = max((run.block.cutoff for run in left), default=0)
    seconds = max(sum(run.block.cutoff for run in left) / max(running, 1), longest)
    worst = f"{format_duration(seconds)} at worst, {max(running, 1)} at a time"
    states = Counter(task.state.lower() for task in tasks)
    print_fields(
        {name: f"{count:,}" for name, count in counts.items() if name != "queued" or tasks}
        | {
            "slurm tasks": ", ".join(f"{count:,} {state}" for state, count in states.items()),
            "time left": f"{worst} ({core_seconds / 3600:,.1f} core-hours)" if left else "none",
        }
    )
    if records:
        click.echo()
        view.print_outcomes(records)
    view.print_findings(directory, records)
    view.print_caveats(plans)
    if left and not running and not tasks:
        view.inform("Nothing is running. Repeat the `kplexbench run` command to resume.")


def _slurm_tasks(directory: Path) -> list[slurm_queue.Task]:
    try:
        return slurm_queue.queued_tasks(directory)
    except (InputError, OSError) as error:
        view.warn(f"the Slurm queue is unknown: {error}")
        return []
