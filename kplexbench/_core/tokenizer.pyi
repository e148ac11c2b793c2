from typing import final

def unify_line_ends(block: bytes) -> bytes: ...
def split_fields(line: bytes, separator: int) -> list[bytes] | None: ...

@final
class LabelTable:
    @property
    def texts(self) -> bytearray: ...
    @property
    def lines(self) -> bytearray: ...
    @property
    def has_words(self) -> bool: ...
    def add_star(self, centre: bytes, others: list[bytes], line: int, pairs: bytearray) -> None: ...

@final
class PairScanner:
    comments: bytes
    shows_comments: bool
    takes_hashtags: bool
    def __new__(
        cls,
        comments: bytes,
        separator: int = ...,
        columns: tuple[int, int] = ...,
        width: int = ...,
        keyword: int = ...,
        lowest: int = ...,
        highest: int = ...,
        table: LabelTable | None = ...,
        weight: int = ...,
    ) -> PairScanner: ...
    @property
    def zeros(self) -> int: ...
    @property
    def saw_more_columns(self) -> bool: ...
    def scan(self, block: bytes, position: int, line: int, pairs: bytearray) -> tuple[int, int]: ...

@final
class ListScanner:
    def __new__(
        cls, comments: bytes, highest: int, skip: int, stride: int, led: bool
    ) -> ListScanner: ...
    @property
    def rows(self) -> int: ...
    def scan(self, block: bytes, position: int, line: int, pairs: bytearray) -> tuple[int, int]: ...
