"""All the maximal solutions of one graph."""

import errno
import math
import select
import time
from collections.abc import Callable, Generator, Hashable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import IO, TYPE_CHECKING, Any

from kplexbench import values
from kplexbench._core.batches import Names
from kplexbench._core.job import Job
from kplexbench.advice import option
from kplexbench.api.graphs import load_graph
from kplexbench.api.solving import default_threads, parse_containing
from kplexbench.errors import InputError, warn
from kplexbench.files import replacing
from kplexbench.graphs.io.options import ReadingArguments
from kplexbench.graphs.vertex_lists import Vertices
from kplexbench.problems import KPLEX, Limits, Problem, Question, find_problem
from kplexbench.progress import live_line
from kplexbench.solvers.listing import counts
from kplexbench.solvers.listing.counts import TABLES, Counts
from kplexbench.solvers.listing.search import Search, Selection, Stop
from kplexbench.solvers.listing.text import FORMATS, batch_writer
from kplexbench.wording import counted

if TYPE_CHECKING:
    from typing_extensions import Unpack

_SECONDS_BETWEEN_LINES = 0.1


class ListingArguments(ReadingArguments, total=False):
    problem: str | None
    containing: Vertices | None
    top: int | None
    limit: int | None
    cutoff: values.Duration | None
    threads: int | None
    memory: values.Amount | None
    progress: bool


class Listing(Iterator[list[Hashable]]):
    """Maximal solutions, found as they are asked for. Closing or dropping it stops the search."""

    def __init__(self, search: Search, progress: bool) -> None:
        self._search, self._progress = search, progress
        self._solutions = _solutions(search, progress)
        self._begun = False

    def __next__(self) -> list[Hashable]:
        self._begun = True
        return next(self._solutions)

    def __repr__(self) -> str:
        return f"<Listing of {self._search.graph.name!r}: complete={self.complete}>"

    @property
    def complete(self) -> bool:
        """Whether every solution that was asked for has been handed out."""
        return self._search.complete

    @property
    def stopped_by(self) -> Stop | None:
        """What ended it early: "limit", "cutoff" or "interrupt"."""
        return self._search.stopped_by

    @property
    def count(self) -> int:
        """The solutions found so far, which may be more than have been handed out."""
        return self._search.count

    def close(self) -> None:
        self._begun = True
        self._solutions.close()

    def write(self, out: values.PathLike, to: str | None = None) -> int:
        """Write all the solutions, far faster than a loop could, and return their number.

        Args:
            out: A file, or "-" for standard output. After Ctrl-C it holds those found so far.
            to: "lines", "csv" or "json" (JSON Lines). By default the extension decides.
        """
        path = values.required("out", values.path, out)
        format = FORMATS[choose_format(path, to)]
        if self._begun:
            raise InputError("this listing has been read from; write a new one")
        self.close()
        search, as_text = self._search, batch_writer(self._search.graph, format)
        with (
            replacing(path) as file,
            suppress(KeyboardInterrupt),  # so that the file is kept
            _watched(search, self._progress, file),
            closing(search.batches()) as batches,
        ):
            _write_whole(file, format.header)
            for batch in batches:
                _write_whole(file, as_text(batch))
        if search.stopped_by == "interrupt":
            raise KeyboardInterrupt
        return search.count


def find_maximal(
    graph: Any, k: int, min_size: int | str | None = None, **options: "Unpack[ListingArguments]"
) -> Listing:
    """Iterate over the maximal k-plexes or k-defective cliques, each as a list of labels.

    Args:
        graph: A `Graph`, or whatever `load_graph` takes.
        k: As for `solve`.
        min_size: The least size to list. "maximum" lists all the largest solutions, and "paper" is
            2k − 1, or k + 2. Only `top` does without it.
        **options: The reading options of `load_graph`, and these:
            problem: "kplex", which is the default, or "defective".
            containing: Only solutions that hold all these vertices.
            top: Only so many of the largest, largest first.
            limit: Stop after so many.
            cutoff: Stop after so many seconds from the first request, or a time such as "30m".
            threads: The default is all cores, or one with `containing`. With one thread, the
                order is the same each time.
            memory: A limit on the search's own memory, in bytes or as text such as "8G".
            progress: Keep a line with the count up to date on standard error.

    Returns:
        An iterator with `complete`, `close()` and `write(out)`. A cutoff also gives a warning.
    """
    return Listing(*_prepare(graph, k, min_size, options))


def count_maximal(
    graph: Any,
    k: int,
    min_size: int | str | None = None,
    *,
    per: str | None = None,
    **options: "Unpack[ListingArguments]",
) -> Counts:
    """Count the solutions that `find_maximal` would list, with the same arguments.

    Args:
        per: The rows of `frame`: "size", which is the default, "vertex", "pair", or
            "missing-pair" for the pairs that share a solution but no edge.

    Returns:
        An object with `count`, `by_size`, `complete`, `cpu_seconds` and the DataFrame `frame`.

    Raises:
        KeyboardInterrupt: After Ctrl-C. Once the search has begun, its `counts` are those so far.
    """
    table = values.optional("per", values.one_of(*TABLES), per) or "size"
    search, progress = _prepare(graph, k, min_size, options)
    with _watched(search, progress):
        return counts.count(search, table)


