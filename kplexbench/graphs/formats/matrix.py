"""Dense matrices, which Pajek and MatrixMarket both allow."""

import numpy as np
from numpy.typing import NDArray

from kplexbench.graphs.io.text import Text, quote, words


def values_of(text: Text, line: bytes) -> NDArray[np.float64]:
    try:
        return np.array([float(field) for field in words(line)])
    except ValueError:
        raise text.error(f"expected the numbers of a matrix, not {quote(line)}") from None
