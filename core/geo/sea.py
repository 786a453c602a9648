"""Which straight lines cross the sea, so that no road can be much like them."""

import numpy as np
from numpy.typing import NDArray

from .distances import paired_km
from .outlines import shores
from .polygons import Box

CELLS = 1200  # along the longer side of the points' box
FINEST_DEGREES = 0.003  # the shores are no finer
SAMPLES_AT_ONCE = 1_000_000
STRAIT_KM = 1.5  # narrower water between two islands may be a river, or bridged
BAY_KM, BAY_SHARE = 5, 0.5  # a road round a bay is much longer only if the line is mostly water


def crosses_sea(starts: NDArray[np.float64], ends: NDArray[np.float64]) -> NDArray[np.bool_]:
    """For each line, whether it goes from one island to another, or mostly over a bay."""
    if not len(starts):
        return np.zeros(0, bool)
    both = np.vstack([starts, ends])
    low, high = both.min(axis=0) - 0.05, both.max(axis=0) + 0.05
    cell = max(FINEST_DEGREES, float((high - low).max()) / CELLS)
    islands = _islands((low[0], low[1], high[0], high[1]), cell)
    last = int(np.abs(ends - starts).max() / cell) + 1
    steps = np.arange(last + 1, dtype=np.int16)
    crosses = []
    for rows in np.array_split(np.arange(len(starts)), 1 + len(starts) * last // SAMPLES_AT_ONCE):
        start, along = (starts[rows] - low) / cell, (ends[rows] - starts[rows]) / cell / last
        north, east = ((start[:, [n]] + along[:, [n]] * steps).astype(np.int32) for n in (0, 1))
        island = islands[north, east]
        dry = island > 0
        # Water before the first land or after the last is a place just off a simplified shore.
        last_dry = np.maximum.accumulate(np.where(dry, steps, -1), axis=1)
        waded = np.where(dry[:, 1:] & (last_dry[:, :-1] >= 0), steps[:-1] - last_dry[:, :-1], 0)
        share = waded.max(axis=1) / last
        km = share * paired_km(starts[rows], ends[rows])
        line = np.arange(len(rows))
        apart = island[line, dry.argmax(axis=1)] != island[line, last_dry[:, -1]]
        crosses.append(np.where(apart, km >= STRAIT_KM, (km >= BAY_KM) & (share >= BAY_SHARE)))
    return np.concatenate(crosses)


def _islands(box: Box, cell: float) -> NDArray[np.uint16]:
    """[row from the south, column from the west]: an island's number, or 0 for water."""
    rows, columns = (int((box[n + 2] - box[n]) / cell) + 2 for n in (0, 1))
    # Each shore to a cell's west switches its own island's number on or off.
    switches = np.zeros((rows, columns + 1), np.uint16)
    if rings := shores(box):
        number = np.repeat(np.arange(1, len(rings) + 1, dtype=np.uint16), [len(r) for r in rings])
        start = (np.vstack(rings) - box[:2]) / cell - 0.5
        end = (np.vstack([np.roll(ring, -1, axis=0) for ring in rings]) - box[:2]) / cell - 0.5
        first, last = np.ceil(np.sort([start[:, 0], end[:, 0]], axis=0)).astype(np.intp)
        edge = np.repeat(np.arange(len(start)), last - first)
        row = first[edge] + np.arange(len(edge)) - (np.cumsum(last - first) - (last - first))[edge]
        start, along = start[edge], (end - start)[edge]
        east = start[:, 1] + (row - start[:, 0]) / along[:, 0] * along[:, 1]
        np.bitwise_xor.at(switches, (row, np.ceil(east).astype(np.intp)), number[edge])
    return np.bitwise_xor.accumulate(switches, axis=1)
