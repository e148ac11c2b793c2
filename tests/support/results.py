"""Made-up records, for tests of tables and figures."""

import csv
import hashlib
import io
import random
import shutil
from itertools import product

import pytest

from kplexbench.analysis.frame import frame_of
from kplexbench.analysis.problem_results import select
from kplexbench.analysis.selection import Selection
from kplexbench.analysis.tables import build_tables
from kplexbench.analysis.tables.formats import as_csv
from kplexbench.results.audit import audit_records, mark_refuted
from kplexbench.results.record import Record
from kplexbench.results.store import save_record

HOSTILE_NAMES = [
    "<b>",
    "=1+1",
    "a_b$c^{",
    "</script><script>document.title='hacked'</script>",
    '[x]*%&#~\\|"`--',
    "_é图\x1b[31m\nend",
]


def run(solver, instance, seconds=1.0, status="optimal", **fields):
    size = fields.setdefault("size", 10)
    content = hashlib.sha256(instance.encode()).hexdigest()
    defaults = {
        "problem": "kplex",
        "k": 2,
        "cutoff": 10.0,
        "verified": status not in ("crash", "wrong"),
        "upper_bound": size if status == "optimal" else None,
        "nodes": int(seconds * 1000),
        "improvements": [(seconds / 2, size)],
        "graph": {"hash": content, "vertices": 100, "edges": 500},
        "build": {"version": "1", "fingerprint": "f0", "isa": "baseline"},
        "machine": {"host": "one", "cpu": "Some CPU"},
    }
    fields = defaults | fields
    return Record(solver=solver, instance=instance, seconds=seconds, status=status, **fields)


def heuristic_run(solver, instance, improvements, **fields):
    size = improvements[-1][1]
    fields = {"exact": False, "size": size, "improvements": improvements, "nodes": None} | fields
    return run(solver, instance, 10.0, "feasible", **fields)


def exact_grid(solvers, instances, ks=(2, 3), **fields):
    """Later solvers are slower, and later instances harder."""
    rng, records = random.Random(1), []
    for (place, instance), k in product(enumerate(instances), ks):
        hardness = 10 ** (-3 + 3.5 * place / len(instances) + rng.gauss(0, 0.3))
        for rank, solver in enumerate(solvers):
            seconds = hardness * (1 + rank % 8) ** 1.5 * 10 ** rng.gauss(0, 0.2)
            stats = {"percent": 75.0, "reduced_vertices": 50 + rank, "reduced_edges": 200}
            stats |= {"degeneracy": 12 + place, "branching_factor": 1.5}
            status = "optimal" if seconds < 10 else "timeout"
            extra = {"k": k, "stats": stats, "sets": [("dense", "sparse")[place % 2]], **fields}
            records.append(run(solver, instance, min(seconds, 10.01), status, **extra))
    return records


def heuristic_grid(solvers, instances, seeds=(1, 2, 3)):
    rng, records = random.Random(2), []
    for (rank, solver), instance, seed in product(enumerate(solvers), instances, seeds):
        times = (0.001 * (3 + rank * rng.random()) ** step for step in range(6))
        steps = [(time, 5 + step) for step, time in enumerate(times) if time < 10]
        records.append(heuristic_run(solver, instance, steps, seed=seed))
    return records


def audited_frame(records):
    findings = audit_records(records)
    mark_refuted(records, findings)
    return frame_of(records, findings)


def results_of(records, grids=None, **selection):
    (results,) = select(audited_frame(records), Selection(**selection), grids)
    return results


def store(directory, records):
    for record in records:
        save_record(directory, record)
    return directory


def rows_of(results, kind):
    """The unrounded values of one kind of table, as its CSV has them."""
    return read_csv(as_csv(build_tables([results], [kind], for_csv=True)))


def read_csv(text):
    return list(csv.DictReader(io.StringIO(text)))


def by_solver(rows):
    return {row["solver"]: row for row in rows}


def needs_program(name):
    return pytest.mark.skipif(shutil.which(name) is None, reason=f"{name} is not installed")
