"""The four hosts of the RelaxPUB paper, crossed with its eight bounds."""

from kplexbench.solvers.spec import Bound, Solver

SOLVERS: list[Solver] = []
BOUNDS: list[Bound] = []
