"""The project's own solvers."""

import re
from importlib import import_module

from kplexbench.errors import InputError, unknown_name
from kplexbench.solvers.builtin.local import STOPS
from kplexbench.solvers.spec import Bound, Parameter, Solver, in_core
from kplexbench.values import UnexpectedError


def _without(module: str) -> Parameter:
    """The compiled module declares its rules, and is imported only when they are asked for."""

    def rules() -> dict[str, str]:
        return dict(import_module(f"kplexbench._core.{module}").RULES)

    def parse(given: object) -> str:
        """In one order, so that two spellings of a choice are one run."""
        if not isinstance(given, str):
            raise UnexpectedError("names of rules, joined by +")
        names = set(re.findall(r"[^\s+,]+", given.lower().replace("_", "-"))) - {"none"}
        for name in sorted(names - rules().keys()):
            raise unknown_name("rule", name, rules(), f"{module} has {', '.join(rules())}.")
        strategies = import_module(f"kplexbench._core.{module}").STRATEGIES
        if strategies and names.issuperset(strategies):
            raise InputError(f"no strategy is left; keep one of {', '.join(strategies)}")
        return "+".join(name for name in rules() if name in names)

    help = "rules to switch off for an ablation, joined by +; the optimum stays the same"
    return Parameter("without", "", help, parser=parse, parts=rules, recorded_by_default=False)


SOLVERS = [
    Solver(
        name="bitplex",
        title="bitplex",
        problem="kplex",
        kind="exact",
        source="kplexbench",
        summary="bit-parallel search that chooses among colouring, pivots and a Lagrangian bound",
        search=in_core("bitplex"),
        parameters=(_without("bitplex"),),
        two_hop=True,
    ),
    Solver(
        name="bitdefect",
        title="bitdefect",
        problem="defective",
        kind="exact",
        source="kplexbench",
        summary="bit-parallel search bounded by priced covers with independent sets",
        search=in_core("bitdefect"),
        parameters=(_without("bitdefect"),),
        two_hop=True,
    ),
    Solver(
        name="tabudefect",
        title="tabudefect",
        problem="defective",
        kind="heuristic",
        source="kplexbench",
        summary="the tabu search of bitdefect on its own",
        search=in_core("bitdefect", "look"),
        parameters=STOPS,
        open_ended=True,
    ),
]
BOUNDS: list[Bound] = []
