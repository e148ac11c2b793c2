"""Families of random graphs, named as in `gnp:100+200:0.3+0.5:1-5`."""

import re
from itertools import product

from kplexbench import values
from kplexbench.catalog.entries import Entry
from kplexbench.catalog.generators import generate
from kplexbench.errors import InputError

FAMILY = "gnp"
_MOST_VERTICES = 20_000  # a graph takes one draw for each pair
_MOST_GRAPHS = 100_000
_NAME = re.compile(rf"{FAMILY}-(\d+)-([\d.]+)-\d+")


def is_family(spec: str) -> bool:
    return spec.lower().startswith(f"{FAMILY}:")


def family_entries(spec: str) -> list[Entry]:
    """One graph for each number of vertices, density and seed."""
    parts = [part.replace("+", ",") for part in spec.split(":")[1:]]
    if len(parts) not in (2, 3):
        raise InputError(f"{spec} must give vertices, density and seeds, as in gnp:100:0.5:1-10")
    sizes = values.parse(_sizes, parts[0], f"the number of vertices in {spec}")
    densities = [
        values.parse(_millionths, p, f"the density in {spec}") for p in parts[1].split(",")
    ]
    seeds = values.parse(values.numbers, [*parts, "1"][2], f"the seed in {spec}")
    if len(sizes) * len(densities) * len(seeds) > _MOST_GRAPHS:
        raise InputError(f"{spec} has more than {_MOST_GRAPHS:,} graphs")
    entries = []
    for n, density, seed in product(sizes, dict.fromkeys(densities), seeds):
        name = f"{FAMILY}-{n}-{f'{density / 10**6:.6f}'.rstrip('0').rstrip('.')}-{seed}"
        recipe = f"gnp {n} {density} {seed}"
        entries.append(Entry(name, n, generate(recipe).edge_count, (FAMILY,), recipe=recipe))
    return entries


def density_of(name: str) -> float | None:
    """The one that a graph of a family was drawn with."""
    found = _NAME.fullmatch(name)
    return float(found[2]) if found and re.fullmatch(r"\d(\.\d+)?", found[2]) else None


def _sizes(given: object) -> list[int]:
    sizes = values.numbers(given)
    if not 2 <= min(sizes) <= max(sizes) <= _MOST_VERTICES:
        raise values.UnexpectedError(f"from 2 to {_MOST_VERTICES:,}")
    return sizes


def _millionths(given: object) -> int:
    if not 0 <= values.real(given) <= 1:
        raise values.UnexpectedError("from 0 to 1")
    return round(values.real(given) * 10**6)
