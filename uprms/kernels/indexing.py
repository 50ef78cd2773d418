"""Indexing without numba's test for counting from the end."""

import numpy as np

from uprms.kernels import inline


@inline
def at(index: int) -> int:
    """For an index that is known not to be negative."""
    return np.uint64(index)  # type: ignore[return-value]
