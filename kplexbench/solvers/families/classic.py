"""The bounds, heuristics and searches of McClosky and Hicks."""

from kplexbench.solvers.spec import Bound, Solver

SOLVERS: list[Solver] = []
BOUNDS: list[Bound] = []
