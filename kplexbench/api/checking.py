"""Testing a bound or a solver against enumeration."""

from collections.abc import Mapping
from dataclasses import dataclass

from kplexbench import values
from kplexbench.progress import progress_bar
from kplexbench.solvers import registry
from kplexbench.solvers.laboratory.checking import check_bound, check_solver
from kplexbench.solvers.laboratory.counterexamples import Counterexample
from kplexbench.solvers.plugins.loading import Plugins, load_argument
from kplexbench.solvers.spec import Bound, Solver, share_settings


@dataclass(frozen=True, repr=False)
class Check:
    outcomes: dict[str, Counterexample | None]  # by "bound NAME" or "solver NAME"

    @property
    def passed(self) -> bool:
        return not any(self.outcomes.values())

    def __repr__(self) -> str:
        return "\n".join(
            f"{name}: {f'FAILED: {found!r}' if found else 'passed'}"
            for name, found in self.outcomes.items()
        )


def check(
    plugin: Plugins | None = None,
    *,
    solver: values.Names | None = None,
    bound: values.Names | None = None,
    param: Mapping[str, object] | None = None,
    cases: int = 300,
    seed: int = 1,
) -> Check:
    """Test bounds and solvers against enumeration, and find the smallest counterexample of each.

    Args:
        plugin: Files or modules to load. Without `solver` and `bound`, all that they declare is
            tested; without any of the three, everything that is built in or declared.
        cases: The number of small nodes or graphs for each. A few larger ones follow.

    Returns:
        An object with `passed`, and `outcomes` that are None or have a `node` and a `fault`.
    """
    declared = load_argument(plugin)
    solvers = [*map(registry.find_solver, values.optional("solver", values.names, solver) or ())]
    bounds = [*map(registry.find_bound, values.optional("bound", values.names, bound) or ())]
    cases = values.required("cases", values.positive, cases)
    seed = values.required("seed", values.integer, seed)
    if not solvers and not bounds:
        everyone = declared or registry.all_solvers()
        bounds = [registry.find_bound(each.bound) for each in everyone if each.kind == "bound"]
        solvers = [each for each in everyone if each.kind != "bound"]
    subjects: list[Bound | Solver] = [*bounds, *solvers]
    settings = share_settings(subjects, values.optional("param", values.parameters, param) or {})
    outcomes: dict[str, Counterexample | None] = {}
    for subject, own in progress_bar(list(zip(subjects, settings, strict=True)), unit="check"):
        if isinstance(subject, Bound):
            outcomes[f"bound {subject.name}"] = check_bound(subject, own, cases, seed)
        elif not (subject.host and outcomes.get(f"bound {subject.bound}")):
            outcomes[f"solver {subject.name}"] = check_solver(subject.configured(own), cases, seed)
    return Check(outcomes)
