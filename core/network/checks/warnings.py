"""Data that is valid, but that may make the answer other than the owner thinks."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...text.messages import Message, msg, some_of
from ..network import Network
from ..tariffs.presets import is_preset
from ..tariffs.tariff import Tariff
from .readiness import missing_parts


@dataclass(frozen=True)
class Doubt:
    """`topic` is the part of the data that settles it."""

    topic: str
    message: Message


def doubts(network: Network) -> list[Doubt]:
    """None while the network is unfinished, since it then says what it lacks."""
    if missing_parts(network):
        return []
    return [*_without_distances(network), *_invented_prices(network), *_namesakes(network)]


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
    presets = [tariff for tariff in network.tariffs if is_preset(tariff)]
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
