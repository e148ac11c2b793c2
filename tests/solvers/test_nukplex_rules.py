"""Every move of a traced run is replayed against the paper's definitions."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from kplexbench._core.job import Job
from kplexbench.solvers.registry import find_solver
from tests.support.graphs import random_graph

pytestmark = pytest.mark.core

ROUND_STEPS = 120
ADDING = {"construct", "add", "jump", "expand", "push"}


def traced(name, graph, k, layout, steps=3 * ROUND_STEPS):
    trace = []
    find_solver(name).search(
        Job(graph, k), round_steps=ROUND_STEPS, steps=steps, layout=layout, trace=trace
    )
    return trace


class Checker:
    """Recomputes each set from the members alone, and each memory from the moves."""

    def __init__(self, name, graph, k):
        self.name, self.k, n = name, k, graph.vertex_count
        self.whole = np.zeros((n, n), dtype=int)
        for v in range(n):
            self.whole[v, graph.neighbours_of(v)] = 1
        self.dense = graph.edge_count > Fraction(35, 100) * n * (n - 1) / 2
        self.original, self.freq, self.lbs = list(range(n)), np.ones(n, int), np.ones(n, int)
        self.best, self.round_best, self.cause = 0, np.zeros(n, int), None

    def start_round(self, original):
        if self.dense and self.name not in ("nukp6", "kls", "dccplex"):
            self.lbs += self.whole[np.ix_(self.original, self.original)] @ self.round_best
        assert set(original) == self.core()
        kept = [self.original.index(v) for v in original]
        self.original, self.freq, self.lbs = original, self.freq[kept], self.lbs[kept]
        self.adjacent, n = self.whole[np.ix_(original, original)], len(original)
        self.member, self.round_best = np.zeros(n, int), np.zeros(n, int)
        self.conf, self.thred, self.left_at = np.ones(n, int), np.ones(n, int), np.full(n, -99)
        self.recount()

    def core(self):
        alive = np.ones(len(self.whole), int)
        while (weak := alive & (self.whole @ alive <= self.best - self.k)).any():
            alive -= weak
        return set(np.flatnonzero(alive))

    def recount(self):
        self.inside = self.adjacent @ self.member
        miss = self.member.sum() - self.inside - self.member
        assert (miss[self.member == 1] < self.k).all()
        self.saturated = self.member & (miss == self.k - 1)
        crit = (1 - self.adjacent) @ self.saturated
        near = (self.member == 0) & (self.inside > 0)
        self.adds = near & (miss < self.k) & (crit == 0)
        self.swaps = near & ((miss <= self.k) & (crit == 1) | (miss == self.k) & (crit == 0))
        self.pushes = near & ~self.adds & ~self.swaps

    def check_choice(self, cause, leaving, entering, step):
        checked = self.conf >= self.thred
        aged = (step - self.left_at > 4) & self.is_relaxed()
        adds = self.adds & (checked | aged | (self.member.sum() >= self.best))
        if cause == "construct" and self.adds.any():
            assert entering in highest(-self.freq, self.adds)
        elif cause == "add":
            assert entering in highest(self.add_score(), adds)
        elif cause == "swap":
            assert not adds.any()
            scores, allowed = self.swap_score(), self.swaps & checked
            if entering not in (leaders := highest(scores, allowed)):
                allowed[leaders] = False
                assert scores is self.lbs
                assert entering in highest(scores, allowed)
        elif cause == "drop":
            assert not (adds | self.swaps & checked).any()
        elif cause == "shrink":
            assert self.saturated[leaving]
        elif cause == "expand":
            assert self.cause == "expand" or not self.saturated.any()

    def is_relaxed(self):
        return self.name not in ("nukp1", "nukp2", "nukp3", "dccplex", "kls")

    def add_score(self):
        if self.name in ("nukp5", "dccplex"):
            return 0 * self.inside
        outside = (self.adjacent.sum(axis=1) - self.inside) * (self.name != "nukp7")
        return self.inside * (5 * len(self.original) + outside)

    def swap_score(self):
        if self.name in ("nukp6", "dccplex"):
            return 0 * self.inside
        return self.lbs if self.dense else -self.freq

    def play(self, cause, leaving, entering, state):
        if leaving >= 0:
            self.member[leaving], self.conf[leaving], self.left_at[leaving] = 0, 0, state["step"]
            self.freq[leaving] += 1
        if entering >= 0:
            self.member[entering] = 1
            self.freq[entering] = (
                1 if (self.name, cause) == ("kls", "push") else self.freq[entering]
            )
            self.freq[entering] += 1
        if cause in ADDING and self.name != "kls":
            self.conf += self.adjacent[entering]
            self.thred[entering] += self.name != "nukp3"
            if self.thred[entering] == 3 and self.name not in ("nukp2", "dccplex"):
                self.thred[entering] = min(state["thred"][entering], 1) if self.is_relaxed() else 1
        if self.member.sum() > self.round_best.sum():
            self.round_best = self.member.copy()
        self.best, self.cause = max(self.best, self.member.sum()), cause
        self.recount()

    def check_counters(self, state):
        for name in ("inside", "thred", "freq", "lbs"):
            assert state[name] == getattr(self, name).tolist(), name
        assert state["saturated"] == np.flatnonzero(self.saturated).tolist()
        sets = (self.adds, self.swaps, self.pushes)
        assert state["moves"] == [np.flatnonzero(flags).tolist() for flags in sets]
        if self.name != "kls":
            assert state["allowed"] == ((self.conf >= self.thred) | (self.member == 1)).tolist()

    def replay(self, trace):
        for cause, leaving, entering, state in trace:
            if cause == "construct" != self.cause:
                self.start_round(state["original"])
            if self.name != "kls":
                self.check_choice(cause, leaving, entering, state["step"])
            elif cause in ("add", "swap"):
                self.check_tabu_choice(cause, entering)
            self.play(cause, leaving, entering, state)
            self.check_counters(state)
        return Counter(cause for cause, *_ in trace)

    def check_tabu_choice(self, cause, entering):
        fitting = self.adds if cause == "add" else self.swaps
        never_tabu = fitting & (self.left_at < 0)
        assert fitting[entering]
        assert self.inside[entering] >= self.inside[never_tabu].max(initial=0)


def highest(scores, among):
    return np.flatnonzero(among & (scores == scores[among].max()))


CASES = [(30, 0.5, 1), (40, 0.7, 2), (60, 0.07, 3), (45, 0.85, 4), (50, 0.25, 8)]


@pytest.mark.parametrize(
    "name", ["nukplex", *(f"nukp{number}" for number in range(1, 8)), "kls", "dccplex"]
)
def test_every_counter_and_choice_follows_the_rules_in_both_layouts(name):
    causes = Counter()
    for n, density, k in CASES:
        graph = random_graph(n, density, seed=k)
        trace = traced(name, graph, k, "planes")
        assert trace == traced(name, graph, k, "lists")
        causes += Checker(name, graph, k).replay(trace)
    escapes = {"push", "evict"} if name in ("kls", "dccplex") else {"drop", "shrink", "expand"}
    if name == "nukp4":
        escapes = {"drop"}
    assert set(causes) - {"jump"} == {"construct", "add", "swap", *escapes}


@pytest.mark.parametrize(("n", "density", "k"), [(257, 0.97, 2), (300, 0.5, 17), (520, 0.02, 5)])
def test_the_counters_hold_across_words_and_digits(n, density, k):
    graph = random_graph(n, density, seed=1)
    Checker("nukplex", graph, k).replay(traced("nukplex", graph, k, "planes", steps=130))


def test_rarely_moved_vertices_are_relaxed_and_others_are_not():
    resets = {0: [], 1: []}
    trace = traced("nukplex", random_graph(60, 0.6, seed=1), 3, "planes", steps=2400)
    for (*_, before), (cause, _, v, after) in pairwise(trace):
        if cause in ("add", "expand") and before["thred"][v] == 2:
            resets[after["thred"][v]].append(np.mean(np.array(after["freq"]) < after["freq"][v]))
    assert np.median(resets[0]) < 0.8 < np.median(resets[1])
