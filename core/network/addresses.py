"""Puts places on the map by their address."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from ..geo.finder import Found, find_places
from ..geo.gazetteer import Area
from .coordinates import known_points
from .legs import PLACE_TABLES
from .network import Network
from .places import Place


@dataclass(frozen=True)
class Unplaced:
    """A place with an address and no point, and what its address could mean."""

    table: str
    place: Place
    found: Found


@lru_cache(maxsize=2)
def unplaced(network: Network) -> list[Unplaced]:
    waiting = [
        (table, place)
        for table in PLACE_TABLES.values()
        for place in getattr(network, table)
        if place.address and not place.point
    ]
    if not waiting:
        return []
    answers = find_places([place.address for _, place in waiting], known_points(network))
    return [Unplaced(*entry, found) for entry, found in zip(waiting, answers, strict=True)]


def with_addresses_found(network: Network) -> Network:
    """Only where the finder is sure. The other places stay without a point."""
    sure = (entry for entry in unplaced(network) if entry.found.sure)
    return with_areas(network, {(e.table, e.place.id): e.found.matches[0] for e in sure})


def with_areas(network: Network, areas: dict[tuple[str, str], Area]) -> Network:
    """Each (table, id) put at the point of an area."""
    changes: dict[str, Any] = {
        table: tuple(
            replace(place, stand_in=False, **area_cells(areas[table, place.id]))
            if (table, place.id) in areas
            else place
            for place in getattr(network, table)
        )
        for table in {table for table, _ in areas}
    }
    return replace(network, **changes) if changes else network


def area_cells(area: Area) -> dict[str, Any]:
    return {"latitude": area.point[0], "longitude": area.point[1], "located": area.level}
