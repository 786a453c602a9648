"""The convex-combination model of Kurniawan et al. (2021), faults included.

Each constraint names the paper's equation.
"""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...network.lanes import Leg
from ...network.network import Network
from ..instance.compile import compile_request
from ..invoice import Invoice
from ..plan import OPTIMAL_GAP, Lane, Plan
from ..request import Request
from . import rules
from .highs import QUICK, THOROUGH, run_highs
from .linear import Linear, Terms, weighted
from .model import add_rules, check_agreement
from .published import Curves, PublishedPrices

MOST_LANES_PROVEN_TO_ZERO = 100


class _Lanes:
    """One leg. A lane's quantity and cost are the same blend of its curve's points."""

    def __init__(self, block: Any, network: Network, curves: Curves) -> None:
        self.curves = curves
        points = [(*lane, n) for lane, c in curves.items() for n in range(len(c.quantities))]
        banded = [lane for lane, curve in curves.items() if len(curve.quantities) > 2]
        bands = {lane: range(len(curves[lane].quantities) - 1) for lane in banded}
        block.weight = pyo.Var(points, bounds=(0, 1))
        block.in_band = pyo.Var([(*ln, n) for ln in bands for n in bands[ln]], within=pyo.Binary)

        self.cost: Terms = []
        self.flow: dict[Lane, Terms] = defaultdict(list)
        self.leaving: dict[str, Terms] = defaultdict(list)
        self.arriving: dict[str, Terms] = defaultdict(list)
        for (origin, destination, n), weight in block.weight.items():
            curve = curves[origin, destination]
            self.cost.append((curve.costs[n], weight))
            for terms in (
                self.flow[origin, destination],
                self.leaving[origin],
                self.arriving[destination],
            ):
                terms.append((curve.quantities[n], weight))

        @block.Constraint(list(curves))
        def weights_sum_to_one(_: Any, origin: str, destination: str) -> Any:
            """Eqs. 8 and 13."""
            return weighted((1.0, weight) for _q, weight in self.flow[origin, destination]) == 1

        @block.Constraint([point for point in points if point[:2] in bands])
        def weight_beside_band(_: Any, origin: str, destination: str, n: int) -> Any:
            """Eqs. 9 and 14. A lane with one band needs no choice of band."""
            lane = origin, destination
            beside = [(-1.0, block.in_band[*lane, b]) for b in (n - 1, n) if b in bands[lane]]
            return weighted([(1.0, block.weight[*lane, n]), *beside]) <= 0

        @block.Constraint(banded)
        def one_band(_: Any, origin: str, destination: str) -> Any:
            """Eqs. 10 and 15."""
            lane = origin, destination
            return weighted((1.0, block.in_band[*lane, b]) for b in bands[lane]) == 1

        if network.settings.whole_units:
            block.units = pyo.Var(list(curves), within=pyo.NonNegativeIntegers)

            @block.Constraint(list(curves))
            def whole_units_only(_: Any, origin: str, destination: str) -> Any:
                lane = origin, destination
                return weighted([*self.flow[lane], (-1.0, block.units[lane])]) == 0

    def quantities(self) -> dict[Lane, float]:
        solved = {
            lane: sum(quantity * weight.value for quantity, weight in terms)
            for lane, terms in self.flow.items()
        }
        return {lane: float(f"{round(q, 8):.12g}") for lane, q in solved.items() if q > 1e-7}


