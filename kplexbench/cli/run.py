"""`kplexbench run`."""

import signal
import sys
import textwrap
from typing import Any

import click

import kplexbench
from kplexbench import advice
from kplexbench.cli.graph_options import instances_of, reading_options
from kplexbench.cli.outcomes import print_caveats, print_findings, print_outcomes
from kplexbench.cli.question_options import plugin_option
from kplexbench.config_files import packaged_configs
from kplexbench.experiments.campaign import Summary
from kplexbench.experiments.pending import RETRY_CHOICES
from kplexbench.results.record import FAILED
from kplexbench.wording import counted


def _epilog() -> str:
    """Wrapped here, as click would break the names at their hyphens."""
    line = f"Packaged configs: {', '.join(packaged_configs())}."
    return "\b\n" + textwrap.fill(line, 76, break_on_hyphens=False)


@click.command("run", epilog=_epilog())
@click.argument("config_name", metavar="[CONFIG]", required=False)
@click.option("--solver", multiple=True, metavar="A,B", help="The solvers to run.")
@click.option("--bound", multiple=True, metavar="X,Y", help="Bounds to cross with the hosts.")
@click.option("--k", "-k", multiple=True, metavar="LIST", help="Numbers and ranges: 2-7,10.")
@click.option(
    "--instances",
    multiple=True,
    metavar="LIST",
    help="Sets, names, files, directories, globs, gnp:100:0.5:1-10.  [default: starter]",
)
@click.option("--cutoff", metavar="TIME", help="Per run: 60, 30m or 3h.  [default: 1800]")
@click.option("--memory", metavar="SIZE", help="Per run: 8G.  [default: a share of the machine]")
@click.option("--seeds", multiple=True, metavar="LIST", help="As --k.  [default: 1]")
@click.option("--shuffles", metavar="N", help="Also run on N renumberings of each graph.")
@click.option("--repeats", metavar="N", help="Time each run N times.  [default: 1]")
@click.option("--threads", metavar="N", help="Per run.  [default: 1]")
@click.option("--min-size", metavar="N|paper", help="Seek no smaller solution; paper is 2k − 1.")
@click.option(
    "--param", multiple=True, metavar="NAME=VALUE", help="Repeat a name to run several values."
)
@plugin_option
@click.option("--program", multiple=True, metavar="NAME=PATH", help="An external solver's binary.")
@click.option("--grid", multiple=True, metavar="A,B", help="Only these sub-grids of the config.")
@click.option("--jobs", "-j", metavar="N", help="Runs at a time.  [default: 1]")
@click.option("--out", metavar="DIR", help="The results directory.  [default: results]")
@click.option("--executor", metavar="local|slurm", help="Where runs happen.  [default: local]")
@click.option("--detach", is_flag=True, help="Return once Slurm has the tasks.")
@click.option("--dry-run", is_flag=True, help="Show the grid, the downloads and the worst cost.")
@click.option("--retry", multiple=True, metavar="A,B", help=f"Redo: {', '.join(RETRY_CHOICES)}.")
@click.option("--skip-missing", is_flag=True, help="Go on without graphs that cannot be fetched.")
@reading_options
def command(config_name: str | None, dry_run: bool, **flags: Any) -> None:
    """Run every solver on every instance for every k, or resume doing so.

    CONFIG is a TOML file or the name of a packaged one. Flags override it. The options from
    --format on are for reading your own graph files.
    """
    flags["instances"] = instances_of(flags["instances"])
    flags["retry"] = tuple(filter(None, flags["retry"]))
    settings: Any = {name: value for name, value in flags.items() if value != ()}
    if dry_run:
        click.echo(kplexbench.run(config_name, dry_run=True, **settings))
        return
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        summary = kplexbench.run(config_name, progress=True, **settings).summary
    finally:
        signal.signal(signal.SIGTERM, previous)
    assert summary is not None
    if summary.detached:
        following = advice.command("status", summary.directory)
        click.echo(f"{following} follows it, and `cancel` stops it.", err=True)
        return
    _print_summary(summary)
    sys.exit(0 if summary.sound and not summary.unfinished else 1)


def _print_summary(summary: Summary) -> None:
    print_outcomes(summary.records)
    print_findings(summary)
    print_caveats(summary.plans)
    if statuses := sorted({record.status for record in summary.records} & set(FAILED)):
        click.echo(f"Once the cause is mended, `--retry {','.join(statuses)}` redoes those.")
    if summary.unfinished:
        left, logs = counted(len(summary.unfinished), "run"), summary.directory / "slurm"
        where = f" The tasks' logs are under {logs}." if logs.is_dir() else ""
        click.echo(f"{left} did not finish; the same command resumes.{where}")
    click.echo(f"\nNext: {advice.command('table', summary.directory)}, `plot` or `report`.")
    if summary.default_instances:
        click.echo(
            "These were the small starter graphs. Choose the full benchmark sets with "
            "--instances dimacs2,realworld; `kplexbench instances` lists them."
        )
