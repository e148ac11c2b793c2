"""A program's output in bounded memory."""

_KEPT_BYTES = 2 << 20


class CappedOutput:
    """Keeps the start and the end of a stream, which is where programs put their answers."""

    def __init__(self) -> None:
        self._head, self._tail = bytearray(), bytearray()
        self._dropped = 0

    def add(self, chunk: bytes) -> None:
        (self._head if len(self._head) < _KEPT_BYTES else self._tail).extend(chunk)
        if (surplus := len(self._tail) - _KEPT_BYTES) > 0:
            del self._tail[:surplus]
            self._dropped += surplus

    def text(self) -> str:
        kept = self._head + self._tail
        if self._dropped:
            # A line that the gap cuts could read as a smaller number, so it goes as well.
            head = self._head[: self._head.rfind(b"\n") + 1]
            tail = self._tail[self._tail.find(b"\n") + 1 :]
            kept = head + b"[... output left out ...]\n" + tail
        return kept.decode(errors="replace").replace("\r\n", "\n")
