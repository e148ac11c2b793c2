"""Options and commands in messages, spelt as the reader would type them: in Python or a shell."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_in_a_shell = ContextVar("in_a_shell", default=False)
_FUNCTIONS = {"solvers": "list_solvers", "instances": "list_instances"}


@contextmanager
def for_the_command_line() -> Iterator[None]:
    token = _in_a_shell.set(True)
    try:
        yield
    finally:
        _in_a_shell.reset(token)


def either(shell: str, python: str) -> str:
    return shell if _in_a_shell.get() else python


def option(name: str, value: object = None) -> str:
    """`--max-edges 5M` or `max_edges='5M'`; `--no-header` or `header=False`."""
    flag = name.replace("_", "-")
    if value is None:
        return either(f"--{flag}", f"`{name}`")
    if isinstance(value, bool):
        return either(f"--{flag}" if value else f"--no-{flag}", f"{name}={value}")
    if isinstance(value, float):
        return either(f"--{flag} {value:g}", f"{name}={value:g}")
    return either(f"--{flag} {shlex.quote(str(value))}", f"{name}={value!r}")


def command(name: str, *arguments: object) -> str:
    """`kplexbench status results` or `kplexbench.status('results')`."""
    words = [str(argument) for argument in arguments]
    call = f"`kplexbench.{_FUNCTIONS.get(name, name)}({', '.join(map(repr, words))})`"
    return either(f"`kplexbench {shlex.join([name, *words])}`", call)
