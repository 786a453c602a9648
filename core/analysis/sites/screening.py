"""A quick estimate of what a DC would save in each district, to shade the map and to shortlist.

A customer is priced on its own, and on a round by its share of the trip there and back
(Daganzo, 1984). The driving between stops is left out, since it is alike from every origin.
"""

import math
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from ...geo.distances import great_circle_km, nearest
from ...geo.gazetteer import Area, districts_near
from ...geo.sea import crosses_sea
from ...network.lanes import Leg
from ...network.network import Network
from ...network.tariffs.tariff import LaneTerms
from ...optimize.plan import Plan

Floats = NDArray[np.float64]

MOST_DISTRICTS, MOST_LANES = 600, 300_000
LEAST_REACH_KM, FARTHEST_KM = 15.0, 150.0
SHARES_TRIED = (0.25, 0.5, 0.75, 1.0)  # of the customers who would gain, since trucks come whole
PLANTS_TRIED = 3


def spread_km(network: Network) -> float:
    """How far a customer typically lies from the middle of them all."""
    points = np.array([c.point for c in network.customers if c.demand and c.point])
    return float(np.median(great_circle_km(points, [tuple(np.median(points, axis=0))])))


def districts_around(network: Network, least: int) -> list[Area]:
    """Those near a customer or a plant, thinned evenly where there are too many."""
    places = (*network.plants, *(c for c in network.customers if c.demand))
    points = [place.point for place in places if place.point]
    areas = districts_near(points, max(LEAST_REACH_KM, spread_km(network) / 2))
    if len(areas) < least:
        areas = districts_near(points, FARTHEST_KM)[: 4 * least]
    most = max(least, min(MOST_DISTRICTS, MOST_LANES // len(network.customers)))
    kept, degrees = areas, 0.02
    while len(kept) > most:  # in each square of a grid, the one nearest to a customer stays
        squares = {(a.point[0] // degrees, a.point[1] // degrees): a for a in reversed(areas)}
        kept, degrees = list(squares.values()), 1.15 * degrees
    if not kept:
        return []
    # An island with no customer on it only looks near.
    starts = np.array([area.point for area in kept])
    offshore = crosses_sea(starts, np.array(points)[nearest(starts, points)[0]])
    return [area for area, away in zip(kept, offshore, strict=True) if not away] or kept


def monthly_costs_alone(network: Network, first: int) -> Floats:
    """For each DC from `first` on: restocking it and delivering to everyone from it."""
    deliveries: Floats = _delivery_costs(network, network.outbound)[first:].sum(axis=1)
    load = network.total_demand
    supplies = [_supply_cost(network, first + n, load) for n in range(len(deliveries))]
    return deliveries + np.array(supplies, dtype=np.float64)


def monthly_savings(network: Network, first: int, base: Plan, *, may_replace: bool) -> Floats:
    """For each DC from `first` on, against a plan that uses only those before it."""
    demand = np.array([customer.demand for customer in network.customers])
    costs = {name: _delivery_costs(network, network.legs[name]) for name in ("outbound", "direct")}
    supply: dict[str, float] = defaultdict(float)
    for flow in base.inbound:
        supply[flow.destination] += flow.cost
    now, loads = np.zeros(len(demand)), base.loads()
    for flow in base.deliveries:
        row, column = network.legs[flow.leg].position(flow.origin, flow.destination)
        whole = costs[flow.leg][row, column]
        now[column] += whole * flow.quantity / demand[column] if whole < math.inf else flow.cost
        if flow.leg == "outbound":
            each = supply[flow.origin] / loads[flow.origin] + network.dc(flow.origin).handling_cost
            now[column] += each * flow.quantity
    closures = _closures(network, base) if may_replace else []
    most_supplied = np.where(network.inbound.usable, network.inbound.largest_flow, 0).max(0)[first:]
    savings = np.zeros(len(network.dcs) - first)
    for n, gains in enumerate(now - costs["outbound"][first:]):
        gainers = np.flatnonzero(gains > 0)
        gainers = gainers[np.argsort(-gains[gainers] / demand[gainers])]
        ways = [(gainers[: math.ceil(share * len(gainers))], 0.0) for share in SHARES_TRIED]
        for orphans, spared in closures:
            # Then as many of the other gainers as its supply lanes can carry.
            taken = np.r_[np.flatnonzero(orphans), gainers[~orphans[gainers]]]
            fitting = np.sum(demand[taken].cumsum() <= most_supplied[n])
            ways.append((taken[: max(fitting, orphans.sum())], spared))
        for taken, spared in ways:
            restocking = _supply_cost(network, first + n, demand[taken].sum())
            savings[n] = max(savings[n], spared + gains[taken].sum() - restocking)
    return savings


def _closures(network: Network, base: Plan) -> list[tuple[NDArray[np.bool_], float]]:
    """For each DC that may close, and for all at once: the customers left, and a month's saving."""
    closures = []
    for dc in (dc for dc in map(network.dc, base.open_dcs) if dc.status == "candidate"):
        served = {flow.destination for flow in base.outbound if flow.origin == dc.id}
        orphans = np.array([customer.id in served for customer in network.customers])
        closures.append((orphans, dc.monthly_cost + dc.outlay / base.costs.months_factor))
    if len(closures) > 1:
        closures.append((np.any([c[0] for c in closures], axis=0), sum(c[1] for c in closures)))
    return closures


def _supply_cost(network: Network, dc: int, load: float) -> float:
    """From the cheapest of the nearest plants, with the handling."""
    leg = network.inbound
    plants = np.flatnonzero(leg.usable[:, dc])
    tried = plants[np.argsort(leg.km[plants, dc])[:PLANTS_TRIED]]
    freight = min((leg.terms(p, dc).monthly_cost(load) for p in tried), default=math.inf)
    return freight + network.dcs[dc].handling_cost * load


def _delivery_costs(network: Network, leg: Leg) -> Floats:
    """[origin, customer]: a month of the whole demand, by the cheaper of carrier and round."""
    demand = np.array([customer.demand for customer in network.customers])
    costs = np.where(leg.usable & leg.unit_priced, leg.typed.unit_price * demand, np.inf)
    for column, load in enumerate(demand.tolist()):
        by_tariff = leg.usable[:, column] & ~leg.unit_priced[:, column]
        terms = np.c_[leg.contract[:, column], leg.shipments[:, column]]
        for contract, shipments in np.unique(terms[by_tariff], axis=0).tolist():
            rows = by_tariff & (terms == (contract, shipments)).all(axis=1)
            km = leg.km[rows, column]
            knots = np.linspace(km.min(), km.max(), 3)  # a price is all but straight in the km
            lanes = (LaneTerms(leg.contracts[int(contract)], k, shipments) for k in knots)
            prices = [lane.monthly_cost(load) for lane in lanes]
            costs[rows, column] = np.interp(km, knots, prices) if prices[0] < math.inf else math.inf
    visits = network.settings.deliveries_per_month
    for vehicle in network.fleet:
        share = np.maximum(
            demand / visits / vehicle.payload, 1 / (vehicle.max_stops or len(demand))
        )
        trip = vehicle.per_trip + 2 * vehicle.per_km * leg.km
        reached = leg.drivable & (2 * leg.km <= vehicle.max_km)
        costs = np.where(
            reached, np.minimum(costs, visits * (share * trip + vehicle.per_stop)), costs
        )
    return np.where(demand > 0, costs, 0.0)
