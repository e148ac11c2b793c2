"""Nukplex, its ablations and its baselines."""

from kplexbench.solvers.spec import Bound, Solver

SOLVERS: list[Solver] = []
BOUNDS: list[Bound] = []
