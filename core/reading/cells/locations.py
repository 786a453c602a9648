"""Where a place is: coordinates in one column or two, a map link, or an address in its parts."""

import math
import re
from collections.abc import Mapping, Sequence

from ...geo.address import join_address
from ...network.columns import TABLES
from ...network.coordinates import parse_point
from ...text.faults import InputError
from ...text.messages import msg
from ..layout.grid import Grid
from ..reading import Reading
from ..sheets.sheet import Cell, shown
from .decimal_marks import Surroundings
from .figures import read_figures
from .odd_cells import broken_cell

_AXES = ("latitude", "longitude")
LOCATION_LABELS = {
    "address": TABLES["customers"]["address"].label,
    "village": msg("Village"),
    "district": msg("District"),
    "regency": msg("Regency or city"),
    "province": msg("Province"),
    "postcode": msg("Postcode"),
    "region": msg("Region"),
    "point": msg("Coordinates or map link"),
    **{axis: TABLES["customers"][axis].label for axis in _AXES},
}
_POINT = re.compile(
    r"://|goo\.gl|google\.|^geo:|^\(?[-−]?\d{1,3}[.,]\d+[\s,;]+[-−]?\d{1,3}[.,]\d+\)?$"
)
_PARTS = {"address": "street"} | {
    p: p for p in ("village", "district", "regency", "province", "postcode")
}


def looks_like_point(text: str) -> bool:
    return bool(_POINT.search(text[:1000]))


def holds_points(grid: Grid, position: int) -> bool:
    """Coordinates or links to a map, under whatever header."""
    texts = list(map(shown, grid.sample(position)))
    return bool(texts) and all(
        looks_like_point(t) and ("://" not in t or "map" in t) for t in texts
    )


def addresses_of(grid: Grid, positions: Mapping[str, int]) -> list[str]:
    """Each row's address. A sales region is part of it only where there is nothing better."""
    parts = [part for part in _PARTS if part in positions]
    parts = parts or [part for part in ("region",) if part in positions]

    def written(cell: Cell) -> str:
        text = shown(cell)[:300]
        return "" if not text.strip("-") or looks_like_point(text) or broken_cell(cell) else text

    def joined(row: tuple[Cell, ...]) -> str:
        return join_address(
            **{
                _PARTS.get(part, "street"): written(cell)
                for part, cell in zip(parts, row, strict=True)
            }
        )

    columns = [grid.column(positions[part]) for part in parts]
    rows = list(zip(*columns, strict=True)) or [()] * len(grid.rows)
    texts = {row: joined(row) for row in set(rows)}
    return [texts[row] for row in rows]


def read_location(
    grid: Grid, positions: Mapping[str, int], reading: Reading, prefix: str
) -> dict[str, Sequence[str | float | None]]:
    """The columns `latitude`, `longitude` and `address`, as far as the sheet has them."""
    found: dict[str, Sequence[str | float | None]] = {
        axis: read_figures(
            grid, [positions[axis]], TABLES["dcs"][axis], reading, prefix, Surroundings("")
        )[0]
        for axis in _AXES
        if axis in positions
    }
    for role in (role for role in ("point", "address") if role in positions and not found):
        texts = list(map(shown, grid.column(positions[role])))
        texts = texts if role == "point" else [t if looks_like_point(t) else "" for t in texts]
        if any(texts):
            points = [
                _point(grid, text, (i, positions[role]), reading) for i, text in enumerate(texts)
            ]
            found = {axis: [point[n] for point in points] for n, axis in enumerate(_AXES)}
    if any(addresses := addresses_of(grid, positions)):
        found["address"] = addresses
    return found


def _point(
    grid: Grid, text: str, place: tuple[int, int], reading: Reading
) -> tuple[float | None, ...]:
    try:
        return parse_point(text[:1000]) if text.strip("-") else (math.nan, math.nan)
    except InputError as error:
        reading.fault(grid.fault(error.faults[0].problem, *place))
        return None, None
