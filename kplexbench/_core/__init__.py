"""The compiled core. Importing it chooses the instruction set that its solver modules load from."""

import os
from pathlib import Path

from kplexbench._core.cpu import supports_x86_64_v3
from kplexbench.errors import InputError

_HERE = Path(__file__).parent


def _folder(isa: str) -> Path:
    return _HERE / isa.replace("-", "_")


def _choose_isa() -> str:
    usable = ["baseline"]
    if supports_x86_64_v3() and _folder("x86-64-v3").is_dir():
        usable.append("x86-64-v3")
    wanted = os.environ.get("KPLEXBENCH_ISA") or usable[-1]
    if wanted not in usable:
        raise InputError(f"KPLEXBENCH_ISA is {wanted!r}; this machine runs {' or '.join(usable)}")
    return wanted


ISA = _choose_isa()
FINGERPRINT = (_HERE / "fingerprint.txt").read_text()
__path__.append(str(_folder(ISA)))
