"""A file's bytes, with its compression and archive layers recognised by content and removed."""

import fnmatch
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import IO, Any

from kplexbench.advice import option
from kplexbench.errors import InputError, unknown_name
from kplexbench.files import STANDARD_STREAM
from kplexbench.graphs.io.file_names import ADJACENCY_FILE, DEGREE_FILE, hinted_format
from kplexbench.graphs.io.options import FORMATS, Quantity, ReadOptions
from kplexbench.wording import listed, printable

BLOCK_BYTES = 1 << 20
COMPRESSORS = {"gz": "gzip", "bz2": "bz2", "xz": "lzma"}

_HEAD_BYTES = 4096
_MOST_LAYERS = 6
_SIGNATURES = {
    "gz": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar(\0|  \0)",
}
_ACCESSORY = re.compile(
    r"(?i)(^|/)(__MACOSX/.*|(\.|readme|licen[cs]e|meta\.|ent\.)[^/]*|[^/]*\.(html?|md|pdf))$"
)

Opener = Callable[[], IO[bytes]]


class Source:
    """One stream of bytes, whose first few can be looked at before reading."""

    def __init__(
        self,
        file: IO[bytes],
        name: str,
        path: str,
        options: ReadOptions,
        neighbour: Callable[[str], "Source"],
        packaging: tuple[str, ...] = (),
    ) -> None:
        self.name = name  # for messages
        self.path = path  # of the innermost file, for hints
        self.options = options
        self.neighbour = neighbour  # opens another file of the same directory or archive
        self.packaging = packaging
        self.ends_mid_line = False  # known once a text is read to its end
        self._file = file
        self._taken = 0
        self.head = self._unread = self._read_file(_HEAD_BYTES)

    def read(self, size: int) -> bytes:
        """Fewer bytes than asked for only at the end."""
        data, self._unread = self._unread[:size], self._unread[size:]
        return data + self._read_file(size - len(data)) if len(data) < size else data

    def seekable(self) -> bool:
        return self._file.seekable()

    def seek(self, start: int) -> None:
        self._file.seek(start)
        self._unread, self._taken = b"", start

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def check_size(self, quantity: Quantity, count: int, line: int | None = None) -> None:
        if cause := self.options.excess(quantity, count):
            raise self.error(cause, line)

    def random_access(self, stack: ExitStack) -> IO[bytes]:
        """The whole content as a file that can seek, which archives need."""
        if self.seekable():
            self.seek(0)
            return self._file
        import tempfile

        copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        while block := self.read(BLOCK_BYTES):
            copy.write(block)
        copy.seek(0)
        return copy

    @contextmanager
    def unpacking(self, layer: str) -> Iterator[None]:
        """Word the failures of the libraries, which raise a dozen types for a damaged file."""
        try:
            yield
        except (InputError, MemoryError):
            raise
        except EOFError:
            raise self.error(f"the {layer} data ends early, so the file is truncated") from None
        except Exception as error:
            raise self.error(f"the {layer} data cannot be read: {error}") from None

    def _read_file(self, size: int) -> bytes:
        with self.unpacking(self.packaging[-1] if self.packaging else "file's"):
            data = self._file.read(size)
        self._taken += len(data)
        self.check_size("bytes", self._taken)
        return data


@contextmanager
def open_source(path: str | Path, options: ReadOptions) -> Iterator[Source]:
    with ExitStack() as stack:
        source = _open_file(main_file(path), options, stack)
        if options.member and not {"zip", "tar"} & set(source.packaging):
            raise source.error(f"{option('member')} is given, but this is not a zip or tar archive")
        yield source


def main_file(path: str | Path) -> Path:
    """The file to open: a pair of binary files may be named by either, or by its directory."""
    path = Path(path)
    if path.is_dir() and (path / DEGREE_FILE).exists():
        return path / DEGREE_FILE
    if path.name.startswith(ADJACENCY_FILE):
        return path.with_name(path.name.replace(ADJACENCY_FILE, DEGREE_FILE))
    return path


