"""The listing's rows of the `regress` baseline."""

import warnings
import zlib
from collections.abc import Iterator

from kplexbench._core.batches import Names
from kplexbench.catalog.generators import generate
from kplexbench.errors import KplexbenchWarning
from kplexbench.problems import DEFECTIVE, KPLEX, Limits, Question
from kplexbench.solvers.listing.search import Search, Selection

_CUTOFF = 30.0  # reached only by a search that has broken
_CASES = (
    ("random 70 70 1", Question(KPLEX, 2, 14)),
    ("random 140 30 2", Question(KPLEX, 3, 9)),
    ("random 30 30 2", Question(KPLEX, 5, 8)),
    ("power-law 200 5000 3", Question(KPLEX, 2, 12)),
    ("power-law 200 5000 3", Question(KPLEX, 3, 8, required=(150,))),
    ("power-law 3000 6000 3", Question(KPLEX, 2, 4)),
    ("random 70 70 1", Question(DEFECTIVE, 1, 12)),
    ("random 140 30 2", Question(DEFECTIVE, 3, 7)),
    ("random 30 30 2", Question(DEFECTIVE, 6, 6)),
    ("power-law 200 5000 3", Question(DEFECTIVE, 3, 13)),
    ("power-law 3000 6000 3", Question(DEFECTIVE, 4, 5, required=(2000,))),
)


def listing_trees() -> Iterator[tuple[tuple[str, str, int], tuple[str, int, int, int, str]]]:
    """Cases and outcomes: the least and the largest size, and the count with a checksum."""
    for recipe, question in _CASES:
        graph = generate(recipe)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", KplexbenchWarning)  # about the small sizes
            search = Search(graph, question, Selection(), Limits(_CUTOFF))
        names = Names(graph.vertex_count, int)
        solutions = (each for batch in search.batches() for each in names.as_lists(batch))
        checksum = sum(zlib.crc32(str(each).encode()) for each in solutions) % 2**32
        status = "complete" if search.complete else "timeout"
        sizes = question.min_size, max(search.by_size, default=0)
        yield (
            (f"enumerate {question.problem.name}", recipe, question.k),
            (status, *sizes, search.nodes, f"{search.count}:{checksum:08x}"),
        )
