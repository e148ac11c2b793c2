"""The two problems and their conventions."""

from typing import Literal, get_args

from kplexbench.errors import InputError, unknown_name

Problem = Literal["kplex", "defective"]
PROBLEMS: tuple[Problem, ...] = get_args(Problem)
TITLES: dict[Problem, str] = {"kplex": "k-plex", "defective": "k-defective clique"}
SMALLEST_K: dict[Problem, int] = {"kplex": 1, "defective": 0}

MinSize = int | Literal["paper"]


def find_problem(name: str) -> Problem:
    for problem in PROBLEMS:
        if problem == name.lower():
            return problem
    raise unknown_name("problem", name, PROBLEMS, "The problems are kplex and defective.")


def check_k(problem: Problem, k: int) -> None:
    if k < SMALLEST_K[problem]:
        raise InputError(f"k is {k}, but a {TITLES[problem]} needs k ≥ {SMALLEST_K[problem]}")


def two_hop_size(problem: Problem, k: int) -> int:
    """The size from which every solution has diameter at most 2. Many papers seek no smaller."""
    return 2 * k - 1 if problem == "kplex" else k + 2


def resolve_min_size(problem: Problem, k: int, min_size: MinSize) -> int:
    return two_hop_size(problem, k) if min_size == "paper" else min_size
