"""Between a Solution's arrays and the owner's own places."""

import numpy as np

from ..invoice import Invoice, price_plan
from ..plan import Plan, Shipping
from ..request import Request
from .instance import Instance, Solution


def decode(instance: Instance, solution: Solution) -> Shipping:
    dcs, plants, customers = instance.dc_ids, instance.plant_ids, instance.customer_ids
    flows = {
        leg: {(origins[i], ends[j]): loads.item(i, j) for i, j in np.argwhere(loads).tolist()}
        for leg, loads, origins, ends in (
            ("inbound", solution.supplies.T, plants, dcs),
            ("outbound", solution.deliveries, dcs, customers),
        )
    }
    return Shipping({dcs[dc] for dc in np.flatnonzero(solution.is_open)}, flows)


def bill(request: Request, instance: Instance, solution: Solution) -> Invoice:
    """Priced and checked on the Network, so that a fault in compiling cannot go unseen."""
    return price_plan(request.network, decode(instance, solution), request.lost_sale_cost)


def encode(instance: Instance, plan: Plan) -> Solution:
    """As much of a plan, perhaps for another network, as has a place in this instance."""
    dcs, plants, customers = (
        {id: index for index, id in enumerate(ids)}
        for ids in (instance.dc_ids, instance.plant_ids, instance.customer_ids)
    )
    supplies, deliveries = np.zeros((len(dcs), len(plants))), np.zeros((len(dcs), len(customers)))
    for flows, matrix, origins, destinations in (
        (plan.inbound, supplies.T, plants, dcs),
        (plan.outbound, deliveries, dcs, customers),
    ):
        for flow in flows:
            if flow.origin in origins and flow.destination in destinations:
                matrix[origins[flow.origin], destinations[flow.destination]] = flow.quantity
    return Solution(np.array([id in plan.open_dcs for id in dcs], dtype=bool), supplies, deliveries)
