"""How a solver or a bound is declared."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from kplexbench.errors import InputError, unknown_name
from kplexbench.problems import Problem
from kplexbench.results.record import Value

if TYPE_CHECKING:
    from kplexbench._core.job import Job

Stats = dict[str, Any]


def in_core(module: str, function: str = "solve", /, **fixed: Value) -> Callable[..., Any]:
    """A function of the compiled core, imported when it is first called."""

    def call(*arguments: object, **parameters: Value) -> Any:
        compiled = import_module(f"kplexbench._core.{module}")
        return getattr(compiled, function)(*arguments, **fixed, **parameters)

    return call


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Value  # its type is the parameter's type
    help: str
    choices: tuple[Value, ...] = ()
    minimum: float = 0
    maximum: float = 2**31 - 1
    words: tuple[str, ...] = ()  # accepted in place of a number

    def parse(self, given: object) -> Value:
        """Check a value from a config, or the text of one from the command line."""
        value = self._typed(given)
        if self.choices and value not in self.choices:
            choices = ", ".join(map(str, self.choices))
            raise InputError(f"parameter {self.name} is {given!r}; choose from {choices}")
        if not isinstance(value, str | bool) and not self.minimum <= value <= self.maximum:
            raise InputError(
                f"parameter {self.name} is {given!r}; "
                f"it must be from {self.minimum} to {self.maximum}"
            )
        return value

    def _typed(self, given: object) -> Value:
        kind, text = type(self.default), str(given).strip().lower()
        if text in self.words:
            return text
        try:
            return {"true": True, "false": False}[text] if kind is bool else kind(text)
        except (KeyError, ValueError):
            wanted = {bool: "true or false", int: "a whole number"}.get(kind, "a number")
            wanted = " or ".join([wanted, *map(repr, self.words)])
            raise InputError(f"parameter {self.name} is {given!r}; it must be {wanted}") from None


@dataclass(frozen=True, kw_only=True)
class Solver:
    name: str
    title: str  # the paper's spelling, which is also an alias
    problem: Problem
    exact: bool
    source: str
    summary: str
    # Called as search(job, **parameters). It reports through the job and returns its statistics.
    search: Callable[..., Stats]
    aliases: tuple[str, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    # The search finds only solutions of diameter 2; the small-optimum search completes it.
    two_hop: bool = False
    open_ended: bool = False  # it runs until a cutoff, a step budget or a target stops it
    settings: Mapping[str, Value] = field(default_factory=dict)  # departures from the defaults

    @property
    def kind(self) -> str:
        if self.exact:
            return "exact"
        return "bound" if self.name.startswith("root-") else "heuristic"

    def values(self) -> dict[str, Value]:
        return {p.name: self.settings.get(p.name, p.default) for p in self.parameters}

    def configured(self, settings: Mapping[str, object], name: str | None = None) -> "Solver":
        """This solver with other parameter values, and optionally a name of its own."""
        declared = {parameter.name: parameter for parameter in self.parameters}
        for key in settings:
            if key not in declared:
                hint = f"{self.name} takes {', '.join(declared) or 'no parameters'}."
                raise unknown_name("parameter", key, declared, hint)
        parsed = {key: declared[key].parse(value) for key, value in settings.items()}
        changed = replace(self, settings={**self.settings, **parsed})
        return changed if name is None else replace(changed, name=name, title=name, aliases=())


@dataclass(frozen=True, kw_only=True)
class Bound:
    name: str
    title: str
    problem: Problem
    source: str
    summary: str
    # The bound on solutions that contain the given indices, which form a solution themselves.
    evaluate: Callable[["Job", Sequence[int]], int]
