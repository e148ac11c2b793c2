"""The other recent exact k-plex solvers."""

from kplexbench.solvers.builtin.hosts import HIGHER_ORDER, KPLEX21
from kplexbench.solvers.spec import Bound, Solver, in_core

SOLVERS: list[Solver] = [
    Solver(
        name="dbdd",
        title="DBDD",
        problem="kplex",
        kind="exact",
        source="Wang, Zhou, Luo and Xiao 2023",
        summary="the algorithm as printed: bounded-degree deletion for each target size",
        search=in_core("exact_kplex", "dbdd"),
        parameters=(HIGHER_ORDER,),
        two_hop=True,
    ),
    Solver(
        name="kplext",
        title="kPlexT",
        problem="kplex",
        kind="exact",
        source="Chang and Yao 2024",
        summary="two-hop subproblems in degeneracy order, bounded by the members' total slack",
        search=in_core("exact_kplex", "kplext"),
        two_hop=True,
    ),
    KPLEX21,
]
BOUNDS: list[Bound] = []
