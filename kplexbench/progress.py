"""Progress bars, on standard error and by default only where someone is watching."""

import shutil
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

T = TypeVar("T")

_hidden = ContextVar("hidden", default=False)


def is_watched() -> bool:
    return _in_a_notebook() or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def bars_hidden(hidden: bool) -> Iterator[None]:
    token = _hidden.set(hidden)
    try:
        yield
    finally:
        _hidden.reset(token)


def progress_bar(items: Iterable[T] | None = None, **options: Any) -> "tqdm[T]":
    """With tqdm's options. In a notebook it is a widget, where those are installed."""
    options = {"disable": _hidden.get() or not is_watched(), "leave": False} | options
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "IProgress not found")
        kind = import_module("tqdm.auto" if _in_a_notebook() else "tqdm").tqdm
    bar: tqdm[T] = kind(items, **options)
    return bar


def _in_a_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


@contextmanager
def live_line(shown: bool) -> Iterator[Callable[[str], None]]:
    """A function that rewrites one line. The line is gone afterwards."""
    written = 0

    def overwrite(text: str) -> None:
        nonlocal written
        if shown and (text or written):
            text = text[: shutil.get_terminal_size().columns - 1]  # a wrapped line would stay
            sys.stderr.write(f"\r{text:{written}}" + ("" if text else "\r"))
            sys.stderr.flush()
            written = len(text)

    try:
        yield overwrite
    finally:
        overwrite("")
