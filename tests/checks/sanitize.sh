#!/usr/bin/env bash
# sanitize.sh PYTHON ISA [PYTEST OPTION...]
# Runs the tests marked `core` on a copy of the tree that is built with bounds checks, invariants
# and the address and undefined-behaviour sanitizers. Needs GCC on Linux.
set -euo pipefail
python=$1
export KPLEXBENCH_ISA=$2 KPLEXBENCH_SANITIZE=1
shift 2
KPLEXBENCH_REFERENCE=$("$python" -c "from tests.support.reference import REFERENCE; print(REFERENCE.resolve())")
export KPLEXBENCH_REFERENCE

# The copy keeps its own build folder and the sources' times, so a second run compiles little.
copy=$PWD/build/sanitize
mkdir -p "$copy"
find "$copy" -mindepth 1 -maxdepth 1 ! -name build -exec rm -rf {} +
tar --create --exclude='*.so' --exclude=__pycache__ setup.py pyproject.toml README.md LICENSE \
    configs cython_ext docs examples instances kplexbench results/tree-sizes.csv tests |
    tar --extract --directory "$copy"
cd "$copy"
"$python" setup.py --quiet build_ext --inplace

# Python itself is not instrumented: the runtime must be loaded first, and its leaks are not ours.
PYTHONPATH=$copy \
    LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so.6)" \
    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:handle_abort=1:quarantine_size_mb=32:malloc_context_size=4 \
    UBSAN_OPTIONS=print_stacktrace=1 \
    "$python" -m pytest -m core --numprocesses auto --capture=sys "$@"
