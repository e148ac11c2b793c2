"""The other recent exact k-plex solvers."""

from kplexbench.solvers.spec import Bound, Solver

SOLVERS: list[Solver] = []
BOUNDS: list[Bound] = []
