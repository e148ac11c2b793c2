"""BibTeX for the solvers and the benchmark sets of some results."""

import re
from collections.abc import Iterator, Sequence

from kplexbench._version import VERSION
from kplexbench.analysis.problem_results import ProblemResults
from kplexbench.analysis.sets import catalog_entries
from kplexbench.catalog.bibliography import entries, key_of
from kplexbench.catalog.entries import all_sets
from kplexbench.errors import warn
from kplexbench.solvers.registry import builtin_solvers, original_of, solver_among
from kplexbench.wording import listed, printable

_OURS = "kplexbench"


def bibtex(problems: Sequence[ProblemResults]) -> str:
    """Each entry once, below a comment that says what it is cited for."""
    uses: dict[str, list[str]] = {_OURS: ["the workbench"]}
    unknown = []
    for results in problems:
        for subject, sources in (*_solvers(results), *_sets(results)):
            keys = [key for key in map(key_of, sources.split(";")) if key in entries()]
            unknown += [] if keys else [subject]
            for key in keys:
                uses.setdefault(key, []).append(subject)
    if unknown:
        warn(f"no reference is known for {listed(list(dict.fromkeys(unknown)), 20)}")
    return "\n".join(
        f"% {_as_comment(subjects)}\n{entries()[key].replace('VERSION', VERSION)}\n"
        for key, subjects in uses.items()
    )


def _as_comment(subjects: Sequence[str]) -> str:
    """BibTeX takes any @ for the start of an entry."""
    return re.sub(r"[@{}]", "_", printable(", ".join(dict.fromkeys(subjects))))


def _solvers(results: ProblemResults) -> Iterator[tuple[str, str]]:
    """A record of the first release has no source, so its name and host are looked up too.

    The packaged external programs are in the bibliography under their names.
    """
    for name in results.solvers:
        described, stem = results.index[name], name.partition(" [")[0].removesuffix("-release")
        known = (solver_among(builtin_solvers(), n) for n in (stem, original_of(described.host)))
        solver = next(filter(None, known), None)
        yield described.title, described.source or (solver.source if solver else stem)


def _sets(results: ProblemResults) -> Iterator[tuple[str, str]]:
    """A graph is credited to the first of its sets that has a credit. Ours need none."""
    for entry in catalog_entries(results.runs).values():
        credited = [all_sets()[name] for name in entry.sets if all_sets()[name].credit]
        yield from ((f"the {own.title} graphs", own.credit) for own in credited[:1])
