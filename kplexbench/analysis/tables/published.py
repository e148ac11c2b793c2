"""Our optima and tree sizes beside the published ones."""

from collections.abc import Iterator

from kplexbench.analysis.optima import instance_facts
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.sets import catalog_entries
from kplexbench.analysis.tables.detailed import optimum_cell
from kplexbench.analysis.tables.listings import in_order
from kplexbench.analysis.tables.model import Column, Table, label, marked, number, text_columns
from kplexbench.analysis.tables.numbers import seconds, significant
from kplexbench.analysis.tables.side_by_side import median_runs
from kplexbench.catalog.published import cite, known_value, published_trees
from kplexbench.results.audit import Range, published_range
from kplexbench.wording import natural_order

_PAIR = ("ours", "published")


def optima(results: ProblemResults) -> Iterator[Table]:
    entries, rows = catalog_entries(results.runs), []
    facts = instance_facts(results.runs).reset_index().to_dict("records")
    for fact in sorted(facts, key=lambda fact: (natural_order(fact["instance"]), fact["k"])):
        entry, k = entries.get(fact["instance"]), fact["k"]
        known = entry and known_value(
            entry.name, fact["graph_vertices"], entry.edges, results.problem, k
        )
        if known:
            ours, theirs = Range(fact["lower"], fact["upper"]), published_range(known)
            rows.append(
                [
                    *map(label, (fact["instance"], k)),
                    *(optimum_cell(*bounds) for bounds in (ours, theirs)),
                    label(_verdict(ours, theirs)),
                    label(cite((known.lower_sources or known.upper_sources)[:1])),
                ]
            )
    if rows:
        sizes = [Column(name, "optimum") for name in _PAIR]
        yield Table(
            "Optima beside the published ones",
            [*text_columns("instance"), Column("k"), *sizes, *text_columns("verdict", "source")],
            rows,
            "A range stands for an optimum that is not proved.",
            keys=2,
        )


def _verdict(ours: Range, theirs: Range) -> str:
    if ours.excludes(theirs):
        return "contradiction"
    if ours.lower > theirs.lower > 0:
        return "larger"
    return "same size" if ours.lower == theirs.lower else "consistent"


def trees(results: ProblemResults) -> Iterator[Table]:
    entries = catalog_entries(results.runs)
    printed = {(t.graph, t.problem, t.k, t.solver): t for t in published_trees() if t.finished}
    runs = median_runs(results.runs[results.runs["instance"].isin(entries)], results.exact_solvers)
    rows = []
    for run in in_order(runs[runs["solved"] & runs["nodes"].notna()], results.index).to_dict(
        "records"
    ):
        key = entries[run["instance"]].name, results.problem, run["k"], run["solver"]
        if tree := printed.get(key):
            rows.append(
                [
                    *(label(run[name]) for name in ("instance", "k", "solver")),
                    *map(number, (run["nodes"], tree.nodes)),
                    number(run["nodes"] / tree.nodes if tree.nodes else None, significant),
                    marked(number(run["seconds"], seconds), run["starved"]),
                    number(tree.seconds, seconds),
                    label(tree.source),
                ]
            )
    if rows:
        yield Table(
            "Search trees beside the published ones",
            [
                *text_columns("instance"),
                Column("k"),
                *text_columns("solver"),
                *(Column(name, "tree") for name in (*_PAIR, "ratio")),
                *(Column(name, "seconds") for name in _PAIR),
                *text_columns("source"),
            ],
            rows,
            "Runs that both finished. Published counts may be rounded, and published times are "
            "from the authors' machines.",
            keys=3,
        )
