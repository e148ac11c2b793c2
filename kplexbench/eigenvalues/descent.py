"""The spectral bound and then the semidefinite one, in steps that the core takes one by one."""

from collections.abc import Sequence

import numpy as np

from kplexbench.eigenvalues import semidefinite, spectral
from kplexbench.eigenvalues.blas import one_thread
from kplexbench.eigenvalues.relaxation import Relaxation, Steps


class Descent:
    """A proven `bound` that falls from step to step.

    The vertices come densest first, so that each bound can take as many as suit it. No solution
    whose last vertex is v exceeds `reach[v]`, and none with a vertex that is not given exceeds
    `beyond`. `Relaxation.of` explains `allowances` and `budget`.
    """

    running = staticmethod(one_thread)  # the context for steps

    def __init__(
        self,
        apart: bytearray,
        allowances: Sequence[int],
        budget: int,
        reach: Sequence[int],
        beyond: int,
        *,
        known: int,
        steps: int,
    ) -> None:
        n = len(reach)
        self._apart = np.frombuffer(apart, dtype=np.bool_).reshape(n, n)
        self._allowances, self._budget = np.array(allowances, dtype=np.int64), budget
        self._beyond = beyond
        self._beyond_few = max([beyond, *reach[semidefinite.MOST_VERTICES :]])
        self._most_steps = steps if self._beyond_few < known else 0
        self.bound = known
        self.finished = False
        self.next_cost = 0
        self._steps = self._all_steps()

    @property
    def bytes_needed(self) -> int:
        n = len(self._apart)
        few = min(n, semidefinite.MOST_VERTICES) if self._most_steps else 0
        return n * n + max(spectral.bytes_needed(n), semidefinite.bytes_needed(few))

    def keep_within(self, memory: int) -> None:
        """Give up the semidefinite bound, or both, if they need more. Before the first step."""
        if self.bytes_needed > memory:
            self._most_steps = 0
        self.finished = self.bytes_needed > memory

    def step(self) -> None:
        try:
            with np.errstate(all="ignore"):  # whatever the caller has set; a NaN proves nothing
                self.next_cost = next(self._steps)
        except (StopIteration, np.linalg.LinAlgError):  # LAPACK may fail to converge
            self.finished = True

    def _all_steps(self) -> Steps[None]:
        if len(self._apart) and self._beyond < self.bound:
            yield 2 * self._apart.size
            found = yield from spectral.spectral_bound(self._first(len(self._apart)), self.bound)
            self.bound = max(found, self._beyond)
        if self._most_steps and self._beyond_few < self.bound:
            solver = semidefinite.Semidefinite(self._first(semidefinite.MOST_VERTICES), self.bound)
            while solver.steps < self._most_steps and not solver.settled:
                self.bound = max((yield from solver.round(self.bound)), self._beyond_few)
                if self.bound == self._beyond_few:
                    break

    def _first(self, count: int) -> Relaxation:
        return Relaxation.of(self._apart[:count, :count], self._allowances[:count], self._budget)
