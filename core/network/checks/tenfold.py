"""Notices a figure that an edit made ten times larger or smaller: often a slipped decimal mark."""

import math
from collections.abc import Iterator

import numpy as np

from ...text.messages import Message, msg
from ..columns import TABLES, Column
from ..network import Network

Leap = tuple[str, Column, float, float]


def tenfold_changes(before: Network, after: Network) -> Iterator[Message]:
    for name, column, old, new in (*_figures(before, after), *_distances(before, after)):
        if 0 < min(old, new) <= max(old, new) / 10 < math.inf:
            shown = after.money if column.kind == "money" else float
            yield msg(
                "{name}, {column}: {old} became {new}, a tenfold change or more. "
                "If that was a slip, press Undo.",
                name=name,
                column=column.label,
                old=shown(old),
                new=shown(new),
            )


def _figures(before: Network, after: Network) -> Iterator[Leap]:
    for table in ("plants", "dcs", "customers", "products"):
        earlier = {place.id: place for place in getattr(before, table)}
        for place in getattr(after, table):
            yield from _changed(place.label, table, earlier.get(place.id, place), place)
    vehicles = {vehicle.vehicle: vehicle for vehicle in before.fleet}
    for vehicle in after.fleet:
        yield from _changed(
            vehicle.vehicle, "fleet", vehicles.get(vehicle.vehicle, vehicle), vehicle
        )
    lists = {(t.name, t.from_area, t.to_area): t.bands for t in before.tariffs}
    for tariff in after.tariffs:
        bands = lists.get((tariff.name, tariff.from_area, tariff.to_area), ())
        if len(bands) == len(tariff.bands):
            for old, new in zip(bands, tariff.bands, strict=True):
                yield from _changed(tariff.name, "tariffs", old, new)


def _changed(name: str, table: str, old: object, new: object) -> Iterator[Leap]:
    for column in TABLES[table].values() if old != new else ():
        if column.kind in ("money", "number") and hasattr(new, column.name):
            yield name, column, getattr(old, column.name), getattr(new, column.name)


def _distances(before: Network, after: Network) -> Iterator[Leap]:
    for table, new in after.legs.items():
        old = before.legs[table]
        if (old.origin_index, old.destination_index) == (new.origin_index, new.destination_index):
            typed = (new.typed.km >= 10 * old.km) | (10 * new.typed.km <= old.km)
            for row, column in np.argwhere(typed & (new.km != old.km))[:100]:
                lane = new.label(row, column)
                yield lane, TABLES[table]["km"], old.km[row, column], new.km[row, column]
