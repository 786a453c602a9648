"""Turns a request into an Instance. No solver reads the Network itself."""

from collections.abc import Sequence

import numpy as np

from ...network.lanes import Leg
from ...network.places import Place
from ..request import Request
from .arcs import Arcs
from .arrays import Floats
from .instance import Instance


def compile_request(request: Request) -> Instance:
    network, rules = request.network, request.network.settings
    plants, dcs, budget = network.plants, network.dcs, request.budget
    ids = tuple(dc.id for dc in dcs)
    excluded = [[id in opened for id in ids] for opened in request.excluded if opened <= set(ids)]

    return Instance(
        plant_ids=tuple(plant.id for plant in plants),
        dc_ids=ids,
        customer_ids=tuple(customer.id for customer in network.customers),
        demand=_column(network.customers, "demand"),
        plant_limit=_column(plants, "capacity"),
        making=_column(plants, "unit_cost"),
        dc_limit=_column(dcs, "capacity"),
        investment=_column(dcs, "investment"),
        running=_column(dcs, "monthly_cost"),
        handling=_column(dcs, "handling_cost"),
        dc_co2=_column(dcs, "monthly_co2"),
        always_open=np.array([dc.status == "open" for dc in dcs], dtype=bool),
        never_open=np.array([dc.status == "closed" for dc in dcs], dtype=bool),
        inbound=_arcs(network.inbound).map(np.transpose),
        outbound=_arcs(network.outbound, rules.max_delivery_km),
        months=rules.months_factor,
        fewest=rules.min_open or 0,
        most=len(dcs) if rules.max_open is None else rules.max_open,
        single_sourcing=rules.single_sourcing,
        whole_units=rules.whole_units,
        goal=request.goal,
        lost_sale_cost=request.lost_sale_cost,
        max_emissions=request.max_emissions,
        excluded=np.array(excluded, dtype=bool).reshape(len(excluded), len(ids)),
        budget=budget
        and (np.array([dict(budget.outlays).get(id, 0.0) for id in ids]), budget.most),
    )


def _column(places: Sequence[Place], name: str) -> Floats:
    return np.array([getattr(place, name) for place in places], dtype=float)


def _arcs(leg: Leg, longest_km: float | None = None) -> Arcs:
    allowed, contract = leg.typed.allowed, leg.contract.astype(np.intp)
    most = np.where(leg.km > (np.inf if longest_km is None else longest_km), 0.0, leg.largest_flow)
    co2 = np.nan_to_num(leg.km) * leg.co2_per_unit_km
    return Arcs(leg.km, leg.shipments, contract, most, allowed, co2, leg.contracts)
