"""Builds the Cython core and copies the catalogs, configs and headers into the package.

Each `cython_ext/**/NAME.pyx` becomes `kplexbench._core.NAME`. Modules in PORTABLE folders are
compiled once; the others once per instruction set, from the same generated C.

Environment variables for developers:
    KPLEXBENCH_SANITIZE=1     bounds checks, invariants, address and undefined-behaviour sanitizers
    KPLEXBENCH_PROFILE=1      the optimized code, with source lines for profilers and debuggers
    KPLEXBENCH_ISA=NAME       build one instruction set only
    KPLEXBENCH_MODULES=a,b    build only these modules, besides the portable ones
    CYTHON_CACHE_DIR=DIR      share generated C between checkouts
"""

import json
import os
import platform
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

sys.path.insert(0, str(Path(__file__).parent))  # a build front end leaves the project off the path
from cython_ext import flags
from cython_ext.fingerprint import fingerprint

CORE = Path("cython_ext")
HEADERS = CORE / "base"
PORTABLE = ("base", "text", "graph")
GENERATED = Path("build/cython")
PACKAGED_DATA = ["configs", "cython_ext", "instances", "results/tree-sizes.csv"]
NOT_PACKAGED = shutil.ignore_patterns("*.pyx", "*.html", "__pycache__")  # plug-ins need the headers
SANITIZE = os.environ.get("KPLEXBENCH_SANITIZE") == "1"
PROFILE = os.environ.get("KPLEXBENCH_PROFILE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
CHECKED = ["-O1", "-g1", "-DKPLEXBENCH_CHECKED", *SANITIZERS]
OPTIMIZED = [*flags.OPTIMIZED, "-g" if PROFILE else "-g0"]
FLAGS = [*flags.ALWAYS, *(CHECKED if SANITIZE else OPTIMIZED)]
# Debug information then names the lines of the .pyx and .pxd files, not of the generated C.
SOURCE_LINES = {"emit_linenums": True, "c_line_in_traceback": False}
DIRECTIVES = flags.DIRECTIVES | {"boundscheck": SANITIZE}


def instruction_sets() -> dict[str, list[str]]:
    variants: dict[str, list[str]] = {"baseline": []}
    if platform.machine().lower() in ("x86_64", "amd64"):
        variants["x86-64-v3"] = flags.X86_64_V3
    only = os.environ.get("KPLEXBENCH_ISA")
    return {only: variants[only]} if only in variants else variants


def chosen_sources() -> list[Path]:
    by_name: dict[str, Path] = {}
    for path in sorted(CORE.rglob("*.pyx")):
        if by_name.setdefault(path.stem, path) != path:
            raise SystemExit(f"{by_name[path.stem]} and {path} would be the same module")
    only = os.environ.get("KPLEXBENCH_MODULES")
    return [
        path
        for name, path in by_name.items()
        if only is None or path.parent.name in PORTABLE or name in only.split(",")
    ]


def code_flags() -> str:
    """Those that shape the code, for records. Paths stay out, and only the last -O counts."""
    given = [*os.environ.get("CFLAGS", sysconfig.get_config_var("CFLAGS") or "").split(), *FLAGS]
    level = [flag for flag in given if flag.startswith("-O")][-1]
    shaping = [flag for flag in given if flag.startswith(("-f", "-m")) and "/" not in flag]
    return " ".join(dict.fromkeys([level, *shaping]))


def stamp(source: Path) -> Path:
    """A header that puts the module's fingerprint into its binary, where `kplexbench._core` looks.

    It changes only with the fingerprint, and then makes the module be translated and compiled anew.
    """
    # Every variant gets the same fingerprint: their trees agree, and a record names its variant.
    options = [*FLAGS, *flags.X86_64_V3, os.environ.get("CFLAGS", ""), repr(DIRECTIVES)]
    digits = fingerprint(source, Path(), HEADERS, options)
    text = f'const char kplexbench_{source.stem}[] = "kplexbench fingerprint {digits}";\n'
    if source.stem == "cpu":
        text += f"#define KPLEXBENCH_FLAGS {json.dumps(code_flags())}\n"
        text += f"#define KPLEXBENCH_X86_64_V3_FLAGS {json.dumps(' '.join(flags.X86_64_V3))}\n"
    header = GENERATED / "fingerprints" / f"{source.stem}.h"
    if not header.exists() or header.read_text() != text:
        (GENERATED / source).with_suffix(".c").unlink(missing_ok=True)
        header.parent.mkdir(parents=True, exist_ok=True)
        header.write_text(text)
    return header


def translate(sources: list[Path]) -> dict[str, Path]:
    """The generated C, by module."""
    modules = cythonize(
        [Extension(f"kplexbench._core.{path.stem}", [str(path)]) for path in sources],
        build_dir=str(GENERATED),
        include_path=["."],
        cache=os.environ.get("CYTHON_CACHE_DIR", False),
        nthreads=os.cpu_count() if platform.system() == "Linux" else 0,
        quiet=True,
        **(SOURCE_LINES if SANITIZE or PROFILE else {}),
        compiler_directives=dict(DIRECTIVES),
    )
    return {module.name.rpartition(".")[2]: Path(module.sources[0]) for module in modules}


def compiled(name: str, source: Path, header: Path, options: list[str]) -> Extension:
    return Extension(
        f"kplexbench._core.{name}",
        [str(source)],
        include_dirs=[str(HEADERS)],
        depends=[str(header)],
        extra_compile_args=[*FLAGS, *options, "-include", str(header)],
        extra_link_args=SANITIZERS,
    )


def extensions() -> list[Extension]:
    stamps = {path: stamp(path) for path in chosen_sources()}
    generated = translate(list(stamps))
    built = []
    for path, header in stamps.items():
        source = generated[path.stem]
        if path.parent.name in PORTABLE:
            built.append(compiled(path.stem, source, header, []))
            continue
        for isa, options in instruction_sets().items():
            folder = isa.replace("-", "_")
            # Object files are named after their sources, so each variant needs its own copy.
            copy = Path(shutil.copy2(source, source.with_suffix(f".{folder}.c")))
            built.append(compiled(f"{folder}.{path.stem}", copy, header, options))
    # Largest first, so that a parallel build does not end on one long job.
    return sorted(built, key=lambda module: -Path(module.sources[0]).stat().st_size)


class BuildCore(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def run(self) -> None:
        # An in-place build copies into the variants' folders but does not create them.
        for module in self.extensions:
            Path(self.get_ext_fullpath(module.name)).parent.mkdir(parents=True, exist_ok=True)
        super().run()


class BuildPackage(build_py):
    def run(self) -> None:
        super().run()
        for source in filter(Path.exists, map(Path, PACKAGED_DATA)):
            target = Path(self.build_lib, "kplexbench", "_data", source)
            target.parent.mkdir(parents=True, exist_ok=True)
            if source.is_dir():
                shutil.copytree(source, target, ignore=NOT_PACKAGED, dirs_exist_ok=True)
            else:
                shutil.copy(source, target)


# From Python 3.14 on, each process that translates a module imports this file again.
if __name__ == "__main__":
    setup(ext_modules=extensions(), cmdclass={"build_ext": BuildCore, "build_py": BuildPackage})