def _open_file(path: Path, options: ReadOptions, stack: ExitStack) -> Source:
    def neighbour(name: str) -> Source:
        return _open_file(path.with_name(name), options, stack)

    if str(path) == STANDARD_STREAM:
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return _unpack(
            Source(sys.stdin.buffer, "standard input", "stdin", options, neighbour), stack
        )
    try:
        file = stack.enter_context(path.open("rb"))
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or 'cannot be opened').lower()}") from None
    return _unpack(Source(file, str(path), str(path.absolute()), options, neighbour), stack)


def _unpack(source: Source, stack: ExitStack) -> Source:
    layer = next((name for name, sign in _SIGNATURES.items() if re.match(sign, source.head)), None)
    if layer is None:
        return source
    if len(source.packaging) == _MOST_LAYERS:
        raise source.error(f"it is packed more than {_MOST_LAYERS} times over")
    packaging = (*source.packaging, layer)
    if layer in COMPRESSORS:
        file = stack.enter_context(import_module(COMPRESSORS[layer]).open(source, "rb"))
        file.seekable = source.seekable  # gzip claims that it can rewind even a pipe
        inner = Source(file, source.name, source.path, source.options, source.neighbour, packaging)
        return _unpack(inner, stack)

    with source.unpacking(layer):
        members = (_zip_members if layer == "zip" else _tar_members)(source, stack)

    def open_member(name: str) -> Source:
        def neighbour(other: str) -> Source:
            return open_member(str(PurePosixPath(name).with_name(other)))

        if name not in members:
            raise source.error(f"the archive has no member {name!r}")
        size, opener = members[name]
        source.check_size("bytes", size)
        with source.unpacking(layer):
            file = stack.enter_context(opener())
        shown = f"{source.name} ({printable(name)})"
        return _unpack(Source(file, shown, name, source.options, neighbour, packaging), stack)

    return open_member(_choose_member(source, list(members)))


def _zip_members(source: Source, stack: ExitStack) -> dict[str, tuple[int, Opener]]:
    import zipfile

    archive = stack.enter_context(zipfile.ZipFile(source.random_access(stack)))
    if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
        raise source.error(
            "this is a spreadsheet or document. Save the workbook's edge list as CSV."
        )
    return {
        str(PurePosixPath(entry.filename)): (entry.file_size, partial(archive.open, entry))
        for entry in archive.infolist()
        if not entry.is_dir()
    }


def _tar_members(source: Source, stack: ExitStack) -> dict[str, tuple[int, Opener]]:
    import tarfile

    archive: Any = stack.enter_context(tarfile.TarFile(fileobj=source.random_access(stack)))
    members: dict[str, tuple[int, Opener]] = {}
    for entry in archive:
        source.check_size("bytes", entry.offset_data + entry.size)
        if entry.isfile():
            name = str(PurePosixPath(entry.name))
            members[name] = (entry.size, partial(archive.extractfile, entry))
    # A compressor checks its checksum only at the very end.
    while archive.fileobj.read(BLOCK_BYTES):
        source.check_size("bytes", archive.fileobj.tell())
    return members


def _choose_member(source: Source, names: list[str]) -> str:
    wanted = source.options.member
    if wanted and not {"zip", "tar"} & set(source.packaging):
        wanted = str(PurePosixPath(wanted))
        choices = [name for name in names if name == wanted] or [
            name
            for name in names
            if f"/{name}".endswith(f"/{wanted}") or fnmatch.fnmatchcase(name, wanted)
        ]
        if not choices:
            raise source.error(str(unknown_name("member", wanted, names, _listing(names))))
    else:
        choices = [n for n in names if not _ACCESSORY.search(n) and ADJACENCY_FILE not in n]
        # Exports such as GraphML often lie beside a plainer copy of the same graph.
        plain = [name for name in choices if hinted_format(name) in FORMATS]
        choices = plain or [name for name in choices if hinted_format(name)] or choices
    if not choices:
        raise source.error(f"the archive holds no graph. {_listing(names)}")
    if len(choices) > 1:
        raise source.error(
            f"which member is meant? Choose with {option('member')}. {_listing(choices)}"
        )
    return choices[0]


def _listing(names: list[str]) -> str:
    return f"It has {printable(listed(names, 9)) or 'no files'}."
