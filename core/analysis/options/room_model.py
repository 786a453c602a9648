"""The largest multiple of demand that can be served, at any price. Runs in a worker."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...network.lanes import Leg
from ...network.network import Network
from ...optimize.diagnosis.checks import lane_limits
from ...optimize.mip.highs import run_highs
from ...optimize.mip.model import add_opening_rules
from ...optimize.mip.operations import Terms, weighted


def most_demand(network: Network, most_times: float, seconds: float) -> tuple[float, bool]:
    """The multiple and True, or if time runs out a bound above it and False."""
    rules, model = network.settings, pyo.ConcreteModel()
    model.times = pyo.Var(bounds=(0, most_times))
    model.is_open = pyo.Var([dc.id for dc in network.dcs], within=pyo.Binary)
    add_opening_rules(model, network, model.is_open)
    # With whole limits and whole amounts served, whole flows exist: they need not be integers here.
    whole = rules.whole_units
    model.flow = pyo.VarList(within=pyo.NonNegativeReals)
    model.served = pyo.VarList(within=pyo.NonNegativeIntegers if whole else pyo.NonNegativeReals)
    model.source, model.rows = pyo.VarList(within=pyo.Binary), pyo.ConstraintList()
    live = np.array([dc.status != "closed" for dc in network.dcs])
    needs = np.ceil([customer.demand * most_times for customer in network.customers])
    made, received = _lanes(model, network.inbound, live[None, :] * needs.sum(), whole)
    shipped, delivered = _lanes(model, network.outbound, np.outer(live, needs), whole)

    for plant in network.plants:
        if math.isfinite(plant.capacity):
            model.rows.add(weighted(made[plant.id]) <= _usable(plant.capacity, whole))
    for dc in network.dcs:
        room = _usable(min(dc.capacity, float(needs.sum())), whole)
        model.rows.add(weighted([*shipped[dc.id], (-room, model.is_open[dc.id])]) <= 0)
        model.rows.add(weighted(received[dc.id] + [(-1.0, f) for _, f in shipped[dc.id]]) == 0)
    for customer in network.customers:
        flows, served = delivered[customer.id], model.served.add()
        model.rows.add(weighted([*flows, (-1.0, served)]) >= 0)
        model.rows.add(weighted([(1.0, served), (-customer.demand, model.times)]) >= 0)
        if rules.single_sourcing:
            sources = [(1.0, model.source.add()) for _ in flows]
            model.rows.add(weighted(sources) <= 1)
            for (_, flow), (_, source) in zip(flows, sources, strict=True):
                model.rows.add(weighted([(1.0, flow), (-flow.ub, source)]) <= 0)

    model.most_demand = pyo.Objective(expr=weighted([(-1.0, model.times)]))
    outcome = run_highs(model, time_limit=seconds, gap=1e-7)
    if outcome.status == "optimal":
        return float(model.times.value), True
    if outcome.status == "infeasible":
        return 0.0, True
    return min(most_times, -outcome.bound), False


def _lanes(
    model: Any, leg: Leg, wanted: Any, whole: bool
) -> tuple[dict[str, Terms], dict[str, Terms]]:
    """A flow for each usable lane, listed by its origin and by its destination."""
    leaving: dict[str, Terms] = defaultdict(list)
    arriving: dict[str, Terms] = defaultdict(list)
    limits = np.where(leg.usable, np.minimum(lane_limits(leg), wanted), 0.0)
    for row, column in np.argwhere(limits > 0).tolist():
        flow = model.flow.add()
        flow.setub(_usable(limits.item(row, column), whole))
        leaving[leg.origins[row].id].append((1.0, flow))
        arriving[leg.destinations[column].id].append((1.0, flow))
    return leaving, arriving


def _usable(limit: float, whole: bool) -> float:
    return math.floor(limit + 1e-9) if whole else limit
