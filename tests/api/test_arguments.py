"""Every option of every command is an argument, and no value of one gives another error."""

import inspect
import warnings

import click
import numpy as np
import pytest

import kplexbench
from kplexbench.analysis.selection import FilterArguments, SelectionArguments
from kplexbench.api.campaigns import RunArguments
from kplexbench.api.listing import ListingArguments
from kplexbench.cli import cli
from kplexbench.experiments.config import TOP_KEYS
from kplexbench.graphs.io.options import ReadingArguments
from tests.support.results import run, store

GRAPH = {"graph": [(1, 2), (2, 3)]}
USUAL = {
    "solve": GRAPH | {"k": 1},
    "find_maximal": GRAPH | {"k": 1, "min_size": 1},
    "count_maximal": GRAPH | {"k": 1, "min_size": 1},
    "verify": GRAPH | {"k": 1, "vertices": [1]},
    "bound": GRAPH | {"k": 1},
    "info": GRAPH,
    "load_graph": GRAPH,
    "convert": GRAPH | {"out": "g.edges"},
    "run": {"solver": "kplex", "k": 2, "instances": "hamming6-4", "dry_run": True},
    "status": {},
    "cancel": {},
    "cache": {},
    "open_results": {},
    "load_results": {"directory": "results"},
    "table": {},
    "tables": {},
    "figure": {"kind": "solved-vs-k"},
    "figures": {},
    "plot": {},
    "report": {},
    "compare": {"old": "results", "new": "results"},
    "regress": {"solver": "root-pub"},
    "check": {"bound": "pub", "cases": 1},
    "tightness": {"k": 2, "bound": "pub", "instances": "hamming6-4", "samples": 1},
    "register_bound": {"title": "Mine"},
    "register_solver": {"title": "Mine"},
    "list_solvers": {},
    "list_instances": {},
    "fetch": {"names": "hamming6-4"},
}
KEYWORDS = {
    f"Unpack[{kind.__name__}]": kind
    for kind in (
        ReadingArguments,
        ListingArguments,
        RunArguments,
        SelectionArguments,
        FilterArguments,
    )
}
NEVER_VALID = [object(), [object()], {1: object()}, b"x", "\0", 1j, np.zeros((1, 3, 2))]


def arguments_of(name):
    function = getattr(kplexbench, name, None) or getattr(kplexbench.Results, name)
    found = set()
    for each in inspect.signature(function).parameters.values():
        is_bundle = each.kind is each.VAR_KEYWORD
        found |= set(KEYWORDS[each.annotation].__annotations__) if is_bundle else {each.name}
    return found - {"self"}


@pytest.fixture
def call(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = kplexbench.open_results(store(tmp_path / "results", [run("a", "g")]))

    def call(name, /, **changes):
        function = getattr(kplexbench, name, None) or getattr(results, name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", kplexbench.KplexbenchWarning)
            return function(**USUAL[name] | changes)

    return call


@pytest.mark.parametrize("name", cli.list_commands(None))
def test_each_command_has_a_function_with_all_its_options(name):
    parameters = cli.get_command(click.Context(cli), name).params
    flags = {p.opts[0][2:].replace("-", "_") for p in parameters if isinstance(p, click.Option)}
    function = {"solvers": "list_solvers", "instances": "list_instances"}.get(name, name)
    shown_only = {"json", "format"} if name == "compare" else {"json"}
    shown_only |= {"kind", "graph_format"} if name == "tightness" else set()
    if name == "enumerate":  # `out` and `to` belong to the `write` of a listing
        function, shown_only = "count_maximal", {"json", "count", "out", "to"}
    assert flags - shown_only <= arguments_of(function)


def test_run_takes_every_config_key():
    assert set(TOP_KEYS) <= arguments_of("run")


def test_every_public_function_is_tried_here():
    functions = {n for n in kplexbench.__all__ if inspect.isfunction(getattr(kplexbench, n))}
    assert functions <= set(USUAL)


@pytest.mark.parametrize("name", USUAL)
def test_a_bad_value_of_any_argument_is_an_input_error(call, name):
    call(name)
    for argument in sorted(arguments_of(name)):
        for value in NEVER_VALID:
            with pytest.raises(kplexbench.InputError):
                call(name, **{argument: value})
                pytest.fail(f"{name} took {argument}={value!r}")


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("solve", {"solver": 3}),
        ("solve", {"parameters": [1]}),
        ("solve", {"cutoff": 10**400}),
        ("solve", {"k": 10**5000}),
        ("solve", {"cutof": 3}),
        ("solve", {"solver": "nukplex", "parameters": {"rho": 10**400}}),
        ("run", {"cutoff": float("inf")}),
        ("run", {"k": range(10**30)}),
        ("run", {"seed": 3}),
        ("run", {"config": "x" * 5000}),
        ("table", {"solvers": "a"}),
        ("compare", {"max_slowdown": float("nan")}),
        ("compare", {"baseline": "a"}),
        ("open_results", {"directory": "x" * 5000}),
    ],
    ids=lambda value: value if isinstance(value, str) else "-".join(value),
)
def test_the_error_is_short_and_names_no_flag(call, name, changes):
    with pytest.raises(kplexbench.InputError) as caught:
        call(name, **changes)
    assert "--" not in str(caught.value)
    assert "\n" not in str(caught.value)
