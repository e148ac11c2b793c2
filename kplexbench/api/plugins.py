"""Declaring a bound or a solver of one's own."""

import sys
from collections.abc import Callable, Mapping
from types import FrameType
from typing import Any, Literal, TypeVar

from kplexbench import values
from kplexbench.problems import find_problem
from kplexbench.solvers.plugins.declaring import Declaration
from kplexbench.solvers.plugins.origins import origin_of

F = TypeVar("F")


def register_bound(
    title: str,
    *,
    problem: str = "kplex",
    parameters: Mapping[str, values.Value] | None = None,
    counters: values.Names | None = None,
) -> Callable[[F], F]:
    """A decorator for a function from a `Node` to an upper bound on the node's solutions.

    The bound then runs in each host as `NAME-HOST`, alone as `root-NAME`, and in `bound`.

    Args:
        title: Its spelling in print. In lower case, it is the name.
        problem: "kplex" or "defective".
        parameters: Names and defaults, for a bound in Cython. A Python function's further
            arguments are its parameters.
        counters: The names of its counters, which become statistics of the record.
    """
    return _decorator("bound", sys._getframe(1), title, problem, False, parameters, counters)


def register_solver(
    title: str,
    *,
    problem: str = "kplex",
    exact: bool = False,
    parameters: Mapping[str, values.Value] | None = None,
    counters: values.Names | None = None,
) -> Callable[[F], F]:
    """A decorator for a function from a `Graph` and k to a solution, as indices from 0.

    The function may also take `seed`, `cutoff`, `min_size`, `counters` and parameters of its own
    with defaults. It may yield ever better solutions in place of returning one.

    Args:
        exact: Its return proves that no solution is larger.
    """
    return _decorator("solver", sys._getframe(1), title, problem, exact, parameters, counters)


def _decorator(
    kind: Literal["bound", "solver"],
    caller: FrameType,
    title: object,
    problem: object,
    exact: object,
    parameters: object,
    counters: object,
) -> Callable[[F], F]:
    settings: dict[str, Any] = {
        "title": values.required("title", values.text, title).strip(),
        "problem": values.required("problem", find_problem, problem).name,
        "exact": values.required("exact", values.switch, exact),
        "parameters": values.optional("parameters", values.parameters, parameters) or {},
        "counters": values.optional(
            "counters",
            values.names,
            None if isinstance(counters, list | tuple) and not counters else counters,
        )
        or (),
    }

    def register(code: F) -> F:
        declaration = Declaration(kind=kind, code=code, **settings)
        declaration.register(origin_of(code, caller, declaration))
        return code

    return register
