"""The elastic model: a way to ship that stretches the chosen limits as little as possible.

Prices play no part, so it has one variable for each lane and is far smaller than the exact model.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...network.lanes import Leg
from ...network.network import Network
from ..mip.highs import QUICK, THOROUGH, run_highs
from ..mip.operations import Lane, Terms, weighted
from .checks import lane_limits
from .limits import MOST_SHIPMENTS, NOISE, Limit, Shipping
from .pooling import PooledCustomers

MOST_LANES_CALLED_SMALL = 200


class UndecidedError(Exception):
    """Time ran out with neither a way to ship nor proof that there is none."""


class _ElasticModel:
    def __init__(self, network: Network, soft: Collection[Limit]) -> None:
        self.network, self.soft, self.rules = network, soft, network.settings
        self.whole = self.rules.whole_units
        self.model = model = pyo.ConcreteModel()
        model.slack, model.choice = pyo.VarList(bounds=(0, None)), pyo.VarList(within=pyo.Binary)
        model.rows = pyo.ConstraintList()
        self.stretch: Terms = []
        self.is_open = {dc.id: model.choice.add() for dc in network.dcs}
        live = np.array([d.status != "closed" or Limit.NEVER_OPEN in soft for d in network.dcs])
        longest_km = self.rules.max_delivery_km
        near = network.outbound.km <= (math.inf if longest_km is None else longest_km)
        model.inbound, model.outbound = pyo.Block(), pyo.Block()
        self.supply = self._add_lanes(model.inbound, network.inbound, live[None, :])
        self.delivery = self._add_lanes(model.outbound, network.outbound, live[:, None] & near)
        self._add_opening_rules()
        self._add_places()

    def _at_most(self, terms: Terms, most: float, limit: Limit | None = None) -> None:
        """A row that may be stretched, at a price, if its limit is soft."""
        if limit in self.soft:
            slack = self.model.slack.add()
            terms = [*terms, (-1.0, slack)]
            self.stretch.append((1.0, slack))
        self.model.rows.add(weighted(terms) <= most)

    def _add_lanes(self, block: Any, leg: Leg, wanted: Any) -> dict[Lane, Any]:
        network, most = self.network, lane_limits(leg)
        wanted = wanted & (most > 0) & (leg.typed.allowed | (Limit.FORBIDDEN_LANES in self.soft))
        lanes = np.argwhere(wanted).tolist()
        domain = pyo.NonNegativeIntegers if self.whole else pyo.NonNegativeReals
        block.flow = pyo.Var(range(len(lanes)), within=domain)
        flows = {}
        for (row, column), flow in zip(lanes, block.flow.values(), strict=True):
            flows[leg.origins[row].id, leg.destinations[column].id] = flow
            outbound = leg is network.outbound
            need = network.customers[column].demand if outbound else network.total_demand
            largest = most.item(row, column)
            if largest < need and Limit.SHIPMENT_SIZE in self.soft:
                self._at_most([(1.0, flow)], largest, Limit.SHIPMENT_SIZE)
                largest *= MOST_SHIPMENTS / leg.shipments.item(row, column)
            top = min(need, largest)
            flow.setub(math.floor(top + NOISE) if self.whole else top)
            if not leg.typed.allowed[row, column]:
                allowed = self.model.choice.add()
                self._at_most([(1.0, flow), (-top, allowed)], 0)
                self.stretch.append((1.0, allowed))
        return flows

    def _add_opening_rules(self) -> None:
        dearest = max(dc.investment for dc in self.network.dcs) or 1.0
        for dc in self.network.dcs:
            if dc.status == "candidate" and self.rules.max_open is None:
                self.is_open[dc.id].setlb(1)
            elif dc.status == "open":
                self._at_most([(-1.0, self.is_open[dc.id])], -1, Limit.ALWAYS_OPEN)
            elif dc.status == "closed" and Limit.NEVER_OPEN in self.soft:
                cheapest_first = 1 + dc.investment / dearest / len(self.network.dcs)
                self.stretch.append((cheapest_first, self.is_open[dc.id]))
            elif dc.status == "closed":
                self._at_most([(1.0, self.is_open[dc.id])], 0)
        opened = self.is_open.values()
        if self.rules.min_open:
            self._at_most([(-1.0, dc) for dc in opened], -self.rules.min_open, Limit.FEWEST_OPEN)
        if self.rules.max_open is not None:
            self._at_most([(1.0, dc) for dc in opened], self.rules.max_open, Limit.MOST_OPEN)

    def _add_places(self) -> None:
        network, total = self.network, self.network.total_demand
        made, received = _by_end(self.supply)
        shipped, delivered = _by_end(self.delivery)
        for plant in network.plants:
            if plant.capacity < total:
                self._at_most(made[plant.id], plant.capacity, Limit.PLANT_CAPACITY)
        for dc in network.dcs:
            load, is_open = received[dc.id], self.is_open[dc.id]
            self.model.rows.add(weighted(load + [(-1.0, f) for _, f in shipped[dc.id]]) == 0)
            self._at_most([*load, (-total, is_open)], 0)
            if dc.capacity < total:
                self._at_most([*load, (-dc.capacity, is_open)], 0, Limit.DC_CAPACITY)
        for customer in network.customers:
            served = delivered[customer.id]
            self._at_most(served, customer.demand)
            self._at_most([(-1.0, flow) for _, flow in served], -customer.demand, Limit.DEMAND)
            if self.rules.single_sourcing:
                sources = [(1.0, self.model.choice.add()) for _ in served]
                self._at_most(sources, 1)
                for (_, flow), (_, source) in zip(served, sources, strict=True):
                    self._at_most([(1.0, flow), (-customer.demand, source)], 0)


def _by_end(flows: dict[Lane, Any]) -> tuple[dict[str, Terms], dict[str, Terms]]:
    leaving: dict[str, Terms] = defaultdict(list)
    arriving: dict[str, Terms] = defaultdict(list)
    for (origin, destination), flow in flows.items():
        leaving[origin].append((1.0, flow))
        arriving[destination].append((1.0, flow))
    return leaving, arriving


def _quantities(flows: dict[Lane, Any]) -> dict[Lane, float]:
    return {lane: round(f.value, 9) for lane, f in flows.items() if (f.value or 0) > NOISE}


def least_stretch(
    network: Network, soft: Collection[Limit], time_limit: float, should_stop: Callable[[], bool]
) -> Shipping | None:
    """None if no way exists. Only limits that come by degrees can be soft; lift the others."""
    pooled = PooledCustomers(network)
    elastic = _ElasticModel(pooled.network, soft)
    elastic.model.stretch = pyo.Objective(expr=weighted(elastic.stretch))
    outcome = run_highs(
        elastic.model,
        time_limit=time_limit,
        gap=1e-4,
        options=QUICK if len(elastic.delivery) <= MOST_LANES_CALLED_SMALL else THOROUGH,
        should_stop=should_stop,
    )
    if outcome.status == "unknown":
        raise UndecidedError
    if not outcome.found:
        return None
    opened = frozenset(dc for dc, choice in elastic.is_open.items() if (choice.value or 0) > 0.5)
    deliveries = pooled.shared_out(_quantities(elastic.delivery))
    return Shipping(opened, _quantities(elastic.supply), deliveries)
