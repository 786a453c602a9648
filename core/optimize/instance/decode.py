"""Between a Solution's arrays and the owner's own places and products."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..invoice import Invoice, price_plan
from ..plan import Lane, Plan, Shipping
from ..request import Request
from .arrays import Floats
from .instance import Instance, Solution
from .product_mix import product_mix

LegAndLane = tuple[str, Lane]


def decode(instance: Instance, solution: Solution) -> Shipping:
    legs = ["inbound", "outbound", *["direct"] * bool(instance.gates.any())]
    flows: dict[str, dict[Lane, float]] = {leg: {} for leg in legs}
    products: dict[str, dict[Lane, dict[str, float]]] = {leg: {} for leg in legs}
    sides = solution.supplies, solution.deliveries
    mixes = product_mix(instance, solution) if instance.catalogue else (None, None)
    for loads, names, mix in zip(sides, (_supply_lane, _delivery_lane), mixes, strict=True):
        pieces = None if mix is None else mix.T.tolist()
        for number, (dc, other) in enumerate(np.argwhere(loads).tolist()):
            if named := names(instance, dc, other):
                leg, lane = named
                flows[leg][lane] = loads.item(dc, other)
                if pieces and instance.catalogue:
                    counts = zip(instance.catalogue.ids, pieces[number], strict=True)
                    products[leg][lane] = {id: count for id, count in counts if count}
    opened = {instance.dc_ids[dc] for dc in np.flatnonzero(solution.is_open & ~instance.gates)}
    return Shipping(opened, flows, products)


def bill(request: Request, instance: Instance, solution: Solution) -> Invoice:
    """Priced and checked on the Network, so that a fault in compiling cannot go unseen."""
    return price_plan(request.network, decode(instance, solution), request.lost_sale_cost)


def encode(instance: Instance, plan: Plan | Shipping) -> Solution:
    """As much of a plan, perhaps for another network, as has a place in this instance."""
    shipping = plan.shipping if isinstance(plan, Plan) else plan
    catalogue, kinds = instance.catalogue, instance.commodities
    layers = 1 + (len(kinds.load) if kinds else 0)  # the load, then each commodity's part of it
    sides = [np.zeros((layers, *arcs.km.shape)) for arcs in (instance.inbound, instance.outbound)]
    for (leg, lane), cells in _places_in(instance, shipping):
        loads = np.zeros(layers)
        loads[0] = shipping.flows[leg][lane]
        if kinds and catalogue:
            pieces = shipping.products.get(leg, {}).get(lane, {})
            counts = np.array([pieces.get(id, 0.0) for id in catalogue.ids])
            loads[1:] = np.bincount(catalogue.commodity, counts * catalogue.load)
        for side, dc, other in cells:
            sides[side][:, dc, other] += loads
    is_open = instance.gates | [id in shipping.open_dcs for id in instance.dc_ids]
    parts: list[Floats | None] = [side[1:] if kinds else None for side in sides]
    return Solution(is_open, sides[0][0], sides[1][0], parts[0], parts[1])


def _supply_lane(instance: Instance, dc: int, plant: int) -> LegAndLane | None:
    leg, id = instance.origins[dc]
    return None if leg == "direct" else ("inbound", (instance.plant_ids[plant], id))


def _delivery_lane(instance: Instance, dc: int, customer: int) -> LegAndLane | None:
    leg, id = instance.origins[dc]
    return leg, (id, instance.customer_ids[customer])


def _places_in(instance: Instance, shipping: Shipping) -> Iterator[tuple[LegAndLane, list[Any]]]:
    """Each lane that the instance has, and its (0 for supplies or 1, DC, other end) there."""
    rows, plants, customers = (
        {key: index for index, key in enumerate(keys)}
        for keys in (instance.origins, instance.plant_ids, instance.customer_ids)
    )
    for leg, flows in shipping.flows.items():
        for origin, end in flows:
            cells = []
            if leg != "outbound":
                dc = rows.get(("outbound", end) if leg == "inbound" else (leg, origin))
                cells.append((0, dc, plants.get(origin)))
            if leg != "inbound":
                cells.append((1, rows.get((leg, origin)), customers.get(end)))
            if not any(None in cell for cell in cells):
                yield (leg, (origin, end)), cells
