"""How a graph was stored, and what reading it left out."""

from dataclasses import dataclass, field

from kplexbench.wording import counted


@dataclass
class Origin:
    format: str | None = None
    packaging: list[str] = field(default_factory=list)  # from the outside in
    loops: int = 0
    duplicates: int = 0  # repeats of an edge, in either direction
    directions: bool = False
    weights: bool = False  # or times, or any other data on edges or vertices
    notes: list[str] = field(default_factory=list)  # choices that the reader had to make

    def dropped(self) -> list[str]:
        phrases = [
            (self.loops, counted(self.loops, "loop")),
            (self.duplicates, counted(self.duplicates, "duplicate edge")),
            (self.directions, "edge directions"),
            (self.weights, "weights or other extra columns"),
        ]
        return [phrase for present, phrase in phrases if present]

    def warnings(self) -> list[str]:
        dropped = self.dropped()
        return [*self.notes, f"dropped {', '.join(dropped)}"] if dropped else self.notes


def zeros_note(count: int) -> str:
    return (
        f"{counted(count, 'pair')} with the value zero became edges; "
        "if zero means that there is no edge, remove those first"
    )
