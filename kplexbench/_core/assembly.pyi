import numpy as np
from numpy.typing import NDArray

def rank_codes(pairs: bytearray) -> NDArray[np.int64]: ...
def build_rows(
    pairs: bytearray, n: int
) -> tuple[NDArray[np.int64], NDArray[np.int32], int, int]: ...
def format_numbers(
    numbers: NDArray[np.int64], endings: NDArray[np.uint8], prefix: bytes
) -> bytes: ...
