"""`kplexbench status`."""

import json
from pathlib import Path

import click

import kplexbench
from kplexbench.cli.outcomes import print_caveats, print_findings, print_outcomes
from kplexbench.cli.printing import print_fields
from kplexbench.experiments.pending import worst_seconds
from kplexbench.experiments.status import COUNTS, Status
from kplexbench.wording import format_duration


@click.command("status")
@click.argument("directory", default="results", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print only the counts, as JSON.")
def command(directory: Path, as_json: bool) -> None:
    """Show the done, running, pending and failed runs of DIRECTORY, and the time left at worst."""
    status = kplexbench.status(directory)
    counts = {name: getattr(status, name) for name in COUNTS}
    if as_json:
        click.echo(json.dumps(counts | {"worst_core_seconds": status.worst_core_seconds}))
        return
    tasks, reasons = status.slurm_tasks, status.slurm_reasons
    print_fields(
        {name: f"{count:,}" for name, count in counts.items() if name != "queued" or tasks}
        | {
            "slurm tasks": ", ".join(f"{count:,} {state}" for state, count in tasks.items()),
            "slurm reasons": ", ".join(f"{why} ({count:,})" for why, count in reasons.items()),
            "time left": _time_left(status) if status.unfinished else "none",
        }
    )
    if status.records:
        click.echo()
        print_outcomes(status.records)
    print_findings(status)
    print_caveats(status.plans)
    if status.unfinished and not status.running and not tasks:
        click.echo("Nothing is running. Repeat the `kplexbench run` command to resume.", err=True)


def _time_left(status: Status) -> str:
    at_once = max(status.running, 1)
    return (
        f"{format_duration(worst_seconds(status.unfinished, at_once))} at worst, "
        f"{at_once} at a time ({status.worst_core_seconds / 3600:,.1f} core-hours)"
    )
