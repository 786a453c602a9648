"""Great-circle distances."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088

Point = tuple[float, float]  # latitude and longitude, in degrees


def _radians(points: Sequence[Point | None]) -> NDArray[np.float64]:
    filled = [point or (np.nan, np.nan) for point in points]
    return np.array(filled, dtype=np.float64).reshape(-1, 2) * (np.pi / 180)


def great_circle_km(
    origins: Sequence[Point | None], ends: Sequence[Point | None]
) -> NDArray[np.float64]:
    """A matrix with a row for each origin; NaN where either end is unknown."""
    start, end = _radians(origins)[:, None, :], _radians(ends)[None, :, :]
    half = np.sin((end - start) / 2) ** 2
    chord = half[..., 0] + np.cos(start[..., 0]) * np.cos(end[..., 0]) * half[..., 1]
    km: NDArray[np.float64] = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1.0)))
    return km
