"""A solver's run and the verifier, with the question and the limits as plain arguments."""

from kplexbench.problems import PROBLEMS, Limits, Question
from kplexbench.solvers import execute as executing


def execute(graph, solver, k, *, min_size=0, seed=1, watch=None, **limits):
    problem = PROBLEMS[solver.problem]
    question = Question(problem, k, problem.size_floor(k, min_size))
    return executing.execute(graph, solver, question, Limits(**limits), seed, watch)


def find_violation(graph, problem, k, indices):
    return Question(PROBLEMS[problem], k).find_violation(graph, indices)
