"""The project's own solvers."""

from kplexbench.solvers.spec import Bound, Solver

SOLVERS: list[Solver] = []
BOUNDS: list[Bound] = []
