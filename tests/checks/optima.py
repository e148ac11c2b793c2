"""Holds the default solvers against the published optima of the graphs on this machine."""

import itertools
import random
import sys
from collections import Counter

import click
from tqdm import tqdm

import kplexbench
from kplexbench.catalog.download.fetching import Fetcher
from kplexbench.catalog.entries import all_entries
from kplexbench.catalog.local_copies import LocalCopies
from kplexbench.catalog.published import known_values
from kplexbench.graphs.cache import open_cached
from kplexbench.results.audit import audit_record


def published_optima():
    """Pairs of a graph and a known value, graph by graph."""
    here = filter(LocalCopies().has, all_entries())
    return [(entry, known) for entry in here for known in known_values(entry) if known.optimum]


def verdict(record):
    if finding := audit_record(record):
        return "FAILED" if finding.is_fault else "above the published optimum"
    return "confirmed" if record.status == "optimal" else "unfinished"


@click.command()
@click.option("--sample", type=click.IntRange(1), help="Draw this many cases.")
@click.option("--seed", default=1)
@click.option("--cutoff", default=5.0)
def main(sample, seed, cutoff):
    cases = published_optima()
    if sample and sample < len(cases):
        cases = [cases[i] for i in sorted(random.Random(seed).sample(range(len(cases)), sample))]
    verdicts, fetcher = Counter(), Fetcher()
    for entry, group in itertools.groupby(tqdm(cases, disable=None), key=lambda case: case[0]):
        path = fetcher.find(entry)  # never a download
        if path is None:
            tqdm.write(f"{entry.name}: skipped, as the file of that name is another graph")
            continue
        graph = open_cached(path)
        graph.name = entry.name
        for _, known in group:
            record = kplexbench.solve(graph, known.k, problem=known.problem, cutoff=cutoff)
            outcome = verdict(record)
            verdicts[outcome] += 1
            if outcome != "confirmed":
                tqdm.write(
                    f"{entry.name}, {known.problem}, k = {known.k}: {outcome}; published "
                    f"{known.optimum}, here {record.size} to {record.upper_bound} {record.message}"
                )
    click.echo(", ".join(f"{count} {outcome}" for outcome, count in verdicts.most_common()))
    sys.exit(1 if verdicts["FAILED"] or not verdicts["confirmed"] else 0)


if __name__ == "__main__":
    main()
