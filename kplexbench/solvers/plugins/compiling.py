"""A `.pyx` file as an extension module: compiled as the core is, once, into the cache."""

import os
import runpy
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kplexbench import _core
from kplexbench.errors import InputError
from kplexbench.files import locked
from kplexbench.resources import cache_dir, data_path
from kplexbench.solvers.plugins.origins import digest

_PACKAGE = Path(__file__).parents[2]
_SHOWN_LINES = 30
_SIGNATURES = {"binding": True}  # or a `def` in the file could not be asked for its arguments


class Compiled(NamedTuple):
    module: str
    binary: Path
    fingerprint: str


def compile_plugin(source: Path) -> Compiled:
    core = data_path("cython_ext")
    flags = runpy.run_path(str(core / "flags.py"))
    options = [*flags["ALWAYS"], *flags["OPTIMIZED"], *shlex.split(os.environ.get("CFLAGS", ""))]
    # It covers the files that the source includes, and the headers behind the interface.
    reach = runpy.run_path(str(core / "fingerprint.py"))["fingerprint"]
    try:
        reached = [
            reach(start, root, core / "base", options).encode()
            for start, root in ((source, source.parent), (_PACKAGE / "v1.pxd", core.parent))
        ]
    except UnicodeDecodeError:
        raise InputError(f"{source} is not UTF-8 text") from None
    fingerprint = digest(source.read_bytes(), *reached)
    tools = (
        f"{_core.ISA} {version('Cython')} {sysconfig.get_config_var('EXT_SUFFIX')} {source.name}"
    )
    module = f"kplexbench_plugin_{digest(fingerprint.encode(), os.fsencode(tools))}"
    binary = cache_dir().absolute() / "plugins" / f"{module}.so"
    with locked(binary.with_suffix(".lock")):
        if not binary.exists():
            directives = ",".join(
                f"{name}={value}" for name, value in (flags["DIRECTIVES"] | _SIGNATURES).items()
            )
            wide = flags["X86_64_V3"] if _core.ISA == "x86-64-v3" else []
            _build(source, module, binary, directives, [*options, *wide])
    return Compiled(module, binary, fingerprint)


def _build(source: Path, module: str, binary: Path, directives: str, options: list[str]) -> None:
    core = data_path("cython_ext")
    binary.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=binary.parent) as folder:
        generated, draft = Path(folder, "plugin.c"), Path(folder, binary.name)
        cython = [sys.executable, "-m", "cython", "--module-name", module, "-X", directives]
        cython += [f"-I{root}" for root in (_PACKAGE.parent, core.parent)]
        _call([*cython, "-o", str(generated), f"./{source.name}"], source)
        linker, *linking = shlex.split(sysconfig.get_config_var("LDSHARED"))
        compiler = [*shlex.split(os.environ.get("CC", linker)), *linking, "-fPIC"]
        compiler += [*shlex.split(sysconfig.get_config_var("CFLAGS")), *options, "-g0", "-w"]
        headers = (sysconfig.get_path("include"), core / "base", source.parent, np.get_include())
        _call(
            [*compiler, *(f"-I{path}" for path in headers), str(generated), "-o", str(draft)],
            source,
        )
        draft.replace(binary)


def _call(command: list[str], source: Path) -> None:
    try:
        done = subprocess.run(
            command, cwd=source.parent, capture_output=True, text=True, errors="replace"
        )
    except FileNotFoundError:
        raise InputError(
            f"{source} needs the C compiler {command[0]}; install it, or set CC"
        ) from None
    if done.returncode:
        lines = (done.stderr or done.stdout).strip().splitlines()[:_SHOWN_LINES]
        raise InputError("\n".join([f"{source} does not compile:", *lines]))
