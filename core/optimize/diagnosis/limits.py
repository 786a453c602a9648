"""The limits that can stand in the way of a plan: their words, and a network without them."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from enum import Enum, auto
from typing import Any

import numpy as np

from ...network.changes import scaled, with_demand, with_settings
from ...network.columns import TABLES
from ...network.network import Network
from ...network.places import DC, Plant
from ...text.messages import Message, counted, msg, some_of
from .checks import fractional_demand, names, with_status

NOISE = 1e-8
MOST_SHIPMENTS = TABLES["outbound"]["shipments"].highest


class Limit(Enum):
    """From the easiest for an owner to change to the hardest."""

    FRACTIONS = auto()
    FEWEST_OPEN = auto()
    MOST_OPEN = auto()
    ALWAYS_OPEN = auto()
    NEVER_OPEN = auto()
    LONGEST_DELIVERY = auto()
    FORBIDDEN_LANES = auto()
    SHIPMENT_SIZE = auto()
    SINGLE_SOURCING = auto()
    WHOLE_UNITS = auto()
    DC_CAPACITY = auto()
    PLANT_CAPACITY = auto()
    DEMAND = auto()


def limits_in_force(network: Network) -> dict[Limit, Message]:
    """Each limit, demand apart, that could matter in this network, as a phrase."""
    rules, demand = network.settings, network.total_demand
    legs = [leg for leg in network.legs.values() if leg.in_use]
    forced, closed = with_status(network, "open"), with_status(network, "closed")
    found: dict[Limit, Message] = {}
    if fractional_demand(network):
        found[Limit.FRACTIONS] = msg("demand with fractions")
    if rules.min_open:
        found[Limit.FEWEST_OPEN] = counted(
            "at least {count} DC open", "at least {count} DCs open", rules.min_open
        )
    if rules.max_open is not None:
        found[Limit.MOST_OPEN] = counted(
            "at most {count} DC open", "at most {count} DCs open", rules.max_open
        )
        if forced:
            found[Limit.ALWAYS_OPEN] = msg("{names} always open", names=names(forced))
    if closed:
        found[Limit.NEVER_OPEN] = msg("{names} never open", names=names(closed))
    if rules.max_delivery_km is not None:
        found[Limit.LONGEST_DELIVERY] = msg("no delivery over {km} km", km=rules.max_delivery_km)
    if forbidden := sum(int((~leg.typed.allowed).sum()) for leg in legs):
        found[Limit.FORBIDDEN_LANES] = counted(
            "{count} forbidden lane", "{count} forbidden lanes", forbidden
        )
    if any(((most := leg.largest_flow) < demand)[most > 0].any() for leg in legs):
        found[Limit.SHIPMENT_SIZE] = msg("no shipment larger than its tariff's last band")
    if rules.single_sourcing:
        found[Limit.SINGLE_SOURCING] = msg("one DC for each customer")
    if rules.whole_units:
        found[Limit.WHOLE_UNITS] = msg("whole units only")
    if sizes := _tight_capacities(network.dcs, demand):
        found[Limit.DC_CAPACITY] = msg("DC capacity ({sizes})", sizes=sizes)
    if sizes := _tight_capacities(network.plants, demand):
        found[Limit.PLANT_CAPACITY] = msg("plant capacity ({sizes})", sizes=sizes)
    return found


def _tight_capacities(places: Iterable[DC | Plant], demand: float) -> tuple[object, ...]:
    tight = [place for place in places if place.capacity < math.ceil(demand)]
    return some_of([msg("{name} {units}", name=p.label, units=p.capacity) for p in tight])


def rounded_up(network: Network) -> Network:
    return with_demand(network, {c: math.ceil(q) for c, q in fractional_demand(network).items()})


def as_candidates(network: Network, dcs: Collection[DC]) -> Network:
    freed = (replace(dc, status="candidate") if dc in dcs else dc for dc in network.dcs)
    return replace(network, dcs=tuple(freed))


def lifted(network: Network, limits: Collection[Limit]) -> Network:
    """The network with these limits gone altogether."""
    for limit in reversed(Limit):  # without whole units, no fraction is left to round up
        if limit in limits:
            network = _LIFTERS[limit](network)
    return network


def _on_every_lane(network: Network, field: str, value: object) -> Network:
    for name, leg in network.legs.items():
        network = network.with_lanes(
            name, **{field: np.full_like(getattr(leg.typed, field), value)}
        )
    return network


def _unlimited(network: Network, table: str) -> Network:
    places = tuple(replace(place, capacity=math.inf) for place in getattr(network, table))
    changes: dict[str, Any] = {table: places}
    return replace(network, **changes)


_LIFTERS: dict[Limit, Callable[[Network], Network]] = {
    Limit.FRACTIONS: rounded_up,
    Limit.FEWEST_OPEN: lambda network: with_settings(network, min_open=None),
    Limit.MOST_OPEN: lambda network: with_settings(network, max_open=None),
    Limit.ALWAYS_OPEN: lambda network: as_candidates(network, with_status(network, "open")),
    Limit.NEVER_OPEN: lambda network: as_candidates(network, with_status(network, "closed")),
    Limit.LONGEST_DELIVERY: lambda network: with_settings(network, max_delivery_km=None),
    Limit.FORBIDDEN_LANES: lambda network: _on_every_lane(network, "allowed", True),
    Limit.SHIPMENT_SIZE: lambda network: _on_every_lane(network, "shipments", MOST_SHIPMENTS),
    Limit.SINGLE_SOURCING: lambda network: with_settings(network, single_sourcing=False),
    Limit.WHOLE_UNITS: lambda network: with_settings(network, whole_units=False),
    Limit.DC_CAPACITY: lambda network: _unlimited(network, "dcs"),
    Limit.PLANT_CAPACITY: lambda network: _unlimited(network, "plants"),
    Limit.DEMAND: lambda network: scaled(network, "demand", -100),
}
