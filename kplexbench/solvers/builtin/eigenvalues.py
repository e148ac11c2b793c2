"""The eigenvalue bounds."""

from kplexbench.problems import PROBLEMS, ProblemName
from kplexbench.solvers.spec import Bound, Parameter, Solver, in_core

_STEPS = Parameter("steps", 1000, "stop after this many steps, if it has not settled", minimum=1)


def _bounds(problem: ProblemName, suffix: str) -> list[Bound]:
    return [
        Bound(
            name=f"spectral{suffix}",
            title=f"spectral{suffix}",
            problem=problem,
            source="kplexbench",
            summary="the largest eigenvalue, with one price on all non-edges",
            evaluate=in_core("eigenvalues", "bound", problem=problem, steps=0),
        ),
        Bound(
            name=f"semidefinite{suffix}",
            title=f"semidefinite{suffix}",
            problem=problem,
            source="kplexbench",
            summary=f"the semidefinite relaxation of the {PROBLEMS[problem].title}",
            evaluate=in_core("eigenvalues", "bound", problem=problem),
            parameters=(_STEPS,),
            slow=True,
        ),
    ]


SOLVERS: list[Solver] = []
BOUNDS = [*_bounds("kplex", ""), *_bounds("defective", "-defective")]
