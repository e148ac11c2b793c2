"""Loads plug-ins: from a file, a module or an entry point, or as another process sent them."""

import base64
import functools
import inspect
import pickle
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from importlib import import_module, util
from importlib.machinery import ExtensionFileLoader
from pathlib import Path
from types import ModuleType

from kplexbench import values
from kplexbench.errors import InputError, warn
from kplexbench.resources import user_path
from kplexbench.solvers import registry
from kplexbench.solvers.plugins.faults import users_traceback
from kplexbench.solvers.plugins.origins import declaring_for, digest
from kplexbench.solvers.spec import Plugin, Solver

ENTRY_POINTS = "kplexbench.plugins"
_SUFFIXES = (".py", ".pyx")

Plugins = values.PathLike | Iterable[values.PathLike]


def load_argument(given: object) -> list[Solver]:
    """The `plugin` of a public function, or the flags of a command."""
    if given is None or (isinstance(given, list | tuple) and not given):
        return []
    return load_plugins(values.required("plugin", values.names_or_paths, given))


def load_plugins(names: Iterable[str], folder: Path = Path()) -> list[Solver]:
    """The solvers that they declare. A relative path starts at `folder`."""
    return [solver for name in names for solver in _load(name, folder)]


@functools.cache
def load_installed() -> None:
    """One broken package must not stop the others."""
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINTS):
        try:
            _load_module(entry.value.replace(" ", ""))
        except InputError as error:
            warn(str(error))


def portable(plugin: Plugin | None) -> dict[str, str]:
    """What a plan holds, so that a worker can `restore` the plug-in."""
    if plugin is None or plugin.source:
        return {"label": plugin.label, "source": plugin.source} if plugin else {}
    import cloudpickle

    try:
        sent = cloudpickle.dumps(plugin.declaration)
    except Exception as error:  # it raises whatever an object's own pickling does
        remedy = "Put it in a file, and give that as the plug-in."
        raise InputError(f"{plugin.label} cannot be sent to a worker: {error}. {remedy}") from None
    encoded = base64.b64encode(sent).decode()
    return {"label": plugin.label, "fingerprint": plugin.fingerprint, "pickle": encoded}


def restore(stored: Mapping[str, str]) -> None:
    if "source" in stored:
        load_plugins([stored["source"]])
    elif stored:
        with _reporting(stored["label"]):
            declaration = pickle.loads(base64.b64decode(stored["pickle"]))
            declaration.register(
                Plugin(stored["label"], stored["fingerprint"], "", "", declaration)
            )


def _load(name: str, folder: Path) -> list[Solver]:
    is_path = name.endswith(_SUFFIXES) or "/" in name
    files = [folder / user_path(name + suffix) for suffix in (("",) if is_path else _SUFFIXES)]
    if file := next(filter(Path.is_file, files), None):
        source = str(file.absolute())
        _load_file(Path(source))
    elif is_path:
        raise InputError(f"the plug-in {files[0]} is no file")
    else:
        _load_module(source := name)
    if not (solvers := _declared_by(source)):
        raise InputError(f"the plug-in {name} calls neither register_bound nor register_solver")
    return solvers


def _declared_by(source: str) -> list[Solver]:
    """A module that was imported earlier has declared its solvers under its own name."""
    return [
        solver
        for solver in registry.all_solvers()
        if (own := solver.plugin)
        and (own.source == source or f"{own.module}.".startswith(f"{source}."))
    ]


def _load_file(file: Path) -> None:
    """Again only if it has changed. It can import the modules beside it, as a script can."""
    if file.suffix == ".pyx":
        from kplexbench.solvers.plugins.compiling import compile_plugin

        name, binary, fingerprint = compile_plugin(file)
    else:
        fingerprint = digest(content := file.read_bytes())
        name = f"kplexbench_plugin_{fingerprint}"
    earlier = _declared_by(str(file))
    if earlier and all(s.plugin and s.plugin.fingerprint == fingerprint for s in earlier):
        return
    registry.withdraw(str(file))
    with _reporting(str(file)), declaring_for(Plugin(file.name, fingerprint, str(file))):
        sys.path.append(str(file.parent))
        try:
            if file.suffix == ".pyx":
                _run_extension(name, binary)
            else:
                # From the text that was hashed, never from bytecode that may be stale.
                module = sys.modules[name] = ModuleType(name)
                module.__file__ = str(file)
                exec(compile(content, file, "exec"), vars(module))
        except BaseException:
            registry.withdraw(str(file))
            raise
        finally:
            sys.path.remove(str(file.parent))


def _run_extension(name: str, binary: Path) -> None:
    """A binary runs only once in a process. If an edit is taken back, a copy of it must."""
    with ExitStack() as stack:
        if name in sys.modules:
            binary = Path(shutil.copy(binary, stack.enter_context(tempfile.TemporaryDirectory())))
            del sys.modules[name]
        spec = util.spec_from_loader(name, ExtensionFileLoader(name, str(binary)))
        assert spec is not None and spec.loader is not None
        sys.modules[name] = util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])


def _load_module(source: str) -> None:
    """`MODULE`, or `MODULE:FUNCTION` for a function without arguments that does the declaring."""
    name, _, attribute = source.partition(":")
    with _reporting(source), declaring_for(Plugin(name, "", source)):
        try:
            module = import_module(name.lstrip("."))
        except ModuleNotFoundError as error:
            if not f"{name}.".startswith(f"{error.name}."):
                raise
            raise InputError("it is neither a file nor a module") from None
        function = getattr(module, attribute) if attribute else None
        if callable(function) and not inspect.signature(function).parameters:
            function()


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"the plug-in {name}: {error}") from None
    except (Exception, SystemExit) as error:
        raise InputError(f"the plug-in {name} failed to load.\n{users_traceback(error)}") from None
