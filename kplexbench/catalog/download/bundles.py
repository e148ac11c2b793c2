"""Takes several graphs out of one tar archive, which can be read only from its start."""

import gzip
import lzma
import shutil
import tarfile
import zlib
from collections.abc import Collection
from pathlib import Path, PurePosixPath

from kplexbench.catalog.download.unpacking import DamagedArchiveError
from kplexbench.errors import InputError
from kplexbench.graphs.io.options import DEFAULT_OPTIONS
from kplexbench.graphs.io.source import BLOCK_BYTES
from kplexbench.progress import progress_bar


def extract_members(archive: Path, wanted: Collection[str], folder: Path) -> dict[str, Path] | None:
    """The members with these base names as gzipped files, or None if it is no tar archive.

    The files are numbered, so no name in the archive can place one.
    """
    found: dict[str, Path] = {}
    try:
        if not tarfile.is_tarfile(archive):
            return None
        with tarfile.open(archive) as tar:
            for member in progress_bar(tar, desc=archive.name, unit="file", delay=1):
                name = PurePosixPath(member.name).name
                if member.isfile() and name in wanted and name not in found:
                    if cause := DEFAULT_OPTIONS.excess("bytes", member.size):
                        raise InputError(cause)
                    found[name] = folder / str(len(found))
                    _copy(tar, member, found[name])
            while tar.fileobj.read(BLOCK_BYTES):  # a compressor's checksum comes at the very end
                continue
    except (tarfile.TarError, EOFError, gzip.BadGzipFile, zlib.error, lzma.LZMAError) as error:
        raise DamagedArchiveError(f"the archive is truncated or damaged ({error})") from None
    except OSError as error:
        if error.errno:
            raise  # the disk's fault; bz2 words its own as an OSError without a number
        raise DamagedArchiveError(f"the archive is damaged ({error})") from None
    return found


def _copy(tar: tarfile.TarFile, member: tarfile.TarInfo, target: Path) -> None:
    content = tar.extractfile(member)
    assert content is not None
    with target.open("wb") as file, gzip.GzipFile("", "wb", 1, file, mtime=0) as packed:
        shutil.copyfileobj(content, packed, BLOCK_BYTES)
