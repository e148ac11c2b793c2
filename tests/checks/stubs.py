"""Holds each stub in kplexbench/_core against its compiled module."""

import sys
import tempfile
from pathlib import Path

from mypy import stubtest

CORE = Path("kplexbench/_core")
BOUNDS = Path("cython_ext/published/hosts/bounds")


def main():
    sources = {path.stem for path in Path("cython_ext").rglob("*.pyx")}
    # An added bound's module is only ever loaded by name, so it needs no stub.
    sources -= {path.stem for path in BOUNDS.glob("*.pyx")} - {"bounds"}
    if unmatched := sources ^ {path.stem for path in CORE.glob("*.pyi")}:
        sys.exit(f"a module and its stub go together: {', '.join(sorted(unmatched))}")
    with tempfile.NamedTemporaryFile("w") as allowed:
        print(r"kplexbench\._core\.\w+\.__test__", file=allowed, flush=True)  # Cython adds it
        modules = [f"kplexbench._core.{name}" for name in sorted(sources)]
        options = ["--mypy-config-file", "pyproject.toml", "--allowlist", allowed.name]
        sys.exit(stubtest.test_stubs(stubtest.parse_options([*options, *modules])))


if __name__ == "__main__":
    main()
