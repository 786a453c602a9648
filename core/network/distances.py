"""Great-circle distances between places."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .places import Place

EARTH_RADIUS_KM = 6371.0088


def _radians(places: Sequence[Place]) -> NDArray[np.float64]:
    points = [place.point or (np.nan, np.nan) for place in places]
    return np.array(points, dtype=np.float64).reshape(-1, 2) * (np.pi / 180)


def great_circle_km(origins: Sequence[Place], ends: Sequence[Place]) -> NDArray[np.float64]:
    """A matrix with a row for each origin; NaN where either end has no coordinates."""
    start, end = _radians(origins)[:, None, :], _radians(ends)[None, :, :]
    half = np.sin((end - start) / 2) ** 2
    chord = half[..., 0] + np.cos(start[..., 0]) * np.cos(end[..., 0]) * half[..., 1]
    km: NDArray[np.float64] = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1.0)))
    return km
