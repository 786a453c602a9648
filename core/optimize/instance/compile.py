"""Turns a request into an Instance, and with that the owner's options into a few primitives.

Direct delivery becomes a gate at each plant: a DC that is always open, costs nothing, and is fed
by its own plant for free.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...network.lanes import Leg
from ...network.network import Network
from ...network.places import DC, Place
from ..request import Request
from .arcs import Arcs
from .arrays import Floats
from .commodities import compile_goods
from .instance import Instance


def compile_request(request: Request, *, priced: bool = True) -> Instance:
    """Unless `priced`, products that differ only in cost are not told apart."""
    network, rules, budget = request.network, request.network.settings, request.budget
    plants, real = network.plants, {dc.id for dc in network.dcs}
    gates = [
        DC(id=plant.id, investment=0, status="open") for plant in plants if rules.direct_delivery
    ]
    dcs = [*network.dcs, *gates]
    inbound, outbound = (
        _arcs(network, network.inbound).map(np.transpose),
        _arcs(network, network.outbound),
    )
    if gates:
        inbound = inbound.above(_into_gates(len(plants)))
        outbound = outbound.above(_arcs(network, network.direct))
    goods = compile_goods(network, request.lost_sale_cost is not None, priced)

    def by_id(values: dict[str, float], for_gates: float) -> list[float]:
        return [values.get(dc.id, 0.0) for dc in network.dcs] + [for_gates] * len(gates)

    excluded = [by_id(dict.fromkeys(ids, 1), 1) for ids in request.excluded if ids <= real]
    sites = {
        site: number for number, site in enumerate(dict.fromkeys(dc.site for dc in dcs if dc.site))
    }
    return Instance(
        plant_ids=tuple(plant.id for plant in plants),
        dc_ids=tuple(dc.id for dc in dcs),
        customer_ids=tuple(customer.id for customer in network.customers),
        demand=_column(network.customers, "demand"),
        plant_limit=_column(plants, "capacity"),
        making=_column(plants, "unit_cost") + goods.making,
        dc_limit=_column(dcs, "capacity"),
        investment=_column(dcs, "outlay"),
        running=_column(dcs, "monthly_cost"),
        handling=_column(dcs, "handling_cost"),
        dc_co2=_column(dcs, "monthly_co2"),
        always_open=np.array([dc.status == "open" for dc in dcs], dtype=bool),
        never_open=np.array([dc.status == "closed" for dc in dcs], dtype=bool),
        gates=np.arange(len(dcs)) >= len(real),
        site=np.array([sites.get(dc.site, -1) for dc in dcs], dtype=np.intp),
        inbound=replace(inbound, most=np.where(goods.makes_any, inbound.most, 0.0)),
        outbound=outbound,
        near=~(outbound.km > (rules.service_km or 0.0)),
        catalogue=goods.catalogue,
        commodities=goods.commodities,
        months=rules.months_factor,
        fewest=(rules.min_open or 0) + len(gates),
        most=len(dcs) if rules.max_open is None else rules.max_open + len(gates),
        single_sourcing=rules.single_sourcing,
        whole_units=goods.whole_units,
        service_share=(rules.service_share or 0.0) / 100,
        goal=request.goal,
        lost_sale_cost=request.lost_sale_cost,
        max_emissions=request.max_emissions,
        excluded=np.array(excluded, dtype=bool).reshape(len(excluded), len(dcs)),
        budget=budget and (np.array(by_id(dict(budget.outlays), 0)), budget.most),
    )


def _column(places: Sequence[Place], name: str) -> Floats:
    return np.array([getattr(place, name) for place in places], dtype=float)


def _arcs(network: Network, leg: Leg) -> Arcs:
    longest = network.settings.max_delivery_km
    too_far = leg.km > (longest if leg.kind.delivers and longest is not None else np.inf)
    return Arcs(
        km=leg.km,
        shipments=leg.shipments,
        contract=leg.contract.astype(np.intp),
        unit_price=leg.typed.unit_price,
        most=np.where(too_far, 0.0, leg.largest_flow),
        allowed=leg.typed.allowed,
        drivable=leg.drivable,
        most_driven=np.where(too_far, 0.0, _most_driven(network, leg)),
        co2=np.nan_to_num(leg.km) * leg.co2_per_unit_km,
        contracts=leg.contracts,
    )


def _most_driven(network: Network, leg: Leg) -> Any:
    """No limit where the largest vehicle can go; a smaller one gets no more calls than it would."""
    if not leg.by_fleet:
        return 0.0
    payload = np.max([v.payload * (2 * leg.km <= v.max_km + 1e-6) for v in network.fleet], axis=0)
    calls = np.array([network.calls_needed(customer) for customer in network.customers])
    largest = payload == max(vehicle.payload for vehicle in network.fleet)
    return np.where(largest, np.inf, payload * calls * network.settings.deliveries_per_month)


def _into_gates(plants: int) -> Arcs:
    own, zeros = np.eye(plants, dtype=bool), np.zeros((plants, plants))
    return Arcs(
        km=zeros,
        shipments=zeros + 1,
        contract=zeros.astype(np.intp),
        unit_price=zeros,
        most=np.where(own, np.inf, 0.0),
        allowed=zeros == 0,
        drivable=zeros > 0,
        most_driven=zeros,
        co2=zeros,
        contracts=((),),
    )
