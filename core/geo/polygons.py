"""Clipping and simplifying rings. A ring is [vertex, 2] and does not repeat its first vertex."""

import numpy as np
from numpy.typing import NDArray

Ring = NDArray[np.float64]
Box = tuple[float, float, float, float]  # south, west, north, east


def clip(ring: Ring, box: Box) -> Ring:
    """The part of a ring inside a box (Sutherland and Hodgman, 1974)."""
    for axis, limit, side in zip((0, 1, 0, 1), box, (1, 1, -1, -1), strict=True):
        inside = side * (ring[:, axis] - limit) >= 0
        if inside.all():
            continue
        crosses = inside != np.roll(inside, -1)
        start, end = ring[crosses], np.roll(ring, -1, axis=0)[crosses]
        share = (limit - start[:, axis]) / (end[:, axis] - start[:, axis])
        both = np.stack([ring, ring], axis=1)
        both[crosses, 1] = start + share[:, None] * (end - start)
        ring = both[np.stack([inside, crosses], axis=1)]
    return ring


def tolerances(ring: Ring, finest: float) -> NDArray[np.float64]:
    """For each vertex, the largest tolerance at which Douglas and Peucker (1973) keep it.

    Any simplification is then one comparison. A vertex finer than `finest` gets 0.
    """
    closed = np.vstack([ring, ring[:1]])
    kept = np.zeros(len(ring))
    kept[0] = np.ptp(ring, axis=0).max()
    stretches = [(0, len(ring), kept[0])]
    while stretches:
        first, last, ceiling = stretches.pop()
        if last - first < 2:
            continue
        chord, offsets = closed[last] - closed[first], closed[first + 1 : last] - closed[first]
        along = np.clip(offsets @ chord / max(chord @ chord, 1e-18), 0, 1)
        gaps = np.hypot(*(offsets - along[:, None] * chord).T)
        if (gap := min(gaps.max(), ceiling)) >= finest:
            middle = first + 1 + int(gaps.argmax())
            kept[middle] = gap
            stretches += [(first, middle, gap), (middle, last, gap)]
    return kept
