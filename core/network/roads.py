"""Fills in road km wherever none was typed: on every lane and, with a fleet, between stops."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..geo.roads.table import OFF_THE_MAP_KM, Report, RoadQuery, RoadTable
from ..text.faults import InputError
from ..text.messages import Message, counted, msg, some_of
from .fleet import Between
from .network import Network
from .places import SPREAD_KM, Place

FAR_FROM_A_ROAD_KM = 1
MOST_NAMED = 50

Source = Path | str  # an .osm.pbf file, or an OSRM server's address


@dataclass(frozen=True)
class Measured:
    network: Network
    summary: Message
    cautions: tuple[Message, ...] = ()


def with_road_km(network: Network, source: Source, report: Report = lambda *_: None) -> Measured:
    places = (*network.plants, *network.dcs, *network.customers)
    blank = blank_km(network)
    located = np.array([place.point is not None for place in places], bool)
    wanted = blank & located[: len(blank), None] & located
    unplaced = []
    if names := _names(places, _ends(blank) & ~located):
        unplaced = [
            msg("No location yet, so no road km: {names}. Put them on the map first.", names=names)
        ]
    if not wanted.any():
        if blank.any():
            raise InputError(unplaced)
        return Measured(network, msg("Every distance is already typed, so nothing has changed."))
    # Only the places that need distances are sent to a server, or decide the part of a map to keep.
    asked = np.flatnonzero(_ends(wanted))
    origins = asked[asked < len(wanted)]
    hubs = int((origins < len(network.plants) + len(network.dcs)).sum())
    points = np.array([places[n].point for n in asked])
    table = _measure(source, RoadQuery(points, wanted[np.ix_(origins, asked)], hubs), report)
    km, gap_km = np.full(wanted.shape, np.nan), np.zeros(len(places))
    km[np.ix_(origins, asked)], gap_km[asked] = table.km, table.gap_km
    km = np.where(wanted, _door_to_door(km, gap_km, places, network.settings.road_factor), np.nan)
    cautions = (*unplaced, *_cautions(places, wanted, km, gap_km), *table.notes)
    if not (found := int(np.isfinite(km).sum())):
        raise InputError([msg("No road joins any two of your places."), *cautions])
    summary = counted(
        "Found {count} road distance. The km that you typed are kept.",
        "Found {count} road distances. The km that you typed are kept.",
        found,
    )
    return Measured(_filled(network, km), summary, cautions)


def blank_km(network: Network) -> NDArray[np.bool_]:
    """[origin, place] over plants, DCs and customers; customers are origins only with a fleet."""
    spans = _spans(network)
    customers = spans["customers"]
    blank = np.zeros((customers.stop if network.fleet else customers.start, customers.stop), bool)
    for leg in network.legs.values():
        block = tuple(spans[table] for table in leg.kind.tables)
        blank[block] = np.isnan(leg.typed.km) & leg.typed.allowed & leg.in_use
    if network.fleet:
        blank[customers, customers] = np.isnan(network.between.matrix(len(network.customers)))
    return blank


def _spans(network: Network) -> dict[str, slice]:
    plants, hubs = len(network.plants), len(network.plants) + len(network.dcs)
    everyone = hubs + len(network.customers)
    return {
        "plants": slice(0, plants),
        "dcs": slice(plants, hubs),
        "customers": slice(hubs, everyone),
    }


def _per_place(pairs: NDArray[np.bool_]) -> NDArray[np.intp]:
    """How many of these pairs each place is an end of."""
    count: NDArray[np.intp] = pairs.sum(axis=0)
    count[: len(pairs)] += pairs.sum(axis=1)
    return count


def _ends(pairs: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return _per_place(pairs) > 0


def _measure(source: Source, query: RoadQuery, report: Report) -> RoadTable:
    if isinstance(source, Path):
        from ..geo.roads.routes import table_from_map

        return table_from_map(source, query, report)
    from ..geo.roads.osrm import table_from_server

    return table_from_server(source, query, report)


def _door_to_door(
    km: NDArray[np.float64], gap_km: NDArray[np.float64], places: Sequence[Place], factor: float
) -> NDArray[np.float64]:
    """Adds a long way to the road, and keeps apart the places that share an area's point."""
    extra = np.select([gap_km > OFF_THE_MAP_KM, gap_km > FAR_FROM_A_ROAD_KM], [np.nan, gap_km])
    scatter = np.array([factor * SPREAD_KM[place.located] for place in places]) ** 2
    km = km + extra[: len(km), None] + extra
    return np.asarray(np.sqrt(km**2 + scatter[: len(km), None] + scatter).round(2))


def _cautions(
    places: Sequence[Place],
    wanted: NDArray[np.bool_],
    km: NDArray[np.float64],
    gap_km: NDArray[np.float64],
) -> Iterator[Message]:
    off = gap_km > OFF_THE_MAP_KM
    if names := _names(places, off):
        yield msg(
            "Over {km} km from any road on this map, so their km are still estimates: {names}. "
            "Check their locations, or use a map that covers them.",
            km=OFF_THE_MAP_KM,
            names=names,
        )
    if names := _names(places, (gap_km > FAR_FROM_A_ROAD_KM) & ~off):
        yield msg(
            "Over {km} km from the nearest road: {names}. That stretch is counted as a straight "
            "line. Check their locations.",
            km=FAR_FROM_A_ROAD_KM,
            names=names,
        )
    tried = wanted & ~off[: len(wanted), None] & ~off
    if names := _names(places, _cut_off(tried & np.isnan(km), np.isfinite(km))):
        yield msg(
            "Unreachable by road or ferry from some of your other places: {names}. Those km are "
            "still estimates: type them, or forbid those lanes.",
            names=names,
        )


def _cut_off(failed: NDArray[np.bool_], found: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Of the two ends of each pair with no route, the one that fewer other places reach."""
    reached = _per_place(found)
    origin, end = np.nonzero(failed)
    cut_off = np.zeros(len(reached), bool)
    cut_off[np.where(reached[origin] < reached[end], origin, end)] = True
    return cut_off


def _names(places: Sequence[Place], chosen: NDArray[np.bool_]) -> tuple[object, ...]:
    return some_of([places[n].label for n in np.flatnonzero(chosen).tolist()], MOST_NAMED)


def _filled(network: Network, km: NDArray[np.float64]) -> Network:
    spans = _spans(network)
    for name, leg in network.legs.items():
        found = km[tuple(spans[table] for table in leg.kind.tables)]
        network = network.with_lanes(name, km=np.where(np.isnan(found), leg.typed.km, found))
    if not network.fleet:
        return network
    found, typed = km[spans["customers"], spans["customers"]], network.between
    # A row holds both ways, so the way back needs one only where it differs.
    start, end = np.nonzero(np.isfinite(found) & ~np.tril(found == found.T))
    between = Between(
        np.concatenate([typed.start, start]).astype(np.int32),
        np.concatenate([typed.end, end]).astype(np.int32),
        np.concatenate([typed.km, found[start, end]]),
    )
    return replace(network, between=between)
