"""Nukplex, its ablations and its baselines."""

from kplexbench.solvers.spec import Bound, Parameter, Solver, in_core
from kplexbench.values import Value

_NUKPLEX = "Sun, Wang, Wang, Li, Li and Yin, IJCAI 2024"
STOPS = (
    Parameter("steps", 0, "stop after this many steps; 0 for no limit", maximum=2**62),
    Parameter(
        "target",
        0,
        "stop at this size, or with `best` at the best known; 0 for none",
        words=("best",),
    ),
)
_PARAMETERS = (
    Parameter("round_steps", 4000, "L, the steps between two restarts", minimum=1),
    Parameter(
        "sample_size",
        50,
        "t, the vertices drawn to judge whether one has moved often",
        minimum=1,
        maximum=10_000,
    ),
    Parameter(
        "tabu_tenure",
        4,
        "L_t, the age beyond which a removed vertex may be added whatever its configuration",
        maximum=10**9,
    ),
    Parameter("threshold_bound", 3, "ub_thre, the threshold at which one is reset", minimum=1),
    Parameter("rho", 0.2, "the weight of neighbours outside the solution in an Add", maximum=1),
    Parameter(
        "return_probability",
        0.5,
        "p, the chance that a perturbation takes back a vertex that it removed",
        maximum=1,
    ),
    Parameter(
        "runner_up_probability",
        0.3,
        "the chance that a Swap on a dense graph takes the second-best score, as in the authors' "
        "program; 0 gives the paper's rule",
        maximum=1,
    ),
    *STOPS,
)
_NEEDS_RBCC = ("sample_size", "tabu_tenure")
_NEEDS_BOUND = (*_NEEDS_RBCC, "threshold_bound")
_NEEDS_NUKPLEX = (*_NEEDS_BOUND, "rho", "return_probability", "runner_up_probability")


def _solver(
    title: str, summary: str, source: str = _NUKPLEX, without: tuple[str, ...] = (), **policy: Value
) -> Solver:
    """The engine with some of its policies replaced, less the parameters that they ignore."""
    return Solver(
        name=title.lower(),
        title=title,
        problem="kplex",
        kind="heuristic",
        source=source,
        summary=summary,
        search=in_core("nukplex", **policy),
        parameters=tuple(p for p in _PARAMETERS if p.name not in without),
        open_ended=True,
    )


SOLVERS = [
    _solver(
        "Nukplex", "Local search with relaxed bounded configuration checking and core perturbation"
    ),
    _solver(
        "Nukp1",
        "Nukplex with bounded configuration checking",
        without=_NEEDS_RBCC,
        forbidding="bounded",
    ),
    _solver(
        "Nukp2",
        "Nukplex with dynamic-threshold configuration checking",
        without=_NEEDS_BOUND,
        forbidding="dcc",
    ),
    _solver(
        "Nukp3",
        "Nukplex with strong configuration checking",
        without=_NEEDS_BOUND,
        forbidding="scc",
    ),
    _solver(
        "Nukp4",
        "Nukplex without the core perturbation",
        without=("return_probability",),
        perturbation="none",
    ),
    _solver("Nukp5", "Nukplex with a random Add", without=("rho",), add_rule="uniform"),
    _solver(
        "Nukp6",
        "Nukplex with a random Swap",
        without=("runner_up_probability",),
        swap_rule="uniform",
    ),
    _solver(
        "Nukp7", "Nukplex with an Add by neighbours in the solution alone", without=("rho",), rho=0
    ),
    _solver(
        "KLS",
        "A reconstruction: tabu search that prefers the most neighbours in the solution",
        source="Pullan, Journal of Heuristics 2021",
        without=_NEEDS_NUKPLEX,
        forbidding="tabu",
        swap_rule="csi",
        rho=0,
        perturbation="push",
    ),
    _solver(
        "DCCplex",
        "A reconstruction: random moves under dynamic-threshold configuration checking",
        source="Chen, Wan, Cai, Li and Chen, AAAI 2020",
        without=_NEEDS_NUKPLEX,
        forbidding="dcc",
        add_rule="uniform",
        swap_rule="uniform",
        perturbation="push",
    ),
]
BOUNDS: list[Bound] = []
