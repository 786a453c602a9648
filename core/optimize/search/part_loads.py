"""A bound on what part-filled trucks add, which a price a unit cannot show.

Where one truck tariff prices all of a customer's lanes, a lane's cost is a rate a unit plus an
excess. The excess grows with distance, and splitting a load never lowers it. So the customer pays
at least the excess of its whole demand from the nearest open DC, however its goods are routed.
The same holds for a DC's load and the nearest plant.
"""

from dataclasses import replace

import numpy as np

from ...network.tariffs.pieces import lane_pieces
from ...network.tariffs.tariff import LaneTerms, Tariff
from ..instance.arcs import Arcs
from ..instance.arrays import Floats, Mask


def truck_rates(leg: Arcs, demand: Floats) -> tuple[Mask, Floats]:
    """The destinations for which this holds, and each lane's monthly freight a unit."""
    holds, rates = np.zeros(len(demand), dtype=bool), np.zeros(leg.km.shape)
    for number, contract in enumerate(leg.contracts):
        if len(contract) != 1 or contract[0].kind != "trucks" or contract[0].minimum_qty:
            continue
        (tariff,) = contract
        times = leg.km if tariff.per == "km" else np.ones(leg.km.shape)
        shipments = np.where(leg.usable, leg.shipments, 1).max(axis=0)
        cheapest = np.min([v.fixed * times + v.base for v in tariff.bands], axis=0)
        alike = (leg.contract == number) & (leg.shipments == shipments)
        these = (~leg.usable | (alike & (cheapest >= tariff.minimum))).all(axis=0) & (demand > 0)
        if these.any():
            loads = (demand / shipments)[these]
            carriage = _least_average(tariff, [v.fixed for v in tariff.bands], loads)
            base = _least_average(tariff, [v.base for v in tariff.bands], loads)
            rates[:, these] = np.nan_to_num(times[:, these]) * carriage + base
            holds |= these
    return holds, rates


def _least_average(tariff: Tariff, prices: list[float], loads: Floats) -> Floats:
    """The lowest price a unit of any shipment up to each load, at these prices a vehicle."""
    least = np.full(len(loads), np.inf)
    fleet = (replace(v, fixed=p, base=0.0) for v, p in zip(tariff.bands, prices, strict=True))
    bare = Tariff(tariff.name, "trucks", tuple(fleet))
    for step in lane_pieces(LaneTerms((bare,), 1.0), float(loads.max())):
        least = np.minimum(least, step.intercept / np.minimum(loads, step.high))
    return least
