"""The project's own solvers."""

from kplexbench.solvers.spec import Bound, Solver, in_core

SOLVERS = [
    Solver(
        name="bitplex",
        title="bitplex",
        problem="kplex",
        kind="exact",
        source="kplexbench",
        summary="bit-parallel search that chooses among colouring, pivots and a Lagrangian bound",
        search=in_core("bitplex"),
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
        two_hop=True,
    ),
]
BOUNDS: list[Bound] = []
