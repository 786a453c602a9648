"""The elastic model: a way to ship that stretches the chosen limits as little as possible.

Prices play no part, so it has one piece for each lane and is far smaller than the exact model.
"""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from ..instance.arcs import Arcs
from ..instance.arrays import Floats
from ..instance.instance import Instance, Solution
from ..mip import rules
from ..mip.highs import QUICK, THOROUGH, run_highs
from ..mip.linear import add_rows
from ..mip.model import ShippingModel
from ..mip.unpriced import unpriced_model
from .lifting import MOST_SHIPMENTS
from .limits import Limit
from .pooling import PooledCustomers

MOST_LANES_CALLED_SMALL = 200
_STRETCHES: dict[Limit, rules.Rule] = {
    Limit.FEWEST_OPEN: rules.fewest_open,
    Limit.MOST_OPEN: rules.most_open,
    Limit.ALWAYS_OPEN: rules.always_open,
    Limit.NEVER_OPEN: rules.never_open,
    Limit.DC_CAPACITY: rules.dc_capacity,
    Limit.PLANT_CAPACITY: rules.plant_capacity,
    Limit.SERVICE_SHARE: rules.service_share,
    Limit.SUPPLY_LIMIT: rules.supply_limit,
    Limit.SITES: rules.one_per_site,
}


class UndecidedError(Exception):
    """Time ran out with neither a way to ship nor proof that there is none."""


def least_stretch(
    instance: Instance,
    soft: Collection[Limit],
    time_limit: float,
    should_stop: Callable[[], bool],
    before: Instance | None = None,
) -> Solution | None:
    """None if no way exists. Only limits that come by degrees can be soft; lift the others.

    Carriers on lanes that had none `before` are used as little as possible.
    """
    pooled = PooledCustomers(instance, wanted=before is None)
    model = _elastic_model(pooled.instance, soft, before)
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
    return replace(
        solution,
        deliveries=pooled.shared_out(solution.deliveries),
        by_round=pooled.shared_out(np.where(model.own.value() > 1e-12, solution.deliveries, 0)) > 0,
    )


def _elastic_model(
    instance: Instance, soft: Collection[Limit], before: Instance | None
) -> ShippingModel:
    instance = replace(instance, lost_sale_cost=0.0 if Limit.DEMAND in soft else None)
    inbound, outbound, kinds = instance.inbound, instance.outbound, instance.commodities
    live = (~instance.never_open | (Limit.NEVER_OPEN in soft))[:, None]
    if kinds and Limit.PRODUCT_RANGE in soft:
        widened = replace(kinds, limit=np.where(kinds.limit > 0, kinds.limit, np.inf))
        instance = replace(instance, commodities=widened)

    def opened(arcs: Arcs, most: Floats) -> Floats:
        return np.where(live & (arcs.allowed | (Limit.FORBIDDEN_LANES in soft)), most, 0.0)

    def by_carrier(arcs: Arcs) -> Floats:
        times = MOST_SHIPMENTS / arcs.shipments if Limit.SHIPMENT_SIZE in soft else 1
        return opened(arcs, arcs.most * times)

    most = by_carrier(inbound), by_carrier(outbound), opened(outbound, outbound.most_driven)
    model = unpriced_model(instance, *most, [r for limit, r in _STRETCHES.items() if limit in soft])
    x = model.x
    stretch = model.stretch + x.unserved.sum() + (~outbound.allowed * model.own).sum()
    for name in ("inbound", "outbound"):
        freight, arcs = getattr(model, name), getattr(instance, name)
        stretch += freight.cost.sum()
        if Limit.SHIPMENT_SIZE in soft:
            sizes = rules.Rows(freight.flow, "<=", arcs.most)
            stretch += add_rows(model.pyomo, f"{name}_size", sizes, soft=True)
        if before:  # the shorter, the better
            km = 1 + np.nan_to_num(arcs.km) / (1 + np.nan_to_num(arcs.km).max(initial=0))
            stretch += ((getattr(before, name).most == 0) * km * freight.flow).sum()
    if kinds and Limit.PRODUCT_RANGE in soft:
        stretch += ((kinds.limit == 0) * x.supplies_of.sum(axis=1)).sum()
    if rules.no_rules_but(instance, *rules.KEPT_BY_OPENING_MORE):
        for variable in x.is_open.variables[~instance.never_open]:
            variable.setlb(1)
    cheapest_first = instance.investment / (instance.investment.sum() + 1) * instance.never_open
    model.minimise(stretch + (cheapest_first * x.is_open).sum())
    return model
