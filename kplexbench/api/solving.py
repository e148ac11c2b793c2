"""One question about one graph."""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from kplexbench import values
from kplexbench._core.job import Job
from kplexbench.advice import option
from kplexbench.api.graphs import load_graph, refuse_overwriting
from kplexbench.catalog.entries import identify
from kplexbench.errors import InputError, OutcomeWarning, warn
from kplexbench.files import replacing
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.options import ReadingArguments
from kplexbench.graphs.vertex_lists import Vertices, parse_vertices
from kplexbench.problems import KPLEX, PROBLEMS, Limits, Question, find_problem
from kplexbench.progress import live_line
from kplexbench.resources import usable_threads
from kplexbench.results.audit import audit_record
from kplexbench.results.record import Record
from kplexbench.solvers.execute import Interrupted, evaluate_bound, execute
from kplexbench.solvers.listing.containing import solve_containing
from kplexbench.solvers.plugins.loading import Plugins, load_argument
from kplexbench.solvers.registry import DEFAULT_SOLVERS, choose_bounds, choose_solver, name_as_asked
from kplexbench.solvers.spec import share_settings

if TYPE_CHECKING:
    from typing_extensions import Unpack

OPEN_ENDED_CUTOFF = 10.0  # seconds, for a heuristic that nothing else would stop


def solve(
    graph: Any,
    k: int,
    *,
    problem: str | None = None,
    containing: Vertices | None = None,
    solver: str | None = None,
    cutoff: values.Duration | None = None,
    threads: int | None = None,
    seed: int = 1,
    min_size: int | str = 0,
    memory: values.Amount | None = None,
    parameters: Mapping[str, object] | None = None,
    param: Mapping[str, object] | None = None,
    plugin: Plugins | None = None,
    progress: bool = False,
    draw: values.PathLike | None = None,
    **reading: "Unpack[ReadingArguments]",
) -> Record:
    """Find a maximum k-plex or k-defective clique, and return the record of the run.

    Args:
        graph: A `Graph`, or whatever `load_graph` takes.
        k: How many members each vertex of a k-plex may miss, itself included; or how many edges a
            k-defective clique may miss.
        problem: "kplex" or "defective". The solver implies it; with neither, it is "kplex".
        containing: Seek only solutions that hold all these vertices. The listing's search answers
            that, whose size says nothing about the graph's optimum.
        solver: A name from `list_solvers`. The defaults are bitplex and bitdefect.
        cutoff: Seconds, or text such as "30m", until the best solution so far is returned. Local
            search defaults to 10.
        threads: For the solvers that can use several. The default is all cores, or one with
            `containing`.
        seed: For the solvers that draw random numbers.
        min_size: Seek only solutions of this size or more; "paper" is 2k − 1, or k + 2.
        memory: A limit on the solver's own memory, in bytes or as text such as "8G".
        parameters: The solver's own, by name. `param`, as in a config, is the same.
        plugin: Files or modules that declare solvers and bounds.
        progress: Keep a line with the best size and the bound up to date on standard error.
        draw: A .png, .pdf or .svg file for a picture of the solution and its missing edges.
        **reading: As for `load_graph`.

    Returns:
        A record with `size`, `vertices` (in the graph's own labels), `status`, `upper_bound` and
        the other fields that `kplexbench solve --json` prints.

    Raises:
        InputError: An argument or the file is bad.
        KeyboardInterrupt: After Ctrl-C. Once the search has begun, its `record` is the best so far.
    """
    load_argument(plugin)
    wanted = values.optional("problem", find_problem, problem)
    unnamed = isinstance(solver, str) and not solver
    chosen = choose_solver(
        None if unnamed else values.optional("solver", values.text, solver), wanted
    )
    for name, settings in (("parameters", parameters), ("param", param)):
        chosen = chosen.configured(values.optional(name, values.parameters, settings) or {})
    asked, k = PROBLEMS[chosen.problem], values.required("k", values.integer, k)
    floor = asked.size_floor(k, values.required("min_size", values.min_size, min_size))
    question = Question(asked, k, floor)
    seconds = values.optional("cutoff", partial(values.duration, longest=math.inf), cutoff)
    if seconds is None and chosen.open_ended and not chosen.values().get("steps"):
        seconds = OPEN_ENDED_CUTOFF
    limits = Limits(
        cutoff=None if seconds == math.inf else seconds,
        memory=values.optional("memory", values.memory, memory),
    )
    threads = values.optional("threads", values.threads, threads)
    picture = values.optional("draw", _picture_path, draw)
    refuse_overwriting(graph, picture)
    seed = values.required("seed", values.integer, seed)
    progress = values.required("progress", values.switch, progress)

    started = time.perf_counter()
    loaded = load_graph(graph, **reading)
    load_seconds = time.perf_counter() - started
    question = replace(question, required=parse_containing(loaded, containing))
    limits = replace(limits, threads=threads or default_threads(question))
    if question.required and (chosen.name != DEFAULT_SOLVERS[chosen.problem] or chosen.settings):
        raise InputError(
            f"{option('containing')} has a search of its own; "
            f"leave out {option('solver')} and {option('param')}"
        )
    try:
        with live_line(progress) as show:
            if question.required:
                record = solve_containing(loaded, question, limits, _watching(show))
            else:
                record = execute(loaded, chosen, question, limits, seed, _watching(show))
    except Interrupted as interruption:
        _add_context(interruption.record, loaded, load_seconds)
        raise
    _add_context(record, loaded, load_seconds)
    if picture:
        _draw(record, loaded, picture)
    return record


