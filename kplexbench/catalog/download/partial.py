"""A download that is not complete, and the proof that a server's file is still the same one."""

import json
import re
from pathlib import Path
from typing import IO

from requests import Response

from kplexbench.files import share, write_atomically


class Partial:
    """The bytes so far are in `path`. A note beside them says of which file they are the start."""

    def __init__(self, target: Path, self_checking: bool) -> None:
        """A file that is `self_checking` has a hash or a checksum, which a change would break."""
        self.path = target.with_name(f"{target.name}.part")
        self._note = target.with_name(f"{target.name}.resume")
        self._self_checking = self_checking
        self.total: int | None = None
        self._version = ""
        try:
            note = json.loads(self._note.read_bytes())
            self.total, self._version = int(note["total"]), str(note["version"])
        except (OSError, ValueError, TypeError, KeyError):
            self.discard()

    @property
    def size(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0

    @property
    def resumable_size(self) -> int:
        provable = self._version or self._self_checking
        return self.size if provable and self.size < (self.total or 0) else 0

    def request_headers(self) -> dict[str, str]:
        headers = {"Accept-Encoding": "identity"}  # ranges count the bytes as they are sent
        if start := self.resumable_size:
            headers["Range"] = f"bytes={start}-"
            if self._version:
                headers["If-Range"] = self._version
        return headers

    def is_continued_by(self, response: Response) -> bool:
        """Some servers ignore If-Range, so the reply must name the same version itself."""
        span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
        return (
            span is not None
            and (int(span[1]), int(span[2])) == (self.resumable_size, self.total)
            and _version_of(response) in ("", self._version)
            and not _is_encoded(response)
        )

    def begin(self, response: Response) -> None:
        self.discard()
        length = response.headers.get("Content-Length", "")
        self.total = int(length) if length.isdecimal() and not _is_encoded(response) else None
        self._version = _version_of(response)
        note = {"total": self.total, "version": self._version}
        write_atomically(self._note, json.dumps(note).encode())

    def open(self) -> IO[bytes]:
        file = self.path.open("ab")
        share(self.path)
        return file

    def discard(self) -> None:
        self.total, self._version = None, ""
        self.path.unlink(missing_ok=True)
        self._note.unlink(missing_ok=True)


def _version_of(response: Response) -> str:
    """A weak ETag does not promise the same bytes."""
    tag = response.headers.get("ETag", "")
    return tag if tag and not tag.startswith("W/") else response.headers.get("Last-Modified", "")


def _is_encoded(response: Response) -> bool:
    return response.headers.get("Content-Encoding", "identity") != "identity"
