"""Great-circle distances."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088

Point = tuple[float, float]  # latitude and longitude, in degrees
Points = Sequence[Point | None] | NDArray[np.float64]


def _radians(points: Points) -> NDArray[np.float64]:
    if isinstance(points, np.ndarray):
        return np.radians(points)
    filled = [point or (np.nan, np.nan) for point in points]
    return np.array(filled, dtype=np.float64).reshape(-1, 2) * (np.pi / 180)


def _haversine(start: NDArray[np.float64], end: NDArray[np.float64]) -> NDArray[np.float64]:
    half = np.sin((end - start) / 2) ** 2
    chord = half[..., 0] + np.cos(start[..., 0]) * np.cos(end[..., 0]) * half[..., 1]
    km: NDArray[np.float64] = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1.0)))
    return km


def great_circle_km(origins: Points, ends: Points) -> NDArray[np.float64]:
    """A matrix with a row for each origin; NaN where either end is unknown."""
    return _haversine(_radians(origins)[:, None, :], _radians(ends)[None, :, :])


def paired_km(origins: Points, ends: Points) -> NDArray[np.float64]:
    """From each origin to its own end."""
    return _haversine(_radians(origins), _radians(ends))


def in_space(points: Points) -> NDArray[np.float64]:
    """[point, 3] in km from the earth's centre, where near things are near as on the ground."""
    latitude, longitude = _radians(points).T
    flat = np.cos(latitude)
    sides = [flat * np.cos(longitude), flat * np.sin(longitude), np.sin(latitude)]
    return np.stack([EARTH_RADIUS_KM * side for side in sides], axis=1)


def nearest(points: Points, others: Points) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """For each point, which of the others is nearest, and its km. All must be known."""
    here, there = in_space(points), in_space(others).T
    blocks = np.array_split(here, 1 + len(here) * there.shape[1] // 2_000_000)
    which = np.concatenate([(block @ there).argmax(axis=1) for block in blocks])
    return which, _haversine(_radians(points), _radians(others)[which])
