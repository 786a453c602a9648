"""Land and town names for the map to show wherever its tiles do not come."""

from collections.abc import Sequence
from typing import Any

from ..geo.distances import Point
from ..geo.outlines import CREDIT, outlines
from ..geo.polygons import Box

WORLD: Box = (-80, -180, 84, 180)
SMALLEST_SPAN = 0.15  # degrees: about what the map's closest first view shows


def base_map(points: Sequence[Point]) -> dict[str, Any]:
    """Fine around the points and coarser farther out. The browser takes the first that fits."""
    near, region = _around(points, 1.0), _around(points, 6.0)
    levels = [(near, 3500, 120), (region, 2000, 40), (WORLD, 1000, 0)]
    drawn = [(box, outlines(box, vertices, towns)) for box, vertices, towns in levels]
    return {
        "levels": [
            {
                "box": (box[:2], box[2:]),
                "rings": found.land,
                "towns": [(town.name, town.point, town.room) for town in found.towns],
            }
            for box, found in drawn
        ],
        "credit": CREDIT,
    }


def _around(points: Sequence[Point], margin: float) -> Box:
    """Wider than high, as screens are, and rounded so that a small edit finds it in the cache."""
    latitudes, longitudes = zip(*points, strict=True)
    south, west, north, east = min(latitudes), min(longitudes), max(latitudes), max(longitudes)
    up = margin * max(north - south, east - west, SMALLEST_SPAN)
    return (
        max(round(south - up, 1), WORLD[0]),
        max(round(west - 1.7 * up, 1), WORLD[1]),
        min(round(north + up, 1), WORLD[2]),
        min(round(east + 1.7 * up, 1), WORLD[3]),
    )
