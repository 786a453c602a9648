"""Short names for the kinds of array, and one way to share amounts out."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]
Mask = NDArray[np.bool_]


def north_west_corner(rows: Floats, columns: Floats) -> Floats:
    """A table with these sums, filled in order until either runs out. Whole sums fill it whole."""
    ends = rows.cumsum(), columns.cumsum()
    overlap = np.minimum.outer(*ends) - np.maximum.outer(ends[0] - rows, ends[1] - columns)
    table: Floats = overlap.clip(0)
    return table
