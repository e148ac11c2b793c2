"""The time to count maximal solutions, against the released listing programs.

    python benchmarks/listing.py --plexenum PlexEnum --fp kplexes --wodc main.out

They are from github.com/chengqihao/Maximal-kPlex (its sequential program), qq-dai/kplexEnum and
SNUCSE-CTA/WODC (built for maximal solutions). Times are CPU seconds on one thread, and include
reading a binary file. A program whose count differs is named and left out of that case.
"""

import re
import resource
import subprocess
import tempfile
import time
import warnings
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

import click

import kplexbench
from kplexbench.cli.printing import print_columns

# Graph, k and minimum size. The search was tuned on the first group of each problem only.
CASES = {
    ("kplex", "tuned"): "jazz 3 10, jazz 4 12, jazz 5 18, Wiki-Vote 2 20, Wiki-Vote 3 20, "
    "as-22july06 3 15, Email-Enron 2 20, socfb-Caltech36 2 10, CA-GrQc 5 14, CA-CondMat 4 10, "
    "web-spam 4 24, johnson8-4-4 2 13",
    ("kplex", "unseen"): "PGPgiantcompo 2 4, polblogs 3 22, socfb-Reed98 4 15, "
    "socfb-Haverford76 2 17, socfb-Rice31 3 31, ia-email-EU 4 13, ia-infect-hyper 2 4, "
    "tech-routers-rf 3 7, ERDOS972 4 8, p2p-Gnutella08 2 4, brock200_2 2 11",
    ("defective", "tuned"): "Wiki-Vote 1 14, as-22july06 3 12, Slashdot0902 2 24, CA-GrQc 4 8, "
    "email-Eu-core 5 18, johnson8-4-4 2 11",
    ("defective", "unseen"): "cond-mat-2005 1 5, celegansneural 3 5, socfb-Simmons81 1 8, "
    "geom 3 6, soc-slashdot 1 22, bio-celegans 3 5, keller4 1 10",
}
# The problem, the arguments, and what comes before the count.
PEERS = {
    "plexenum": ("kplex", "{folder}/headless.bin -k {k} -q {q}", r"Number of \d+-plex: *"),
    "fp": ("kplex", "{folder}/headless.bin -k={k} -q={q} -t=1", r"Number of plexes *: *"),
    "wodc": ("defective", "{folder}/pair/ {k} {q}", r"maximal cliques of size >= \d+: *"),
}


def write_inputs(name: str, folder: Path) -> Path:
    graph, ours = kplexbench.load_graph(name), folder / "graph.bin"
    kplexbench.convert(graph, ours)
    kplexbench.convert(graph, folder / "pair", to="bin-pair")
    (folder / "headless.bin").write_bytes(ours.read_bytes()[4:])
    return ours


def run_peer(command: list[str], before_count: str, cutoff: float) -> tuple[float, int | None]:
    """Its CPU seconds, and its count unless it failed or ran out of time."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    try:
        output = subprocess.run(command, capture_output=True, text=True, timeout=cutoff).stdout
    except subprocess.TimeoutExpired:
        output = ""
    found = re.search(before_count + r"([\d,]+)", output, re.IGNORECASE)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return seconds, int(found[1].replace(",", "")) if found else None


def race(problem: str, case: str, programs: dict[str, str], cutoff: float) -> list[object]:
    name, k, q = case.split()
    with tempfile.TemporaryDirectory() as folder:
        path, started = write_inputs(name, Path(folder)), time.process_time()
        count = kplexbench.count_maximal(path, int(k), q, problem=problem, threads=1).count
        ours, times = time.process_time() - started, {}
        for peer, (solves, arguments, before_count) in PEERS.items():
            if solves == problem:
                words = [word.format(folder=folder, k=k, q=q) for word in arguments.split()]
                seconds, theirs = run_peer([programs[peer], *words], before_count, cutoff)
                if theirs == count:
                    times[peer] = seconds
                else:
                    click.echo(f"{case}: {peer} gives {theirs}, not {count}", err=True)
    fastest = min(times, key=times.__getitem__, default=None)
    theirs = [fastest, times[fastest], times[fastest] / ours] if fastest else [None] * 3
    return [name, int(k), int(q), count, ours, *theirs]


@click.command(help=__doc__)
@click.option("--plexenum", required=True, metavar="PROGRAM")
@click.option("--fp", required=True, metavar="PROGRAM")
@click.option("--wodc", required=True, metavar="PROGRAM")
@click.option("--cutoff", default=60.0, show_default=True, help="Seconds for each of their runs.")
def main(cutoff: float, **programs: str) -> None:
    warnings.simplefilter("ignore", kplexbench.KplexbenchWarning)
    kplexbench.count_maximal("hamming6-4", 2, 4)  # the imports are not timed
    rows, ratios = [], defaultdict(list)
    for group, cases in CASES.items():
        for case in cases.split(", "):
            rows.append([*group, *race(group[0], case, programs, cutoff)])
            ratios[group] += filter(None, rows[-1][-1:])
    header = ["problem", "cases", "graph", "k", "size", "count", "ours", "fastest", "its", "ratio"]
    print_columns(header, rows)
    click.echo()
    summary = [[*group, len(r), geometric_mean(r), min(r)] for group, r in ratios.items() if r]
    print_columns(["problem", "cases", "number", "geometric mean", "worst"], summary)


if __name__ == "__main__":
    main()
