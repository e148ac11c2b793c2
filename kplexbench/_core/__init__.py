"""The compiled core. Importing it chooses the instruction set that its solver modules load from."""

import mmap
import os
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from kplexbench._core.cpu import supports_x86_64_v3
from kplexbench.errors import InputError

_HERE = Path(__file__).parent
_STAMP = b"kplexbench fingerprint "  # setup.py compiles it into each module, before the 12 digits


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


def _read_fingerprints(*folders: Path) -> dict[str, str]:
    """From the binaries themselves, so a partial build cannot misdescribe one; none is loaded."""
    found = {}
    for folder in folders:
        for path in folder.glob(f"*{EXTENSION_SUFFIXES[0]}"):
            if digits := _stamp_of(path):
                found[path.name.partition(".")[0]] = digits
    return dict(sorted(found.items()))


def _stamp_of(binary: Path) -> str | None:
    try:
        with binary.open("rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as content:
            start = content.rfind(_STAMP) + len(_STAMP)
            return content[start : start + 12].decode() if start >= len(_STAMP) else None
    except (FileNotFoundError, ValueError):  # a build is replacing it
        return None


ISA = _choose_isa()
FINGERPRINTS: dict[str, str] = _read_fingerprints(_folder(ISA), _HERE)
__path__.append(str(_folder(ISA)))
