"""The check of search-tree sizes against a baseline."""

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

from kplexbench import values
from kplexbench.advice import option
from kplexbench.api.campaigns import Table, run
from kplexbench.errors import InputError, KplexbenchWarning
from kplexbench.experiments.regression import TreeCheck, check_baseline, check_trees
from kplexbench.experiments.regression_grid import check_grid
from kplexbench.resources import data_path
from kplexbench.solvers.plugins.loading import Plugins, load_argument
from kplexbench.solvers.registry import find_solver

_BASELINE = "tree-sizes.csv"


def regress(
    solver: values.Names | None = None,
    *,
    config: values.PathLike | Table | None = None,
    plugin: Plugins | None = None,
    program: Mapping[str, values.PathLike] | None = None,
    update: bool = False,
    baseline: values.PathLike | None = None,
) -> TreeCheck:
    """Check node counts and answers against a baseline.

    Args:
        solver: Only these solvers.
        config: Run this grid in place of the generated graphs. It may hold external programs.
        plugin: Files or modules to load. Without `solver` and `config`, their solvers are checked.
        program: The paths of the config's programs, by solver.
        update: Accept what moved and rewrite the baseline, unless an answer is wrong.
        baseline: The file. By default it is NAME.tree-sizes.csv beside the config NAME.toml,
            tree-sizes.csv in the current folder for plug-ins, and else the project's own.

    Returns:
        An object with `passed`, the `moves`, and the `faults` as text.
    """
    names = values.optional("solver", values.names, solver)
    path = values.optional("baseline", values.path, baseline)
    update = values.required("update", values.switch, update)
    programs = values.optional("program", values.table_of(values.path_text), program)
    declared = load_argument(plugin)
    if config is None:
        if programs:
            raise InputError(f"{option('program')} needs a config that runs the program")
        solvers = [*map(find_solver, names or ())] or declared
        is_own = any(each.plugin for each in solvers)
        default = Path(_BASELINE) if is_own else data_path(f"results/{_BASELINE}")
        return check_trees(solvers, path or default, update)
    if path is None and not isinstance(config, Mapping):
        file = values.parse(values.path, config, "the config")
        path = file.parent / f"{file.stem}.{_BASELINE}"
    run(config, solver=names, program=programs, dry_run=True)
    path = path or Path(_BASELINE)
    check_baseline(path, update)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", KplexbenchWarning)  # they are about times, or are faults
        summary = run(config, solver=names, program=programs, out=folder, executor="local").summary
        assert summary is not None
        return check_grid(summary, path, update, is_partial=bool(names))
