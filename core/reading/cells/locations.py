"""Latitude and longitude, in a column each or together in one."""

import math
from collections.abc import Mapping

from ...network.columns import TABLES
from ...network.coordinates import parse_point
from ...text.faults import InputError
from ..layout.grid import Grid
from ..reading import Reading
from ..sheets.sheet import shown
from .decimal_marks import Surroundings
from .figures import Figures, read_figures

_AXES = ("latitude", "longitude")
LOCATION_ROLES = (*_AXES, "point")


def read_location(
    grid: Grid, positions: Mapping[str, int], reading: Reading, prefix: str
) -> dict[str, Figures]:
    if "point" in positions and not any(axis in positions for axis in _AXES):
        points = [_point(grid, i, positions["point"], reading) for i in range(len(grid.rows))]
        return {axis: [point[n] for point in points] for n, axis in enumerate(_AXES)}
    return {
        axis: read_figures(
            grid, [positions[axis]], TABLES["dcs"][axis], reading, prefix, Surroundings("")
        )[0]
        for axis in _AXES
        if axis in positions
    }


def _point(grid: Grid, index: int, position: int, reading: Reading) -> tuple[float | None, ...]:
    row = grid.rows[index]
    text = shown(row[position])[:1000] if position < len(row) else ""
    try:
        return parse_point(text) if text.strip("-") else (math.nan, math.nan)
    except InputError as error:
        reading.fault(grid.fault(error.faults[0].problem, index, position))
        return None, None
