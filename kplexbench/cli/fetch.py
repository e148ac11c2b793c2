"""`kplexbench fetch`."""

import sys
from concurrent.futures import ThreadPoolExecutor

import click
from tqdm import tqdm

from kplexbench.catalog.download.fetching import make_local
from kplexbench.catalog.download.sources import mirror_sources, public_sources
from kplexbench.catalog.download.transfer import probe
from kplexbench.catalog.entries import Entry
from kplexbench.catalog.resolve import resolve_instances
from kplexbench.cli.instances import names_argument
from kplexbench.quantities import split_names

_PROBES_AT_ONCE = 4


@click.command("fetch")
@names_argument(required=True)
@click.option("--check", is_flag=True, help="Download nothing: test each URL instead.")
def command(names: tuple[str, ...], check: bool) -> None:
    """Download sets or graphs of the catalog into the cache, and print their paths.

    Graphs under KPLEXBENCH_GRAPHS are used where they are, and KPLEXBENCH_MIRROR is tried before
    the public servers. Exits with 1 if a graph cannot be had.
    """
    instances = resolve_instances(split_names(names))
    if check:
        sys.exit(0 if _check([i.entry for i in instances if i.entry and not i.entry.recipe]) else 1)
    paths, failures = make_local(instances)
    for path in paths.values():
        click.echo(path)
    for failure in failures.values():
        click.echo(f"Error: {failure}", err=True)
    click.echo(f"{len(paths)} of {len(instances)} graphs are here.", err=True)
    sys.exit(1 if failures else 0)


def _check(entries: list[Entry]) -> bool:
    """Whether each graph has a URL that answers."""
    mirrored = {entry: [source.url for source in mirror_sources(entry)] for entry in entries}
    public = {entry: [source.url for source in public_sources(entry)] for entry in entries}
    faults = _probe_all({url for entry in entries for url in mirrored[entry] + public[entry]})
    lost = []
    for entry in entries:
        # A mirror needs only one of the names that it is asked for.
        on_mirror = [url for url in mirrored[entry] if faults[url] is None]
        urls = (on_mirror or mirrored[entry]) + public[entry]
        for url in urls:
            click.echo(f"{entry.name}\t{url}\t{faults[url] or 'ok'}")
        if all(faults[url] for url in urls):
            lost.append(entry.name)
    click.echo(f"{len(entries) - len(lost)} of {len(entries)} graphs have a live URL.", err=True)
    if lost:
        click.echo(f"None for: {', '.join(lost)}", err=True)
    return not lost


def _probe_all(urls: set[str]) -> dict[str, str | None]:
    pool = ThreadPoolExecutor(_PROBES_AT_ONCE)
    try:
        faults = tqdm(pool.map(probe, urls), total=len(urls), unit="URL", leave=False, disable=None)
        return dict(zip(urls, faults, strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
