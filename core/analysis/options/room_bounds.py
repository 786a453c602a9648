"""What arithmetic alone can say about the room to grow."""

import math
from dataclasses import replace

import numpy as np

from ...network.changes import scaled, with_settings
from ...network.network import Network
from ...optimize.instance.arrays import Floats
from ...optimize.instance.compile import compile_request
from ...optimize.instance.instance import Instance
from ...optimize.mip import rules
from ...optimize.request import Request

MOST_TIMES = 1000.0  # a network that can take this multiple of its demand has no limit


def as_it_grows(network: Network) -> tuple[Instance, bool]:
    """The instance with every limit that growth could meet, and False if it is a little lax."""
    whole_pieces = network.by_product and network.settings.whole_units
    if whole_pieces:
        network = with_settings(network, whole_units=False)
    instance = compile_request(Request(network), priced=False)
    if any(math.isfinite(terms.capacity) for plant in network.plants for terms in plant.supply):
        grown = scaled(network, "demand", 100 * (MOST_TIMES - 1))
        if kinds := compile_request(Request(grown), priced=False).commodities:
            instance = replace(
                instance, commodities=replace(kinds, demand=kinds.demand / MOST_TIMES)
            )
    # A stop too far for a trip of its own may lie on a shorter way through other stops.
    arcs = instance.outbound
    by_detour = arcs.drivable & (_most_delivered(instance) < instance.demand - 1e-6)
    arcs = replace(arcs, most_driven=np.where(by_detour, np.inf, arcs.most_driven))
    return replace(instance, outbound=arcs), not (whole_pieces or by_detour.any())


def most_by_arithmetic(instance: Instance) -> float:
    """No plan serves more than this multiple of demand."""
    needed, kinds = instance.demand > 0, instance.commodities
    each = (_most_delivered(instance)[needed] / instance.demand[needed]).min()
    made = (kinds.limit.sum(axis=1) / kinds.demand.sum(axis=1)).min() if kinds else math.inf
    total = min(instance.plant_limit.sum(), _most_through(instance).sum())
    return float(min(each, made, total / instance.total_demand))


def only_totals_bind(instance: Instance, times: float) -> bool:
    """True if all DCs may open and every lane can carry all that could be asked of it."""
    live, unlimited = ~instance.never_open, math.isinf(times)
    undivided = unlimited or int(live.sum()) == 1  # no customer need be served from two places
    harmless = [*rules.ON_OPENING, *[rules.single_source] * undivided]
    if not (rules.may_open(instance, live) and rules.no_rules_but(instance, *harmless)):
        return False
    if unlimited or instance.whole_units:
        return unlimited
    inbound, outbound = instance.inbound, instance.outbound
    held, demand = np.where(live, instance.dc_limit, 0.0), instance.demand * times
    supplied = np.where(inbound.usable, inbound.most, 0.0)
    carried = np.where(outbound.usable, outbound.most, 0.0)
    driven = np.where(outbound.drivable & undivided, outbound.most_driven, 0.0)
    return bool(
        (supplied >= np.minimum(np.minimum.outer(held, instance.plant_limit), demand.sum())).all()
        and (np.maximum(carried, driven) >= np.minimum.outer(held, demand)).all()
    )


def _most_through(instance: Instance) -> Floats:
    arcs = instance.inbound
    supply = np.where(arcs.usable, np.minimum(arcs.most, instance.plant_limit), 0.0).sum(axis=1)
    return np.where(instance.never_open, 0.0, np.minimum(instance.dc_limit, supply))


def _most_delivered(instance: Instance) -> Floats:
    arcs, through = instance.outbound, _most_through(instance)[:, None]
    carried = np.where(arcs.usable, np.minimum(arcs.most, through), 0.0)
    driven = np.where(arcs.drivable, np.minimum(arcs.most_driven, through), 0.0).max(axis=0)
    most = carried.max(axis=0) if instance.single_sourcing else carried.sum(axis=0)
    return np.asarray(np.maximum(most, driven))
