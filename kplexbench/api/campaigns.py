"""Running a grid, following it and cancelling it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from kplexbench import values
from kplexbench.advice import either, option
from kplexbench.api.results import Results
from kplexbench.errors import InputError, OutcomeWarning, unknown_name, warn
from kplexbench.experiments.campaign import Campaign, Summary, choose_executor
from kplexbench.experiments.config import TOP_KEYS, Config, load_config
from kplexbench.experiments.executors.slurm_queue import cancel_tasks
from kplexbench.experiments.grid import draft_plan
from kplexbench.experiments.observers import ProgressObserver, SilentObserver
from kplexbench.experiments.pending import RETRY_CHOICES
from kplexbench.experiments.preview import Preview
from kplexbench.experiments.status import Status, read_status
from kplexbench.graphs.io.options import READING_KEYS, ReadingArguments, parse_reading
from kplexbench.progress import bars_hidden, is_watched
from kplexbench.results.style import layered
from kplexbench.solvers.plugins.loading import Plugins, load_argument
from kplexbench.wording import counted

if TYPE_CHECKING:
    from typing_extensions import Unpack

Table = Mapping[str, Any]


class RunArguments(ReadingArguments, total=False):
    """The keys of a config, and then the options of `kplexbench run` that are none."""

    solver: values.Names | None
    bound: values.Names | None
    k: values.Numbers | None
    instances: values.PathLike | Iterable[values.PathLike] | None
    seeds: values.Numbers | None
    shuffles: int | None
    repeats: int | None
    cutoff: values.Duration | None
    memory: values.Amount | None
    threads: int | None
    min_size: int | str | None
    param: Table | None
    parameters: Table | None
    plugins: Plugins | None
    jobs: int | None
    out: values.PathLike | None
    executor: str | None
    description: str | None
    notes: values.Names | None
    exhibits: str | None
    paper: str | None
    exhibit: Sequence[Table] | None
    grid: values.Names | Sequence[Table] | None
    solvers: Mapping[str, Table] | None
    slurm: Table | None
    style: Table | values.PathLike | None
    program: Mapping[str, values.PathLike] | None
    plugin: Plugins | None
    retry: values.Names | None
    skip_missing: bool
    detach: bool
    progress: bool | None


def _statuses(given: object) -> list[str]:
    return list(map(values.one_of(*RETRY_CHOICES), values.names(given)))


_OPTIONS: values.Parsers = {
    "program": values.table_of(values.path_text),
    "retry": _statuses,
    "skip_missing": values.switch,
    "detach": values.switch,
    "progress": values.switch,
    "parameters": values.sweeps,
    "plugin": values.names_or_paths,
}


@overload
def run(
    config: values.PathLike | Table | None = None,
    *,
    dry_run: Literal[False] = False,
    **settings: "Unpack[RunArguments]",
) -> Results: ...
@overload
def run(
    config: values.PathLike | Table | None = None,
    *,
    dry_run: Literal[True],
    **settings: "Unpack[RunArguments]",
) -> Preview: ...
def run(
    config: values.PathLike | Table | None = None,
    *,
    dry_run: bool = False,
    **settings: "Unpack[RunArguments]",
) -> Results | Preview:
    """Run every solver on every instance for every k, or resume doing so.

    Args:
        config: A TOML file, the name of a packaged config, or a dictionary of a config's keys.
        dry_run: Run nothing, and return the grid, its downloads and its worst cost.
        **settings: Any key of a config, which it overrides: `solver`, `bound`, `k`, `instances`,
            `seeds`, `cutoff`, `memory`, `threads`, `min_size`, `param`, `jobs`, `out`, `executor`
            and the others. Then the options of `kplexbench run`: `grid` (names of sub-grids),
            `program`, `retry`, `skip_missing`, `detach` and those of `load_graph`. `progress`
            shows a bar; by default there is one in a terminal and in a notebook.

    Returns:
        The results of the directory. Their `summary` is the status of this grid.

    Raises:
        InputError: An argument, the config or a graph is bad. Nothing has run.
        KeyboardInterrupt: After Ctrl-C. Finished runs are kept, and the same call resumes.
    """
    given: dict[str, Any] = dict(settings)
    for name in given.keys() - {*TOP_KEYS, *_OPTIONS, *READING_KEYS}:
        raise unknown_name("argument", name, [*TOP_KEYS, *_OPTIONS, *READING_KEYS])
    reading = parse_reading({name: given.pop(name, None) for name in READING_KEYS})
    options = values.parse_arguments({name: given.pop(name, None) for name in _OPTIONS}, _OPTIONS)
    dry_run = values.required("dry_run", values.switch, dry_run)
    chosen = _configure(config, given, options.get("parameters"))
    load_argument(options.get("plugin"))
    executor = choose_executor(chosen)
    if options.get("detach") and not executor.detaches:
        raise InputError(
            f"{option('detach')} needs {option('executor', 'slurm')}"
            + either("; a local grid can run under nohup", "")
        )
    draft = draft_plan(chosen, options.get("program", {}))
    campaign = Campaign(draft, reading, executor, options.get("retry", ()))
    shown = options.get("progress", is_watched())
    with bars_hidden(not shown):
        if dry_run:
            return campaign.preview()
        summary = campaign.run(
            ProgressObserver() if shown else SilentObserver(),
            skip_missing=options.get("skip_missing", False),
            detach=options.get("detach", False),
        )
    _warn_of_faults(summary)
    return Results(summary.directory, summary)


def status(directory: values.PathLike = "results") -> Status:
    """The counts `runs`, `done`, `failed`, `running`, `pending` and `queued` of a directory."""
    return read_status(values.parse(values.path, directory, "the directory"))


def cancel(directory: values.PathLike = "results") -> int:
    """Cancel a directory's Slurm tasks, and return their number. Finished runs stay."""
    path = values.parse(values.path, directory, "the directory")
    if not path.is_dir():
        raise InputError(f"{path} is not a directory of results")
    return cancel_tasks(path)


def _configure(given: object, keys: dict[str, Any], parameters: Table | None) -> Config:
    """`grid` is both an option that chooses sub-grids by name and the key that declares them."""
    config, grid = load_config(given), keys.get("grid")
    declares = isinstance(grid, list | tuple) and all(isinstance(each, Mapping) for each in grid)
    names = None if declares else values.optional("grid", values.names, keys.pop("grid", None))
    config.override(keys)
    if parameters:
        config.flags["param"] = parameters | config.flags.get("param", {})
    if names:
        config.keep_grids(names)
    if config.exhibits:
        from kplexbench.analysis import figures, tables  # only now is pandas worth its import

        kinds = [*tables.KINDS, *figures.KINDS]
        for exhibit in config.exhibits:
            if exhibit.kind not in kinds:
                hint = f"It is the kind of the exhibit {exhibit.label!r}."
                raise unknown_name("kind", exhibit.kind, kinds, hint)
    if style := config.setting("style"):
        from kplexbench.analysis.figures.settings import check_style

        check_style(layered(style))
    return config


def _warn_of_faults(summary: Summary) -> None:
    if not summary.sound:
        faults = "`table('failures')` and `table('conflicts')` list them"
        warn(f"some runs failed, or their answers conflict; {faults}", OutcomeWarning)
    if summary.unfinished and not summary.detached:
        left = counted(len(summary.unfinished), "run")
        warn(f"{left} did not finish; the same call resumes", OutcomeWarning)
