from typing import Any

from kplexbench._core.job import Job

def solve(
    job: Job,
    *,
    forbidding: str = "rbcc",
    add_rule: str = "csi",
    swap_rule: str = "density",
    perturbation: str = "core",
    round_steps: int = 4000,
    sample_size: int = 50,
    tabu_tenure: int = 4,
    threshold_bound: int = 3,
    rho: float = 0.2,
    return_probability: float = 0.5,
    runner_up_probability: float = 0.3,
    steps: int = 0,
    target: int = 0,
    layout: str = "fastest",
    trace: list[Any] | None = None,
) -> dict[str, float]: ...