def verify(
    graph: Any,
    k: int,
    vertices: Vertices,
    *,
    problem: str | None = None,
    **reading: "Unpack[ReadingArguments]",
) -> str | None:
    """None if the vertices are a solution, or else why they are not, naming a vertex at fault.

    Args:
        graph: A `Graph`, or whatever `load_graph` takes.
        vertices: In the graph's own labels.
        problem: "kplex", which is the default, or "defective".
    """
    asked = values.optional("problem", find_problem, problem) or KPLEX
    question = Question(asked, values.required("k", values.integer, k))
    loaded = load_graph(graph, **reading)
    indices = values.required("vertices", partial(parse_vertices, loaded), vertices)
    if not indices:
        example = option("vertices", "3,7,9")
        raise InputError(f"{option('vertices')} is empty; list the solution, as in {example}")
    return question.find_violation(loaded, indices)


@overload
def bound(
    graph: Any,
    k: int,
    bound: str,
    *,
    partial: Vertices = (),
    problem: str | None = None,
    plugin: Plugins | None = None,
    param: Mapping[str, object] | None = None,
    **reading: "Unpack[ReadingArguments]",
) -> int: ...
@overload
def bound(
    graph: Any,
    k: int,
    bound: Iterable[str] | None = None,
    *,
    partial: Vertices = (),
    problem: str | None = None,
    plugin: Plugins | None = None,
    param: Mapping[str, object] | None = None,
    **reading: "Unpack[ReadingArguments]",
) -> dict[str, int]: ...
def bound(
    graph: Any,
    k: int,
    bound: values.Names | None = None,
    *,
    partial: Vertices = (),
    problem: str | None = None,
    plugin: Plugins | None = None,
    param: Mapping[str, object] | None = None,
    **reading: "Unpack[ReadingArguments]",
) -> int | dict[str, int]:
    """An upper bound on the size of a solution that holds the `partial` vertices.

    Args:
        graph: A `Graph`, or whatever `load_graph` takes.
        bound: One name gives a number. A list of names gives a dictionary, and so does None, which
            stands for all the bounds of the problem but the slow one, "semidefinite".
        partial: Vertices that form a solution themselves, in the graph's own labels.
        problem: "kplex" or "defective". A bound implies it; with neither, it is "kplex".
        plugin: Files or modules that declare bounds.
        param: The parameters of those bounds.
    """
    load_argument(plugin)
    names = values.optional("bound", values.names, bound) or []
    bounds = choose_bounds(names, values.optional("problem", find_problem, problem))
    settings = share_settings(bounds, values.optional("param", values.parameters, param) or {})
    question = Question(PROBLEMS[bounds[0].problem], values.required("k", values.integer, k))
    loaded = load_graph(graph, **reading)
    chosen = values.optional("partial", lambda given: parse_vertices(loaded, given), partial)
    question = replace(question, required=tuple(chosen or ()))
    found = {
        name_as_asked(each, names): evaluate_bound(loaded, each, question, **own)
        for each, own in zip(bounds, settings, strict=True)
    }
    return next(iter(found.values())) if isinstance(bound, str) and len(names) == 1 else found


def parse_containing(graph: Graph, given: object) -> tuple[int, ...]:
    indices = values.optional("containing", partial(parse_vertices, graph), given)
    if isinstance(given, str) and not indices:
        example = option("containing", "3,7")
        raise InputError(f"{option('containing')} is empty; name vertices, as in {example}")
    return tuple(dict.fromkeys(indices or ()))


def default_threads(question: Question) -> int:
    """Most searches around given vertices end sooner than more threads could start."""
    return 1 if question.required else usable_threads()


def _picture_path(given: object) -> Path:
    path = values.path(given)
    if path.suffix.lower() not in (".png", ".pdf", ".svg") or path.is_dir():
        raise values.UnexpectedError("a file that ends in .png, .pdf or .svg")
    return path


def _draw(record: Record, graph: Graph, path: Path) -> None:
    """The answer may have taken hours, so a picture that fails is only a warning."""
    from kplexbench.analysis.figures.solution import draw_solution

    if not record.vertices:
        warn(f"there is no solution to draw, so {path} is not written")
        return
    content = draw_solution(graph, record).as_bytes(path.suffix[1:].lower())
    try:
        with replacing(path) as file:
            file.write(content)
    except (InputError, OSError) as error:
        warn(f"the picture is not saved: {error}")


def _watching(show: Callable[[str], None]) -> Callable[[Job], None]:
    started = time.monotonic()

    def watch(job: Job) -> None:
        seconds = time.monotonic() - started
        parts = [f"{seconds:.1f} s", f"best {job.size}", f"upper bound {job.upper_bound}"]
        if (share := job.share_done) is not None:
            parts.append(f"{int(100 * share)}% of subproblems done")
        if job.nodes:
            parts.append(f"{job.nodes:,} nodes")
        show(", ".join(parts))

    return watch


def _add_context(record: Record, graph: Graph, load_seconds: float) -> None:
    record.load_seconds = load_seconds
    if entry := identify(graph.name, graph.edge_count):
        record.sets = list(entry.sets)
    finding = audit_record(record)
    if finding and finding.kind != "wrong":
        record.message = "; ".join(filter(None, [str(finding), record.message]))
    if record.status == "crash" or (finding and finding.is_fault):
        warn(f"{record.instance}: {record.message}", OutcomeWarning)
