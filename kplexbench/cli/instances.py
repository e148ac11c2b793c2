"""`kplexbench instances`."""

import json
from typing import Any

import click

import kplexbench
from kplexbench.catalog.entries import find_set
from kplexbench.catalog.published import KnownValue, cite
from kplexbench.cli.catalog_options import names_argument
from kplexbench.cli.printing import print_columns, print_fields
from kplexbench.problems import PROBLEMS
from kplexbench.wording import abridged

Facts = dict[str, Any]

_VALUES_LISTED = 5  # for each problem, in a table of several graphs


@click.command("instances")
@names_argument(required=False)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list, with all known values.")
def command(names: list[str], as_json: bool) -> None:
    """List the benchmark sets, the graphs of the sets in NAMES, or all about one graph.

    A published value is an optimum (12), a size reached (≥12), a bound (≤14) or both (12–14).
    """
    listed = kplexbench.list_instances(names or None)
    if as_json:
        click.echo(json.dumps(listed, indent=2))
    elif not names:
        _list_sets(listed)
    elif len(listed) == 1 and "edges" in listed[0]:
        _describe(listed[0])
    else:
        _list_graphs(listed, names)


def _list_sets(sets: list[Facts]) -> None:
    rows = []
    for each in sets:
        caveat = f" ({each['caveat']})" if each["caveat"] else ""
        rows.append((each["name"], each["graphs"], each["here"], each["description"] + caveat))
    print_columns(("set", "graphs", "here", "description"), rows)
    click.echo("\n`kplexbench instances SET` lists a set's graphs.", err=True)


def _list_graphs(graphs: list[Facts], names: list[str]) -> None:
    header = ("graph", "vertices", "edges", "density", "here", "k-plex", "defective", "file")
    rows = [
        (
            graph["name"],
            *map(graph.get, ("vertices", "edges", "density")),
            _here(graph),
            *(_brief(graph, problem) for problem in PROBLEMS),
            graph.get("path"),
        )
        for graph in graphs
    ]
    print_columns(header, rows)
    for benchmark in filter(None, map(find_set, names)):
        if benchmark.caveat:
            click.echo(f"\n{benchmark.name} is {benchmark.caveat}.")
        if benchmark.credit:
            click.echo(f"\nPlease cite for {benchmark.name}: {benchmark.credit}.", err=True)
    click.echo("Values are k:size; `kplexbench instances GRAPH` has all, with sources.", err=True)


def _brief(graph: Facts, problem: str) -> str:
    values = [f"{value.k}:{value}" for value in _known(graph) if value.problem == problem]
    return " ".join(abridged(values, _VALUES_LISTED))


def _describe(graph: Facts) -> None:
    print_fields(
        {
            "graph": graph["name"],
            "also called": ", ".join(graph["aliases"]),
            "note": graph["note"],
            "sets": ", ".join(graph["sets"]),
            "vertices": f"{graph['vertices']:,}",
            "edges": f"{graph['edges']:,}",
            "density": f"{graph['density']:.3g}",
            "here": _here(graph),
            "recipe": graph["recipe"],
            "fetched from": graph["receipt"].get("origin"),
            "content hash": graph["receipt"].get("hash"),
            **{f"url {number}": url for number, url in enumerate(graph["urls"], 1)},
            "credit": (main := find_set(graph["sets"][0])) and main.credit,
        }
    )
    if values := _known(graph):
        click.echo()
        rows = [(value.problem, value.k, str(value), cite(value.sources)) for value in values]
        print_columns(("problem", "k", "published", "sources"), rows)
    if graph["own"]:
        click.echo(f"\nOur own, from `kplexbench solve {graph['name']} --threads 1` with options:")
        print_columns(("problem", "k", "ours", "options"), list(map(_own_row, graph["own"])))


def _own_row(own: Facts) -> tuple[str, int, str, str]:
    value = KnownValue(own["problem"], own["k"], own["lower"], own["upper"], (), ())
    runs = dict.fromkeys(f"--k {own['k']} {own[run]}" for run in ("lower_run", "upper_run"))
    return value.problem, value.k, str(value), "; ".join(runs)


def _known(graph: Facts) -> list[KnownValue]:
    return [KnownValue(**fields) for fields in graph.get("known", ())]


def _here(graph: Facts) -> str:
    return "generated" if graph.get("recipe") else "yes" if graph["here"] else "no"
