"""`kplexbench cache`."""

import json

import click

import kplexbench
from kplexbench.cli.printing import print_columns
from kplexbench.wording import format_bytes


@click.command("cache")
@click.option("--clear", is_flag=True, help="Remove what can be made again without a network.")
@click.option("--downloads", is_flag=True, help="With --clear, remove downloaded graphs too.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(clear: bool, downloads: bool, as_json: bool) -> None:
    """Show the size of each part of the cache, which KPLEXBENCH_CACHE names.

    Parsed copies of files that no longer exist are removed. Clear it only while no grid runs.
    """
    parts = kplexbench.cache(clear=clear, downloads=downloads)
    if as_json:
        click.echo(json.dumps(parts))
        return
    rows = [[part["path"], part["files"], format_bytes(part["bytes"])] for part in parts.values()]
    print_columns(["folder", "files", "size"], rows)
    freed = sum(part["freed"] for part in parts.values())
    if clear or freed:
        click.echo(f"Freed {format_bytes(freed)}.", err=True)
