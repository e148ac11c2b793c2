"""What the runner and a worker say to each other."""

from dataclasses import dataclass
from typing import NamedTuple

from kplexbench._version import VERSION
from kplexbench.experiments.identity import Identity
from kplexbench.experiments.plan import Entrant, PlannedGraph
from kplexbench.provenance import describe_machine
from kplexbench.record import Record

# A built-in solver stops itself at the cutoff, and then verifies its solution.
_BUILT_IN_GRACE_SECONDS = 5.0


def grace_seconds(entrant: Entrant) -> float:
    return float(entrant.program.get("grace", _BUILT_IN_GRACE_SECONDS))


@dataclass(frozen=True)
class Order:
    identity: Identity
    graph: PlannedGraph
    entrant: Entrant
    cutoff: float
    memory: int
    cores: tuple[int, ...]

    @property
    def hard_seconds(self) -> float:
        return self.cutoff + grace_seconds(self.entrant)

    def blank_record(self) -> Record:
        """The run's record until it has an answer."""
        graph, entrant = self.graph, self.entrant
        return Record(
            instance=graph.name,
            problem=entrant.problem,
            solver=entrant.name,
            k=self.identity.k,
            seed=self.identity.seed,
            cutoff=self.cutoff,
            threads=self.identity.threads,
            min_size=self.identity.min_size,
            parameters=entrant.parameters,
            exact=entrant.exact,
            external=bool(entrant.program),
            memory_limit=self.memory,
            status="crash",
            sets=graph.sets,
            graph={"hash": graph.hash, "vertices": graph.vertices, "edges": graph.edges},
            build={"version": VERSION, "fingerprint": entrant.fingerprint},
            machine=describe_machine(),
        )


class Report(NamedTuple):
    record: Record
    output: str = ""  # its end
