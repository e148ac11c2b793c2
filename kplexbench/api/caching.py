"""Showing and clearing the cache."""

import shutil
from pathlib import Path
from typing import Any

from kplexbench import values
from kplexbench.advice import option
from kplexbench.errors import InputError
from kplexbench.files import unless_gone
from kplexbench.graphs.cache import remove_orphans
from kplexbench.resources import cache_dir

_MADE_HERE = ("parsed", "converted", "plugins")
_DOWNLOADED = ("catalog", "downloads")


def cache(*, clear: bool = False, downloads: bool = False) -> dict[str, dict[str, Any]]:
    """Each part of the cache with its `path`, `files` and `bytes`, and the bytes just `freed`.

    Parsed copies of files that no longer exist are always removed.

    Args:
        clear: Remove the parsed and converted graphs and the compiled plug-ins.
        downloads: With `clear`, remove the downloaded graphs too.
    """
    clear = values.required("clear", values.switch, clear)
    downloads = values.required("downloads", values.switch, downloads)
    if downloads and not clear:
        raise InputError(f"{option('downloads', True)} needs {option('clear', True)}")
    folders = {name: cache_dir() / name for name in _MADE_HERE + _DOWNLOADED}
    before = {name: sum(_file_sizes(folder)) for name, folder in folders.items()}
    remove_orphans()
    parts = {}
    for name, folder in folders.items():
        if downloads or (clear and name in _MADE_HERE):
            _empty(folder)
        sizes = _file_sizes(folder)
        freed = max(before[name] - sum(sizes), 0)
        parts[name] = {
            "path": str(folder),
            "files": len(sizes),
            "bytes": sum(sizes),
            "freed": freed,
        }
    return parts


def _file_sizes(folder: Path) -> list[int]:
    sizes = []
    for path in folder.rglob("*"):
        with unless_gone():
            if not path.is_dir() and path.suffix != ".lock":
                sizes.append(path.lstat().st_size)
    return sizes


def _empty(folder: Path) -> None:
    """The folder stays, as it may be a link or have a group's rights. No link in it is followed."""
    for path in list(folder.glob("*")):
        with unless_gone():
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()
