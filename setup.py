"""Builds the Cython core and copies the catalogs and configs into the package.

Each `cython_ext/**/NAME.pyx` becomes `kplexbench._core.NAME`. Modules in PORTABLE folders are
compiled once; the others once per instruction set, from the same generated C.

Environment variables for developers:
    KPLEXBENCH_SANITIZE=1     bounds checks, assertions, address and undefined-behaviour sanitizers
    KPLEXBENCH_ISA=NAME       build one instruction set only
    KPLEXBENCH_MODULES=a,b    build only these modules, besides the portable ones
    CYTHON_CACHE_DIR=DIR      share generated C between checkouts
"""

import hashlib
import os
import platform
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

CORE = Path("cython_ext")
PORTABLE = ("base", "text", "graph")
GENERATED = Path("build/cython")
PACKAGED_DATA = ["configs", "instances", "results/tree-sizes.csv"]
SANITIZE = os.environ.get("KPLEXBENCH_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
# Contraction into fused multiply-adds would let floating-point results differ between variants.
FLAGS = ["-ffp-contract=off", *(["-O1", "-g1", *SANITIZERS] if SANITIZE else ["-O3", "-g0"])]
X86_64_V3 = ["avx2", "bmi", "bmi2", "fma", "popcnt"]  # as tested in base/intrinsics.h


def instruction_sets() -> dict[str, list[str]]:
    variants: dict[str, list[str]] = {"baseline": []}
    if platform.machine().lower() in ("x86_64", "amd64"):
        variants["x86-64-v3"] = [f"-m{feature}" for feature in X86_64_V3]
    only = os.environ.get("KPLEXBENCH_ISA")
    return {only: variants[only]} if only in variants else variants


def translated_modules() -> list[tuple[Path, Extension]]:
    only = os.environ.get("KPLEXBENCH_MODULES")
    sources = [
        path
        for path in sorted(CORE.rglob("*.pyx"))
        if only is None or path.parent.name in PORTABLE or path.stem in only.split(",")
    ]
    modules = cythonize(
        [Extension(f"kplexbench._core.{path.stem}", [str(path)]) for path in sources],
        build_dir=str(GENERATED / ("checked" if SANITIZE else "release")),
        include_path=["."],
        cache=os.environ.get("CYTHON_CACHE_DIR", False),
        nthreads=os.cpu_count() if platform.system() == "Linux" else 0,
        quiet=True,
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
        },
    )
    by_name = {module.name.rpartition(".")[2]: module for module in modules}
    return [(path, by_name[path.stem]) for path in sources]


def compiled(name: str, source: Path, flags: list[str]) -> Extension:
    return Extension(
        name,
        [str(source)],
        include_dirs=[str(CORE / "base")],
        depends=[str(header) for header in CORE.glob("*/*.h")],
        define_macros=[] if SANITIZE else [("CYTHON_WITHOUT_ASSERTIONS", "1")],
        extra_compile_args=FLAGS + flags,
        extra_link_args=SANITIZERS,
    )


def extensions() -> list[Extension]:
    built = []
    for path, module in translated_modules():
        source = Path(module.sources[0])
        if path.parent.name in PORTABLE:
            built.append(compiled(module.name, source, []))
            continue
        for isa, flags in instruction_sets().items():
            folder = isa.replace("-", "_")
            # Object files are named after their sources, so each variant needs its own copy.
            copy = Path(shutil.copy2(source, source.with_suffix(f".{folder}.c")))
            built.append(compiled(f"kplexbench._core.{folder}.{path.stem}", copy, flags))
    # Largest first, so that a parallel build does not end on one long job.
    return sorted(built, key=lambda module: -Path(module.sources[0]).stat().st_size)


def core_fingerprint() -> str:
    digest = hashlib.sha256(" ".join(FLAGS).encode())
    for path in sorted(CORE.rglob("*")):
        if path.suffix in (".pyx", ".pxd", ".pxi", ".h"):
            digest.update(path.as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:12]


class BuildCore(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def run(self) -> None:
        # An in-place build copies into the variants' folders but does not create them.
        for module in self.extensions:
            Path(self.get_ext_fullpath(module.name)).parent.mkdir(parents=True, exist_ok=True)
        super().run()
        core = Path(self.get_ext_fullpath("kplexbench._core.job")).parent
        (core / "fingerprint.txt").write_text(core_fingerprint())


class BuildPackage(build_py):
    def run(self) -> None:
        super().run()
        for source in filter(Path.exists, map(Path, PACKAGED_DATA)):
            target = Path(self.build_lib, "kplexbench", "_data", source)
            target.parent.mkdir(parents=True, exist_ok=True)
            if source.is_dir():
                shutil.copytree(source, target, dirs_exist_ok=True)
            else:
                shutil.copy(source, target)


setup(ext_modules=extensions(), cmdclass={"build_ext": BuildCore, "build_py": BuildPackage})
