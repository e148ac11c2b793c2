"""`kplexbench instances`."""

import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import click

from kplexbench.catalog.download.fetching import read_receipt
from kplexbench.catalog.download.sources import public_sources
from kplexbench.catalog.entries import Entry, all_entries, all_sets, find_set
from kplexbench.catalog.instance import Instance
from kplexbench.catalog.local_copies import LocalCopies
from kplexbench.catalog.published import cite, known_values
from kplexbench.catalog.resolve import resolve_instances
from kplexbench.cli.printing import print_columns, print_fields
from kplexbench.problems import Problem
from kplexbench.quantities import split_names

_VALUES_LISTED = 4  # for each problem, in a table of several graphs


def names_argument(required: bool) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def complete(_: click.Context, __: click.Parameter, start: str) -> list[str]:
        names = [*all_sets(), *(entry.name for entry in all_entries())]
        return [name for name in names if name.startswith(start)]

    return click.argument("names", nargs=-1, required=required, shell_complete=complete)


@click.command("instances")
@names_argument(required=False)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list, with all known values.")
def command(names: tuple[str, ...], as_json: bool) -> None:
    """List the benchmark sets, the graphs of the sets in NAMES, or all about one graph.

    A published value is an optimum (12), a size reached (≥12), a bound (≤14) or both (12–14).
    """
    specs = split_names(names)
    instances = resolve_instances(specs)
    if as_json:
        click.echo(json.dumps([*map(_as_json, instances)] if specs else _sets(), indent=2))
    elif not specs:
        _list_sets()
    elif len(instances) == 1 and instances[0].entry:
        _describe(instances[0], instances[0].entry)
    else:
        _list_graphs(instances, specs)


def _sets() -> list[dict[str, Any]]:
    copies = LocalCopies()
    here = {entry for entry in all_entries() if copies.has(entry)}
    return [
        asdict(each) | {"graphs": len(each.entries), "here": len(here.intersection(each.entries))}
        for each in all_sets().values()
    ]


def _list_sets() -> None:
    rows = []
    for each in _sets():
        caveat = f" ({each['caveat']})" if each["caveat"] else ""
        rows.append((each["name"], each["graphs"], each["here"], each["description"] + caveat))
    print_columns(("set", "graphs", "here", "description"), rows)
    click.echo("\n`kplexbench instances SET` lists a set's graphs.", err=True)


def _list_graphs(instances: list[Instance], specs: list[str]) -> None:
    header = ("graph", "vertices", "edges", "density", "here", "k-plex", "defective", "file")
    print_columns(header, [_row(instance) for instance in instances])
    for benchmark in filter(None, map(find_set, specs)):
        if benchmark.caveat:
            click.echo(f"\n{benchmark.name} is {benchmark.caveat}.")
        if benchmark.credit:
            click.echo(f"\nPlease cite for {benchmark.name}: {benchmark.credit}.", err=True)
    click.echo("Values are k:size; `kplexbench instances GRAPH` has all, with sources.", err=True)


def _row(instance: Instance) -> tuple[object, ...]:
    entry = instance.entry
    sizes = (entry.vertices, entry.edges, _density(entry)) if entry else (None,) * 3
    values = (_brief(entry, "kplex"), _brief(entry, "defective")) if entry else (None,) * 2
    return instance.name, *sizes, _here(instance), *values, instance.path


def _brief(entry: Entry, problem: Problem) -> str:
    values = [f"{value.k}:{value}" for value in known_values(entry) if value.problem == problem]
    more = [f"+{len(values) - _VALUES_LISTED}"] if len(values) > _VALUES_LISTED else []
    return " ".join(values[:_VALUES_LISTED] + more)


def _describe(instance: Instance, entry: Entry) -> None:
    receipt = read_receipt(entry)
    print_fields(
        {
            "graph": entry.name,
            "also called": ", ".join(entry.aliases),
            "note": entry.note,
            "sets": ", ".join(entry.sets),
            "vertices": f"{entry.vertices:,}",
            "edges": f"{entry.edges:,}",
            "density": f"{_density(entry):.3g}",
            "here": _here(instance),
            "recipe": entry.recipe,
            "fetched from": receipt.get("origin"),
            "content hash": receipt.get("hash"),
            **{f"url {n}": source.url for n, source in enumerate(public_sources(entry), 1)},
            "credit": all_sets()[entry.sets[0]].credit,
        }
    )
    if values := known_values(entry):
        click.echo()
        rows = [(value.problem, value.k, str(value), cite(value.sources)) for value in values]
        print_columns(("problem", "k", "published", "sources"), rows)


def _as_json(instance: Instance) -> dict[str, Any]:
    facts = {"name": instance.name, "here": instance.is_here}
    if (entry := instance.entry) is None:
        return facts | {"sets": instance.sets, "path": str(instance.path)}
    return facts | {
        "sets": entry.sets,
        "vertices": entry.vertices,
        "edges": entry.edges,
        "density": _density(entry),
        "known": [asdict(value) for value in known_values(entry)],
    }


def _here(instance: Instance) -> str:
    if instance.entry and instance.entry.recipe:
        return "generated"
    return "yes" if instance.is_here else "no"


def _density(entry: Entry) -> float:
    return 2 * entry.edges / (entry.vertices * (entry.vertices - 1))
