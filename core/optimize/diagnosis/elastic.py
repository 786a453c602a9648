"""The elastic model: a way to ship that stretches the chosen limits as little as possible.

Prices play no part, so it has one piece for each lane and is far smaller than the exact model.
"""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from ..instance.arcs import Arcs
from ..instance.arrays import Floats
from ..instance.instance import Instance, Solution
from ..instance.pieces import Pieces
from ..mip import rules
from ..mip.highs import QUICK, THOROUGH, run_highs
from ..mip.linear import add_rows
from ..mip.model import ShippingModel
from .limits import MOST_SHIPMENTS, Limit
from .pooling import PooledCustomers

MOST_LANES_CALLED_SMALL = 200
_STRETCHES: dict[Limit, rules.Rule] = {
    Limit.FEWEST_OPEN: rules.fewest_open,
    Limit.MOST_OPEN: rules.most_open,
    Limit.ALWAYS_OPEN: rules.always_open,
    Limit.NEVER_OPEN: rules.never_open,
    Limit.DC_CAPACITY: rules.dc_capacity,
    Limit.PLANT_CAPACITY: rules.plant_capacity,
}


class UndecidedError(Exception):
    """Time ran out with neither a way to ship nor proof that there is none."""


def least_stretch(
    instance: Instance, soft: Collection[Limit], time_limit: float, should_stop: Callable[[], bool]
) -> Solution | None:
    """None if no way exists. Only limits that come by degrees can be soft; lift the others."""
    pooled = PooledCustomers(instance)
    model = _elastic_model(pooled.instance, soft)
    outcome = run_highs(
        model.pyomo,
        time_limit=time_limit,
        gap=1e-4,
        options=QUICK if len(model.outbound.pieces) <= MOST_LANES_CALLED_SMALL else THOROUGH,
        should_stop=should_stop,
    )
    if outcome.status == "unknown":
        raise UndecidedError
    if not outcome.found:
        return None
    solution = model.solution()
    return replace(solution, deliveries=pooled.shared_out(solution.deliveries))


def _elastic_model(instance: Instance, soft: Collection[Limit]) -> ShippingModel:
    instance = replace(instance, lost_sale_cost=0.0 if Limit.DEMAND in soft else None)
    live = (~instance.never_open | (Limit.NEVER_OPEN in soft))[:, None]

    def pieces(arcs: Arcs, need: Floats | float = np.inf) -> Pieces:
        most = arcs.most * (MOST_SHIPMENTS / arcs.shipments if Limit.SHIPMENT_SIZE in soft else 1)
        wanted = live & (arcs.allowed | (Limit.FORBIDDEN_LANES in soft))
        return Pieces.up_to(instance.rounded(np.minimum(most, need)) * wanted, ~arcs.allowed)

    inbound = pieces(instance.inbound)
    outbound = pieces(instance.outbound, instance.demand)
    if instance.all_or_nothing:
        outbound = outbound.within(instance.demand[outbound.other], outbound.high)
    stretched = [rule for limit, rule in _STRETCHES.items() if limit in soft]
    model = ShippingModel(instance, inbound, outbound, soft=stretched)
    x = model.x
    stretch = (
        model.stretch + x.unserved.sum() + model.inbound.cost.sum() + model.outbound.cost.sum()
    )
    if Limit.SHIPMENT_SIZE in soft:
        for name, freight, arcs in (
            ("supply_size", model.inbound, instance.inbound),
            ("delivery_size", model.outbound, instance.outbound),
        ):
            stretch += add_rows(model.pyomo, name, rules.Rows(freight.flow, "<=", arcs.most), True)
    if rules.no_rules_but(instance, *rules.KEPT_BY_OPENING_MORE):
        for variable in x.is_open.variables[~instance.never_open]:
            variable.setlb(1)
    cheapest_first = instance.investment / (instance.investment.sum() + 1) * instance.never_open
    model.minimise(stretch + (cheapest_first * x.is_open).sum())
    return model
