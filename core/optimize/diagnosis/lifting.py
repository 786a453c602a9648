"""A network without some of its limits."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ...network.changes import with_demand
from ...network.columns import TABLES
from ...network.fleet import Vehicle
from ...network.network import Network
from ...network.places import Plant, Supply
from ...network.tariffs.tariff import SLACK

MOST_SHIPMENTS = TABLES["outbound"]["shipments"].highest


def fractional_demand(network: Network) -> dict[str, float]:
    """The customers whom the whole-units rule cannot serve, each with one such quantity."""
    return {
        customer.id: quantity
        for customer in (network.customers if network.settings.whole_units else ())
        for quantity in [pieces for _, pieces in customer.orders] or [customer.demand]
        if abs(quantity - round(quantity)) > SLACK
    }


def rounded_up(network: Network) -> Network:
    loads = {id: network.customer(id).demand for id in fractional_demand(network)}
    if network.by_product:
        return with_demand(network, loads)  # which rounds each order up
    return with_demand(network, {id: math.ceil(load) for id, load in loads.items()})


def changed(network: Network, table: str, places: Collection[Any], **values: Any) -> Network:
    after = (
        replace(place, **values) if place in places else place for place in getattr(network, table)
    )
    changes: dict[str, Any] = {table: tuple(after)}
    return replace(network, **changes)


def on_every_lane(network: Network, field: str, value: object) -> Network:
    for name, leg in network.legs.items():
        network = network.with_lanes(
            name, **{field: np.full_like(getattr(leg.typed, field), value)}
        )
    return network


def with_any_carrier(network: Network) -> Network:
    """Each lane that has no price may use any tariff that fits it."""
    for name, leg in network.legs.items():
        choices = (*leg.typed.choices, "|".join(network.tariff_names))
        unpriced = leg.exists & (leg.largest_flow == 0)
        if unpriced.any() and network.tariffs:
            choice = np.where(unpriced, len(choices) - 1, leg.typed.choice).astype(np.int32)
            network = network.with_lanes(name, choice=choice, choices=choices)
    return network


def largest_vehicle(network: Network) -> Vehicle:
    return max(network.fleet, key=lambda vehicle: (vehicle.payload, vehicle.max_km))


def with_rounds_up_to(network: Network, km: float) -> Network:
    """For the largest vehicle, which can make any drop that another can."""
    vehicle = largest_vehicle(network)
    return changed(network, "fleet", [vehicle], max_km=max(vehicle.max_km, km))


def with_supply(network: Network, terms: Callable[[Plant, str], Supply | None]) -> Network:
    """New terms for each product at each plant that does not simply make everything."""
    plants = (
        replace(plant, supply=tuple(s for p in network.products if (s := terms(plant, p.id))))
        if plant.supply
        else plant
        for plant in network.plants
    )
    return replace(network, plants=tuple(plants))


def making_everything(network: Network, capacity: float = math.inf) -> Network:
    return with_supply(
        network, lambda p, id: p.terms_for(id) or Supply(product=id, capacity=capacity)
    )


def without_supply_limits(network: Network) -> Network:
    return with_supply(
        network, lambda p, id: (s := p.terms_for(id)) and replace(s, capacity=math.inf)
    )
