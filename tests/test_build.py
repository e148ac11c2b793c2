"""The build: fingerprints, the layout of the core, and the checks that a sanitized build adds."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cython_ext.fingerprint import fingerprint
from kplexbench import _core

ROOT = Path(__file__).parents[1]
CORE = ROOT / "cython_ext"
SOURCES = sorted([*CORE.rglob("*.pyx"), *CORE.rglob("*.pxd")])
SANITIZED = os.environ.get("KPLEXBENCH_SANITIZE") == "1"

TREE = {
    "pkg/module.pyx": '''"""About the module."""
from pkg.first cimport (
    one,  # a remark
)
from pkg cimport by_name
from .relative cimport two
cimport pkg.dotted as dotted
include "pasted.pxi"

def solve():
    """About the function."""
    if one():
        print("# no comment", 1ULL)
    return 2
''',
    "pkg/module.pxd": "cdef int own()\n",
    "pkg/first.pxd": "from pkg.second cimport three\n",
    "pkg/second.pxd": '''from pkg.first cimport one
cdef extern from "outer.h":
    """#define VERBATIM 1"""
    int three() except? -1
''',
    "pkg/by_name.pxd": "cdef int by_name\n",
    "pkg/relative.pxd": "cdef int two\n",
    "pkg/dotted.pxd": "cdef int dotted\n",
    "pkg/pasted.pxi": "cdef int pasted\n",
    "pkg/unused.pxd": "cdef int unused\n",
    "headers/outer.h": '/* About it. */\n#include "inner.h"\n#define F(x) "/* text */"\n',
    "headers/inner.h": "int inner = 1;\n",
}


def digest(folder, file="pkg/module.pyx", old="", new="", options=("-O3",)):
    assert old in TREE[file]
    for name, text in (TREE | {file: TREE[file].replace(old, new, 1)}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return fingerprint(folder / "pkg/module.pyx", folder, folder / "headers", options)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("pkg/module.pyx", "About the module.", "It's\n\nabout # more."),
        ("pkg/module.pyx", '    """About the function."""\n', ""),
        ("pkg/module.pyx", "  # a remark", ""),
        ("pkg/module.pyx", "    return 2", '\n  # from pkg.unused cimport "\n\n    return 2  '),
        ("pkg/module.pyx", ", 1ULL", ",\n              1ULL"),
        ("pkg/first.pxd", "from", "# A comment.\n\nfrom"),
        ("pkg/unused.pxd", "int", "long"),
        ("headers/outer.h", "About it.", "About\n   it's more."),
        ("headers/inner.h", "= 1;", "= /* one */ 1;  // a comment\n"),
    ],
)
def test_a_fingerprint_ignores_what_is_not_the_modules_code(tmp_path, file, old, new):
    assert digest(tmp_path / "here") == digest(tmp_path / "there", file, old, new)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("pkg/module.pyx", "return 2", "return 3"),
        ("pkg/module.pyx", "    return", "        return"),
        ("pkg/module.pyx", "# no comment", "# no remark"),
        ("pkg/module.pyx", '"""About the module', '# cython: cdivision=False\n"""About the module'),
        ("pkg/module.pxd", "int", "long"),
        ("pkg/second.pxd", "-1", "-2"),
        ("pkg/second.pxd", "VERBATIM 1", "VERBATIM 2"),
        ("pkg/by_name.pxd", "int", "long"),
        ("pkg/relative.pxd", "int", "long"),
        ("pkg/dotted.pxd", "int", "long"),
        ("pkg/pasted.pxi", "int", "long"),
        ("headers/outer.h", "/* text */", "/* other */"),
        ("headers/outer.h", "F(x)", "F (x)"),
        ("headers/inner.h", "1", "2"),
    ],
)
def test_a_fingerprint_follows_all_code_that_the_module_reaches(tmp_path, file, old, new):
    assert digest(tmp_path) != digest(tmp_path, file, old, new)


def test_a_fingerprint_follows_the_compilers_flags(tmp_path):
    assert digest(tmp_path) != digest(tmp_path, options=["-O2"])


def test_each_compiled_module_has_a_fingerprint_of_its_own():
    assert set(_core.FINGERPRINTS) >= {path.stem for path in CORE.rglob("*.pyx")}
    assert all(re.fullmatch("[0-9a-f]{12}", digits) for digits in _core.FINGERPRINTS.values())
    assert len(set(_core.FINGERPRINTS.values())) == len(_core.FINGERPRINTS)


class Checkout:
    """The project's build, around no more modules than a test gives it."""

    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(CORE, folder / "cython_ext", ignore=shutil.ignore_patterns("*.pyx"))
        for name in ("setup.py", "cython_ext/base/cpu.pyx", "kplexbench/_core/__init__.py"):
            self.write(name, (ROOT / name).read_text(encoding="utf-8"))
        self.write("kplexbench/__init__.py", "")
        self.write("kplexbench/errors.py", "InputError = ValueError")
        self.write("setup.cfg", "[options]\npackages = kplexbench")

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def python(self, *arguments, **variables):
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith("KPLEXBENCH_") and name != "PYTHONPATH"
        }
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=self.folder,
            env=inherited | {"KPLEXBENCH_ISA": "baseline"} | variables,
            capture_output=True,
            text=True,
        )

    def build(self, **variables):
        done = self.python("setup.py", "build_ext", "--inplace", **variables)
        assert done.returncode == 0, done.stderr

    def fingerprints(self):
        script = "import json, kplexbench._core as core; print(json.dumps(core.FINGERPRINTS))"
        return json.loads(self.python("-c", script).stdout)


def test_after_a_partial_build_fingerprints_describe_the_binaries_that_are_there(tmp_path):
    checkout = Checkout(tmp_path)
    shared = "cdef inline int value():\n    return {}\n"
    user = "from cython_ext.published.shared cimport value\nVALUE = value()\n"
    checkout.write("cython_ext/published/shared.pxd", shared.format(1))
    checkout.write("cython_ext/published/stale.pyx", user)
    checkout.write("cython_ext/published/hosts/bounds/added.pyx", user)
    checkout.build()
    before = checkout.fingerprints()

    # With an old time, as from an archive: only the fingerprint can tell that it changed.
    checkout.write("cython_ext/published/shared.pxd", shared.format(2))
    os.utime(tmp_path / "cython_ext/published/shared.pxd", (0, 0))
    checkout.build(KPLEXBENCH_MODULES="added")
    after = checkout.fingerprints()
    assert {name: after[name] != before[name] for name in after} == {
        "added": True,
        "cpu": False,
        "stale": False,
    }
    script = "from kplexbench._core import added, stale; print(added.VALUE, stale.VALUE)"
    assert checkout.python("-c", script).stdout.split() == ["2", "1"]


def test_two_sources_of_one_name_are_refused(tmp_path):
    checkout = Checkout(tmp_path)
    checkout.write("cython_ext/published/cpu.pyx", "")
    assert "would be the same module" in checkout.python("setup.py", "build_ext").stderr


@pytest.mark.core
def test_a_broken_invariant_ends_a_sanitized_run_and_no_other():
    """Without a threshold of 2k − 2, kPlexT may not confine its search to two hops."""
    script = (
        "from kplexbench._core import exact_kplex, job; import numpy, types;"
        "ends = numpy.sort((numpy.arange(30)[:, None] + [-1, 1]) % 30).astype('int32').ravel();"
        "ring = types.SimpleNamespace(offsets=numpy.arange(0, 61, 2), neighbours=ends);"
        "exact_kplex.kplext(job.Job(ring, 6))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    reported = re.search(r"two_hop.pxd:\d+: invariant broken: two hops hold", done.stderr)
    assert (done.returncode != 0, bool(reported)) == (SANITIZED, SANITIZED), done.stderr


@pytest.mark.core
@pytest.mark.skipif(not SANITIZED, reason="needs the address sanitizer")
def test_the_sanitizer_sees_an_overrun_into_the_arenas_slack(tmp_path):
    checkout = Checkout(tmp_path)
    probe = """
from cython_ext.base.arena cimport Arena, new_ints

def read(int i):
    cdef Arena arena = Arena(NULL, 0, 1000)
    return new_ints(&arena, 3)[i]
"""
    checkout.write("cython_ext/base/probe.pyx", probe)
    checkout.build(KPLEXBENCH_SANITIZE="1")
    inside, beyond = (
        checkout.python("-c", f"from kplexbench._core.probe import read; read({i})") for i in (2, 3)
    )
    assert inside.returncode == 0, inside.stderr
    assert "use-after-poison" in beyond.stderr


def cimports(path):
    """Pairs of a file and a name that `path` takes from it."""
    text = path.read_text(encoding="utf-8")
    return {
        (ROOT.joinpath(*module.split(".")).with_suffix(".pxd"), name)
        for module, names in re.findall(r"^from (cython_ext\S+) cimport (\([^)]*|.*)", text, re.M)
        for name in re.findall(r"\w+", names)
    }


def folder_of(path):
    return path.relative_to(CORE).parts[0]


def test_no_solver_cimports_the_rules_of_another_family():
    """So a published solver cannot move when the project's own are tuned."""
    shared = {"base", "graph"}
    crossings = {
        (folder_of(path), folder_of(used))
        for path in SOURCES
        for used, _ in cimports(path)
        if folder_of(used) not in (*shared, folder_of(path))
    }
    clients = ("bitplex", "bitdefect", "listing", "symmetry")
    assert crossings == {("engine", "symmetry"), *((client, "engine") for client in clients)}


def test_a_function_of_a_pxd_has_an_underscore_exactly_if_no_other_file_cimports_it():
    used = set().union(*map(cimports, [*SOURCES, ROOT / "kplexbench/v1.pxd"]))
    misnamed = [
        f"{path.name}: {name}"
        for path in CORE.rglob("*.pxd")
        for name in re.findall(r"^cdef inline [^(]*?(\w+)\(", path.read_text("utf-8"), re.M)
        if name.startswith("_") == ((path, name) in used)
    ]
    assert misnamed == []
