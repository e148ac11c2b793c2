"""`kplexbench fetch`."""

import sys

import click

import kplexbench
from kplexbench.cli.catalog_options import names_argument


@click.command("fetch")
@names_argument(required=True)
@click.option("--check", is_flag=True, help="Download nothing: test each URL instead.")
def command(names: list[str], check: bool) -> None:
    """Download sets or graphs of the catalog into the cache, and print their paths.

    Graphs under KPLEXBENCH_GRAPHS are used where they are, and KPLEXBENCH_MIRROR is tried before
    the public servers. Exits with 1 if a graph cannot be had.
    """
    if check:
        _print_probes(kplexbench.fetch(names, check=True))
        return
    paths, failures = kplexbench.fetch(names)
    for path in paths:
        click.echo(path)
    for failure in failures:
        click.echo(f"Error: {failure}", err=True)
    click.echo(f"{len(paths)} of {len(paths) + len(failures)} graphs are here.", err=True)
    sys.exit(1 if failures else 0)


def _print_probes(graphs: dict[str, dict[str, str | None]]) -> None:
    for name, faults in graphs.items():
        for url, fault in faults.items():
            click.echo(f"{name}\t{url}\t{fault or 'ok'}")
    lost = [name for name, faults in graphs.items() if all(faults.values())]
    click.echo(f"{len(graphs) - len(lost)} of {len(graphs)} graphs have a live URL.", err=True)
    if lost:
        click.echo(f"None for: {', '.join(lost)}", err=True)
        sys.exit(1)
