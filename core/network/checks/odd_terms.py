"""Terms of a contract that are allowed, but that the owner should look at twice."""

from itertools import pairwise

import numpy as np

from ...text.messages import Message, msg
from ..network import Network
from ..tariffs.tariff import Band, Tariff

HAIR = 1e-6


def typical_km(network: Network, tariff: Tariff) -> float:
    """The median length of the lanes that can use this tariff."""
    lengths = [
        leg.km[leg.usable & np.array([tariff in c for c in leg.contracts])[leg.contract]]
        for leg in network.legs.values()
    ]
    known = np.concatenate(lengths)
    return max(1.0, float(np.round(np.median(known)))) if known.size else 1.0


def oddities(tariff: Tariff, km: float) -> list[Message]:
    """For a lane of this length, since a base fee or a minimum can hide a step."""
    if tariff.kind == "trucks":
        return _odd_vehicles(tariff, km)
    found = []
    for before, band in pairwise(tariff.bands):
        quotes = [tariff.quote(q, km) for q in (before.to_qty - HAIR, band.from_qty + HAIR)]
        below, above = (quote.total if quote else 0.0 for quote in quotes)
        if above < below * (1 - 1e-4):
            found.append(
                msg(
                    "Shipping more costs less: {units} units are cheaper than a slightly smaller "
                    "load. Ask whether the carrier bills the larger load when that is cheaper.",
                    units=band.from_qty,
                )
            )
        if band.rate > before.rate:
            found.append(
                msg(
                    "The band from {units} units is dearer a unit than the one before.",
                    units=band.from_qty,
                )
            )
        elif band.from_qty == before.to_qty and above > below * (1 + 1e-4):
            found.append(
                msg(
                    "The price jumps up just past {units} units: that band starts dearer than "
                    "the one before ends.",
                    units=band.from_qty,
                )
            )
    return found


def _odd_vehicles(tariff: Tariff, km: float) -> list[Message]:
    def price(vehicle: Band) -> float:
        return vehicle.fixed * tariff.multiplier(km) + vehicle.base

    found = []
    for small, large in pairwise(sorted(tariff.bands, key=lambda vehicle: vehicle.to_qty)):
        sizes = {"small": small.to_qty, "large": large.to_qty}
        if price(large) < price(small):
            found.append(
                msg("The truck for {large} units costs less than that for {small}.", **sizes)
            )
        elif price(large) / large.to_qty > price(small) / small.to_qty * (1 + 1e-9):
            found.append(
                msg("The truck for {large} units is dearer a unit than that for {small}.", **sizes)
            )
    return found
