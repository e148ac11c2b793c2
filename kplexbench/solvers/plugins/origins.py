"""Where a declaration comes from, so that a worker can load it and a record can name it."""

import hashlib
import inspect
import marshal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import Any

from kplexbench.errors import InputError
from kplexbench.solvers.spec import Plugin

_loading: ContextVar[Plugin | None] = ContextVar("loading", default=None)


@contextmanager
def declaring_for(plugin: Plugin) -> Iterator[None]:
    """Without a fingerprint, each declaration gets that of its own file."""
    token = _loading.set(plugin)
    try:
        yield
    finally:
        _loading.reset(token)


def origin_of(code: object, caller: FrameType, declaration: object) -> Plugin:
    loading, names = _loading.get(), caller.f_globals
    module, file = names.get("__name__", ""), names.get("__file__")
    if loading and loading.fingerprint and not callable(code):
        return loading
    on_import = caller.f_code.co_name == "<module>" and module != "__main__" and file
    if loading is None and not on_import:
        if not callable(code):
            raise InputError("a bound is a function, or else is declared in a `.pyx` plug-in")
        label = getattr(code, "__name__", "function")
        return Plugin(label, digest(*_sources(code, set())), declaration=declaration)
    if loading is None:
        source = module if names.get("__package__") else str(Path(str(file)).absolute())
        loading = Plugin(Path(source).name, "", source)
    files = {caller.f_code.co_filename, getattr(getattr(code, "__code__", None), "co_filename", "")}
    contents = sorted(Path(name).read_bytes() for name in files if Path(name).is_file())
    return replace(loading, fingerprint=loading.fingerprint or digest(*contents), module=module)


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:12]


def _sources(function: Callable[..., Any], seen: set[object]) -> Iterator[bytes]:
    """Of a function, and of the plain values and the functions of its own module that it uses."""
    seen.add(function)
    if not isinstance(function, FunctionType):
        yield repr(type(function)).encode()
        return
    try:
        yield inspect.getsource(function).encode()
    except OSError:  # typed at a prompt
        yield marshal.dumps(function.__code__.replace(co_filename="", co_firstlineno=1))
    used = [function.__globals__.get(name) for name in sorted(_names(function.__code__))]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # it is still empty
            used.append(cell.cell_contents)
    for value in used:
        if isinstance(value, bool | int | float | str):
            yield repr(value).encode()
        elif isinstance(value, FunctionType) and value not in seen:
            yield from _sources(value, seen) if value.__module__ == function.__module__ else ()


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)
