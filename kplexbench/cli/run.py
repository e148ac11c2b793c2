"""`kplexbench run`"""

import signal
import sys
import textwrap
from pathlib import Path
from typing import Any

import click

from kplexbench import values
from kplexbench.cli.campaign import Campaign
from kplexbench.cli.campaign_view import warn
from kplexbench.cli.graph_options import reading_options
from kplexbench.errors import InputError
from kplexbench.experiments.config import Config, load_config, packaged_configs, parse_flags
from kplexbench.experiments.grid import draft_plan
from kplexbench.experiments.pending import RETRY_CHOICES
from kplexbench.graphs.io.options import ReadOptions
from kplexbench.quantities import split_names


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
    help="Sets, graph names, files, directories and globs.  [default: starter]",
)
@click.option("--cutoff", metavar="TIME", help="Per run: 60, 30m or 3h.  [default: 1800]")
@click.option("--memory", metavar="SIZE", help="Per run: 8G.  [default: a share of the machine]")
@click.option("--seeds", multiple=True, metavar="LIST", help="As --k.  [default: 1]")
@click.option("--threads", metavar="N", help="Per run.  [default: 1]")
@click.option("--min-size", metavar="N|paper", help="Seek no smaller solution; paper is 2k − 1.")
@click.option("--param", multiple=True, metavar="NAME=VALUE", help="Set a solver parameter.")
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
def command(
    config_name: str | None,
    program: tuple[str, ...],
    grid: tuple[str, ...],
    retry: tuple[str, ...],
    detach: bool,
    dry_run: bool,
    skip_missing: bool,
    reading: ReadOptions,
    **flags: Any,
) -> None:
    """Run every solver on every instance for every k, or resume doing so.

    CONFIG is a TOML file or the name of a packaged one. Flags override it. The options from
    --format on are for reading your own graph files.
    """
    config = Config() if config_name is None else load_config(config_name)
    config.flags = parse_flags(_as_in_a_config(flags))
    if grid:
        config.keep_grids(split_names(grid))
    statuses = [
        values.parse(values.one_of(*RETRY_CHOICES), s, "--retry") for s in split_names(retry)
    ]
    if detach and config.setting("executor") != "slurm":
        raise InputError("--detach needs --executor slurm; a local grid can run under nohup")
    campaign = Campaign(draft_plan(config, _assignments("--program", program), warn), reading)
    if dry_run:
        campaign.preview(statuses)
        return
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        sound = campaign.run(statuses, skip_missing, detach)
    finally:
        signal.signal(signal.SIGTERM, previous)
    sys.exit(0 if sound else 1)


def _as_in_a_config(flags: dict[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in flags.items() if value not in (None, ())}
    for name in given.keys() & {"solver", "bound", "k", "seeds"}:
        given[name] = ",".join(given[name])
    if "instances" in given:
        given["instances"] = [
            spec
            for text in given["instances"]
            for spec in ([text] if _is_file_name(text) else text.split(","))
        ]
    if "param" in given:
        given["param"] = _assignments("--param", given["param"])
    return given


def _is_file_name(text: str) -> bool:
    try:
        return Path(text).exists()
    except OSError:
        return False


def _assignments(flag: str, texts: tuple[str, ...]) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts]
    for text, (name, _, value) in zip(texts, pairs, strict=True):
        if not name.strip() or not value:
            raise InputError(f"{flag} is {text!r}; it must be a name, = and a value")
    return {name.strip(): value for name, _, value in pairs}