def _build(prices: PublishedPrices) -> tuple[Any, _Lanes, _Lanes]:
    model, network = pyo.ConcreteModel(), prices.network
    dcs = [dc.id for dc in network.dcs]
    model.is_open = pyo.Var(dcs, within=pyo.Binary)
    model.inbound, model.outbound = pyo.Block(), pyo.Block()
    supply = _Lanes(model.inbound, network, prices.inbound)
    delivery = _Lanes(model.outbound, network, prices.outbound)
    room = {dc.id: min(dc.capacity, network.total_demand) for dc in network.dcs}

    @model.Objective()
    def total_cost(_: Any) -> Any:
        """Eq. 17."""
        investment = [(dc.outlay, model.is_open[dc.id]) for dc in network.dcs]
        return weighted(supply.cost + investment + delivery.cost)

    @model.Constraint([p.id for p in network.plants if p.capacity < network.total_demand])
    def plant_capacity(_: Any, plant: str) -> Any:
        """Eq. 18."""
        return weighted(supply.leaving[plant]) <= network.plant(plant).capacity

    @model.Constraint(list(supply.curves))
    def inbound_capacity(_: Any, plant: str, dc: str) -> Any:
        """Eq. 19, which limits each lane and not their sum."""
        return weighted([*supply.flow[plant, dc], (-room[dc], model.is_open[dc])]) <= 0

    @model.Constraint([customer.id for customer in network.customers])
    def meet_demand(_: Any, customer: str) -> Any:
        """Eq. 20."""
        return weighted(delivery.arriving[customer]) == network.customer(customer).demand

    @model.Constraint(dcs)
    def outbound_capacity(_: Any, dc: str) -> Any:
        """Eq. 21."""
        return weighted([*delivery.leaving[dc], (-room[dc], model.is_open[dc])]) <= 0

    @model.Constraint()
    def total_balance(_: Any) -> Any:
        """Eq. 22: in total only, so a DC can ship goods that it never received."""
        received = [term for terms in supply.flow.values() for term in terms]
        shipped = [(-q, weight) for terms in delivery.flow.values() for q, weight in terms]
        return weighted(received + shipped) == 0

    model.serves = pyo.Var(
        list(delivery.curves) * network.settings.single_sourcing, within=pyo.Binary
    )
    if network.settings.single_sourcing:

        @model.Constraint(list(delivery.curves))
        def all_or_nothing(_: Any, dc: str, customer: str) -> Any:
            everything = (-network.customer(customer).demand, model.serves[dc, customer])
            return weighted([*delivery.flow[dc, customer], everything]) == 0

    x = rules.Decisions(
        Linear.of((len(dcs),), [range(len(dcs))], model.is_open.values()),
        _by_dc(network.inbound, supply.flow, -1),
        _by_dc(network.outbound, delivery.flow),
        _by_dc(network.outbound, {lane: [(1.0, used)] for lane, used in model.serves.items()}),
        Linear.zeros(len(network.customers)),
    )
    papers_own = rules.meet_demand, rules.dc_balance, rules.dc_capacity, rules.plant_capacity
    add_rules(model, compile_request(Request(network)), x, replaced=papers_own)
    return model, supply, delivery


def _by_dc(leg: Leg, lanes: dict[Lane, Terms], order: int = 1) -> Linear:
    at = [leg.position(*lane)[::order] for lane, terms in lanes.items() for _ in terms]
    terms = [term for terms in lanes.values() for term in terms]
    weights, variables = [weight for weight, _ in terms], [variable for _, variable in terms]
    return Linear.of(leg.km.shape[::order], np.reshape(at, (-1, 2)).T, variables, weights)


def solve_published(
    request: Request, on_progress: Callable[[Plan], None], should_stop: Callable[[], bool]
) -> Plan:
    began = time.perf_counter()
    prices = PublishedPrices(request.network)
    model, supply, delivery = _build(prices)
    built = time.perf_counter() - began

    def bill() -> Invoice:
        opened = {dc for dc, variable in model.is_open.items() if variable.value > 0.5}
        return prices.bill(opened, supply.quantities(), delivery.quantities())

    def report(bound: float) -> None:
        on_progress(replace(bill().to_plan(bound), model="published"))

    small = len(delivery.curves) <= MOST_LANES_PROVEN_TO_ZERO
    outcome = run_highs(
        model,
        time_limit=request.time_limit - built,
        gap=(0 if small else 0.99 * OPTIMAL_GAP) if request.gap is None else request.gap,
        options=QUICK if small else THOROUGH,
        should_stop=should_stop,
        on_solution=report,
    )
    seconds = {"build": built + outcome.build_seconds, "solve": outcome.solve_seconds}
    if outcome.objective is None:
        return Plan(outcome.status, "published", seconds=seconds)
    invoice = bill()
    check_agreement(invoice, invoice.costs.total, outcome.objective)
    return replace(invoice.to_plan(outcome.bound), model="published", seconds=seconds)
