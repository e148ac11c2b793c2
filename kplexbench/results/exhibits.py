"""The tables and figures that a config declares: each is a kind, and a part of the grid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from kplexbench import values
from kplexbench.config_files import packaged_configs, read_toml
from kplexbench.errors import InputError
from kplexbench.results.style import tree_unit


@dataclass(frozen=True, kw_only=True)
class Exhibit:
    """Its fields are the keys of an `[[exhibit]]` table."""

    label: str
    kind: str
    solver: Sequence[str] = ()
    k: Sequence[int] = ()
    sets: Mapping[str, Sequence[str]] | None = None  # unions of sets to report by
    portfolio: Mapping[str, Sequence[str]] = field(default_factory=dict)
    cutoff_share: float = 1
    tree_unit: int = 0
    # The rows of a table that would be too long: these graphs, or the published trees of a solver.
    printed_instances: Sequence[str] = ()
    printed_trees: str = ""


@dataclass(frozen=True)
class Paper:
    name: str  # starts the names of its figures' files
    title: str
    exhibits: Sequence[Exhibit]


def parse_exhibits(tables: Sequence[values.Settings], where: str) -> list[Exhibit]:
    exhibits = []
    for number, table in enumerate(tables, 1):
        settings = values.parse_table(table, _KEYS, f"{where}, [[exhibit]] {number}")
        if missing := sorted({"label", "kind"} - settings.keys()):
            raise InputError(f"{where}, [[exhibit]] {number}: it needs `{missing[0]}`")
        exhibits.append(Exhibit(**settings))
    return exhibits


def packaged_papers() -> dict[str, Paper]:
    documents = {name: read_toml(path) for name, path in packaged_configs().items()}
    return {
        name: Paper(name, document["paper"], parse_exhibits(document["exhibit"], name))
        for name, document in documents.items()
        if "exhibit" in document
    }


def _share(given: object) -> float:
    if not 0 < values.real(given) <= 1:
        raise values.UnexpectedError("a number above 0, up to 1")
    return values.real(given)


_KEYS: values.Parsers = {
    "label": values.text,
    "kind": lambda given: values.text(given).strip().lower(),
    "solver": values.names,
    "k": values.numbers,
    "sets": values.table_of(values.names),
    "portfolio": values.table_of(values.names),
    "cutoff_share": _share,
    "tree_unit": tree_unit,
    "printed_instances": values.names,
    "printed_trees": values.text,
}