def choose_format(out: values.PathLike, to: str | None) -> str:
    by_extension = {"csv": "csv", "json": "json", "jsonl": "json", "ndjson": "json"}
    usual = by_extension.get(str(out).rpartition(".")[2].lower(), "lines")
    return values.optional("to", values.one_of(*FORMATS), to) or usual


def _prepare(
    graph: Any, k: object, min_size: object, options: Mapping[str, Any]
) -> tuple[Search, bool]:
    parsers: values.Parsers = {
        "problem": find_problem,
        "containing": lambda given: given,
        "top": _amount,
        "limit": _amount,
        "cutoff": partial(values.duration, longest=math.inf),
        "threads": values.threads,
        "memory": values.memory,
        "progress": values.switch,
    }
    reading = {name: options.get(name) for name in ReadingArguments.__annotations__}
    given = values.parse_arguments(options, dict.fromkeys(reading, lambda value: value) | parsers)
    problem: Problem = given.get("problem", KPLEX)
    question = Question(problem, values.required("k", values.integer, k))
    size = values.optional("min_size", _min_size, min_size)
    if size is None and "top" not in given:
        connected = option("min_size", problem.two_hop_size(question.k))
        raise InputError(
            f"give the least size to list. From {connected} all solutions are connected; "
            f"{option('min_size', 'maximum')} and {option('top', 10)} list the largest."
        )
    if size not in (None, "maximum"):
        question = replace(question, min_size=problem.size_floor(question.k, size))
    loaded = load_graph(graph, **{name: given[name] for name in reading if name in given})
    question = replace(question, required=parse_containing(loaded, given.get("containing")))
    limits = Limits(
        None if given.get("cutoff") == math.inf else given.get("cutoff"),
        given.get("memory"),
        given.get("threads") or default_threads(question),
    )
    selection = Selection(size == "maximum", given.get("top"), given.get("limit"))
    return Search(loaded, question, selection, limits), given.get("progress", False)


def _min_size(given: object) -> Any:
    for parser in (values.min_size, values.one_of("maximum")):
        with suppress(values.UnexpectedError):
            return parser(given)
    raise values.UnexpectedError("a whole number, 'maximum' or 'paper'")


def _amount(given: object) -> int:
    if not 1 <= values.integer(given) < 2**63:
        raise values.UnexpectedError("a whole number from 1 up")
    return values.integer(given)


def _write_whole(file: IO[bytes], lines: bytes | bytearray) -> None:
    """A pipe takes so much at once or not at all, so that Ctrl-C never cuts a line in two."""
    start, step = 0, len(lines) if file.seekable() else select.PIPE_BUF
    while start < len(lines):
        end = lines.rfind(b"\n", start, start + step) + 1 or lines.find(b"\n", start) + 1
        file.write(memoryview(lines)[start:end])
        file.flush()
        start = end


def _solutions(search: Search, progress: bool) -> Generator[list[Hashable], None, None]:
    names = Names(search.graph.vertex_count, search.graph.labels.__getitem__)
    deadline = time.monotonic() + (search.limits.cutoff or math.inf)
    with _watched(search, progress), closing(search.batches()) as batches:
        handed_out = 0
        for batch in batches:
            for solution in names.as_lists(batch):
                if search.limits.cutoff and time.monotonic() > deadline:
                    search.stopped_by, search.count = "cutoff", handed_out
                    return
                handed_out += 1
                yield solution


@contextmanager
def _watched(search: Search, progress: bool, file: IO[bytes] | None = None) -> Iterator[None]:
    """Show the progress, notice when the file's reader has gone, and warn of an early end."""
    started = shown = time.monotonic()
    is_abandoned = _abandonment_test(file)

    def watch(job: Job) -> None:
        nonlocal shown
        if is_abandoned():
            raise BrokenPipeError(errno.EPIPE, "the reader has gone")
        if time.monotonic() >= shown + _SECONDS_BETWEEN_LINES:
            shown, share = time.monotonic(), job.share_done
            done = "" if share is None else f", {int(100 * share)}% of subproblems done"
            show(f"{shown - started:.1f} s, {counted(search.count, 'solution')}{done}")

    try:
        # Solutions on the terminal are their own progress, and a live line would garble them.
        with live_line(progress and not (file and file.isatty())) as show:
            search.watch = watch
            yield
    except KeyboardInterrupt:
        search.stopped_by, search.complete = "interrupt", False
        raise
    if search.stopped_by == "cutoff":
        warn(incomplete(search.stopped_by, search.count))


def incomplete(stopped_by: str, count: int) -> str:
    cause = "Ctrl-C" if stopped_by == "interrupt" else f"the {stopped_by}"
    return f"incomplete: {cause} stopped the search after {counted(count, 'solution')}"


def _abandonment_test(file: IO[bytes] | None) -> Callable[[], bool]:
    """Without it, a closed pipe would go unnoticed until the next solution, however far off."""
    poller = select.poll()
    with suppress(OSError, ValueError):  # it has no descriptor
        if file is not None:
            poller.register(file, 0)
    return lambda: any(event & (select.POLLERR | select.POLLHUP) for _, event in poller.poll(0))
