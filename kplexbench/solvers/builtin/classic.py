"""The bounds, heuristics and searches of McClosky and Hicks."""

from functools import partial

from kplexbench.solvers.spec import Bound, Solver, in_core

_SOURCE = "McClosky and Hicks 2012"
_solver = partial(Solver, problem="kplex", source=_SOURCE)
_bound = partial(Bound, problem="kplex", source=_SOURCE)

SOLVERS: list[Solver] = [
    _solver(
        name="basicplex",
        title="basicPlex",
        kind="exact",
        summary="branch and bound on the number of candidates",
        search=in_core("classic", bound="cardinality"),
    ),
    _solver(
        name="kplex1a",
        title="k-plex1a",
        kind="exact",
        summary="basicPlex from the LB1 solution, with ICCH before every branch",
        search=in_core("classic", bound="icch"),
        tree="basicplex",
    ),
    _solver(
        name="kplex1b",
        title="k-plex1b",
        kind="exact",
        summary="basicPlex from the LB1 solution, with FCCH before every branch",
        search=in_core("classic", bound="fcch"),
        tree="basicplex",
    ),
    _solver(
        name="kplex2",
        title="k-plex2",
        kind="exact",
        summary="Russian-doll search: the optimum of each suffix of the vertices bounds the next",
        search=in_core("classic", "solve_russian_doll"),
    ),
    _solver(
        name="lb1",
        title="LB1",
        kind="heuristic",
        summary="cliques from breadth-first layers, extended and kicked, from n/40 roots",
        search=in_core("classic", "heuristic", every_root=False),
    ),
    _solver(
        name="lb2",
        title="LB2",
        kind="heuristic",
        summary="LB1 with every vertex as a root",
        search=in_core("classic", "heuristic", every_root=True),
    ),
]

BOUNDS: list[Bound] = [
    _bound(
        name="icch",
        title="ICCH",
        summary="first-fit partition into co-k-plexes",
        evaluate=in_core("classic", "evaluate", bound="icch"),
    ),
    _bound(
        name="fcch",
        title="FCCH",
        summary="fractional cover by co-k-plexes, starting from ICCH",
        evaluate=in_core("classic", "evaluate", bound="fcch"),
    ),
]
