"""What the runner and a worker say to each other."""

from dataclasses import dataclass
from typing import NamedTuple

from kplexbench._version import VERSION
from kplexbench.experiments.runner.isolation import Confinement
from kplexbench.problems import PROBLEMS, Limits, Question
from kplexbench.provenance import describe_machine
from kplexbench.results.identity import Identity
from kplexbench.results.plan import PlannedGraph, SolverConfig
from kplexbench.results.record import Record

# A built-in solver stops itself at the cutoff, and then verifies its solution.
_BUILT_IN_GRACE_SECONDS = 5.0


def grace_seconds(solver: SolverConfig) -> float:
    return float(solver.program.get("grace", _BUILT_IN_GRACE_SECONDS))


@dataclass(frozen=True)
class RunRequest:
    identity: Identity
    graph: PlannedGraph
    solver: SolverConfig
    limits: Limits
    cores: tuple[int, ...]

    @property
    def question(self) -> Question:
        return Question(PROBLEMS[self.solver.problem], self.identity.k, self.identity.min_size)

    @property
    def confinement(self) -> Confinement:
        """What is enforced from outside. A grid's run always has both limits."""
        cutoff, memory = self.limits.cutoff, self.limits.memory
        assert cutoff is not None and memory is not None
        return Confinement(cutoff + grace_seconds(self.solver), memory, self.cores)

    def blank_record(self) -> Record:
        """The run's record until it has an answer."""
        graph, solver = self.graph, self.solver
        return Record(
            instance=graph.name,
            problem=solver.problem,
            solver=solver.name,
            k=self.identity.k,
            seed=self.identity.seed,
            cutoff=self.limits.cutoff,
            threads=self.identity.threads,
            min_size=self.identity.min_size,
            parameters=solver.parameters,
            exact=solver.exact,
            external=bool(solver.program),
            memory_limit=self.limits.memory,
            status="crash",
            sets=graph.sets,
            graph={"hash": graph.hash, "vertices": graph.vertices, "edges": graph.edges}
            | {"labels": graph.labels},
            build={"version": VERSION, "fingerprint": solver.fingerprint},
            machine=describe_machine(),
            description=solver.description,
            shuffle=self.identity.shuffle,
            repeat=self.identity.repeat,
        )


class RunResult(NamedTuple):
    record: Record
    output: str = ""  # its end
