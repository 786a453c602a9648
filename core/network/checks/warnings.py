"""Data that is valid, but that may make the answer other than the owner thinks."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...text.messages import Message, msg, some_of
from ..estimates import sea_warning
from ..network import Network
from ..price_lists import area_fit
from ..tariffs.presets import is_preset
from ..tariffs.tariff import Tariff
from .readiness import missing_parts


@dataclass(frozen=True)
class Doubt:
    """`topic` is the part of the data that settles it."""

    topic: str
    message: Message


@lru_cache(maxsize=4)
def doubts(network: Network) -> list[Doubt]:
    """None while the network is unfinished, since it then says what it lacks."""
    if missing_parts(network):
        return []
    checks = (
        _without_distances,
        _invented_prices,
        _invented_vehicles,
        _namesakes,
        _idle_products,
        _idle_price_lists,
        _unknown_lengths,
        _over_the_sea,
    )
    return [doubt for check in checks for doubt in check(network)]


def tariffs_in_use(network: Network) -> set[Tariff]:
    """Those that at least one usable lane can be billed by."""
    return {
        tariff
        for leg in network.legs.values()
        for number in np.unique(leg.contract[leg.usable])
        for tariff in leg.contracts[number]
    }


def _without_distances(network: Network) -> Iterator[Doubt]:
    supply, delivery, direct = (leg.exists for leg in network.legs.values())
    places = (*network.plants, *network.dcs, *network.customers)
    joined = np.hstack(
        [
            supply.any(1) | direct.any(1),
            supply.any(0) & delivery.any(1),
            delivery.any(0) | direct.any(0),
        ]
    )
    if cut_off := [places[number].label for number in np.flatnonzero(~joined)]:
        problem = msg(
            "No goods can pass through {names}, because distances are missing. "
            "Type them, or give the places coordinates.",
            names=some_of(cut_off),
        )
        yield Doubt("distances", problem)


def _invented_prices(network: Network) -> Iterator[Doubt]:
    presets = [tariff for tariff in network.tariffs if is_preset(network, tariff)]
    if presets and (used := tariffs_in_use(network).intersection(presets)):
        problem = msg(
            "The freight prices in {names} are only an example. "
            "Type in your contract's prices before you decide.",
            names=some_of(sorted(f'"{tariff.name}"' for tariff in used)),
        )
        yield Doubt("tariffs", problem)


def _namesakes(network: Network) -> Iterator[Doubt]:
    """The same name, demand and point: more likely a row typed twice than two shops."""
    rows = Counter((c.label, c.demand, c.point) for c in network.customers if c.demand)
    if twice := [label for (label, *_), count in rows.items() if count > 1]:
        problem = msg(
            "Listed more than once with the same demand, and counted each time: {names}.",
            names=some_of(twice),
        )
        yield Doubt("customers", problem)


def _invented_vehicles(network: Network) -> Iterator[Doubt]:
    if names := [vehicle.vehicle for vehicle in network.fleet if vehicle.illustrative]:
        problem = msg(
            "The payload and costs of {names} are only an example. Check them before you decide.",
            names=some_of(names),
        )
        yield Doubt("fleet", problem)


def _idle_products(network: Network) -> Iterator[Doubt]:
    if network.products and not network.by_product:
        problem = msg("The products play no part yet, because demand is not given by product.")
        yield Doubt("products", problem)


def idle_price_lists(network: Network, name: str) -> list[Message]:
    """A tariff's areas in which none of the places lies, each with its row in the table."""
    places = (*network.plants, *network.dcs, *network.customers)
    ids, idle, row = {place.id for place in places}, {}, 1
    for tariff in network.tariffs:
        for area in (tariff.from_area, tariff.to_area) if tariff.name == name else ():
            if area and area not in idle and not area_fit(area, places, ids).any():
                idle[area] = msg("{area} (row {row})", area=area, row=str(row))
        row += len(tariff.bands)
    return list(idle.values())


def _idle_price_lists(network: Network) -> Iterator[Doubt]:
    """A cargo firm's list of all its towns is mostly idle, and that is no slip."""
    for name in network.tariff_names:
        idle = idle_price_lists(network, name)
        lists = sum(tariff.name == name for tariff in network.tariffs)
        if idle and not lists / 2 < len(idle) < lists:
            problem = msg(
                'In the tariffs, "{name}" has prices for {areas}, where none of your places lies. '
                "Correct the area, or give the places an address.",
                name=name,
                areas=some_of(idle),
            )
            yield Doubt("tariffs", problem)


def _unknown_lengths(network: Network) -> Iterator[Doubt]:
    rules = network.settings
    if rules.max_delivery_km is None and not rules.service_share:
        return
    legs = (leg for leg in network.legs.values() if leg.kind.delivers)
    if lanes := [
        leg.label(*at) for leg in legs for at in np.argwhere(leg.usable & np.isnan(leg.km))
    ]:
        problem = msg(
            "{lanes} have a price but no distance, so the rules on km count them as nearby. "
            "Type their distances.",
            lanes=some_of(lanes, 3),
        )
        yield Doubt("distances", problem)


def _over_the_sea(network: Network) -> Iterator[Doubt]:
    if warning := sea_warning(network):
        yield Doubt("distances", warning)
