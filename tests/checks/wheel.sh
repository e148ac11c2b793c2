#!/usr/bin/env bash
# wheel.sh PYTHON ISA CLEAN_PYTHON
# Builds the wheel from the sdist, installs it in a clean environment of CLEAN_PYTHON, and does a
# user's first job with it outside the checkout.
set -euo pipefail
python=$1 isa=$2 clean_python=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$python" -m build --sdist --no-isolation --outdir "$work" . >"$work/sdist.log"
"$clean_python" -m venv "$work/env"
cp examples/relaxpub.pyx "$work"
cd "$work"
export PATH=$work/env/bin:$PATH KPLEXBENCH_CACHE=$work/cache PIP_DISABLE_PIP_VERSION_CHECK=1
KPLEXBENCH_ISA=$isa pip wheel --quiet --no-deps --no-cache-dir kplexbench-*.tar.gz
pip install --quiet kplexbench-*.whl

set -x
python --version
kplexbench --version
kplexbench run --solver relaxpub-kplex --k 2,3,6
kplexbench plot results/
kplexbench table results/
kplexbench report results/
kplexbench run relaxpub --dry-run --out planned >/dev/null
kplexbench instances
kplexbench check relaxpub.pyx --cases 50
kplexbench regress --solver bitplex,bitdefect
python -c "import kplexbench; assert kplexbench.solve('hamming6-4', k=2).size == 6"
