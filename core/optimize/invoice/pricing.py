"""The bill for a way of shipping, and the Plan that it becomes."""

import logging
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass

from ...network.lanes import Leg
from ...network.network import Network
from ...network.tariffs.tariff import SLACK, Quote
from ...text.messages import Message, msg
from ..plan import OPTIMAL_GAP, Costs, Flow, Operations, Plan, Round, Shipping
from .goods import Goods, above
from .rounds import price_rounds
from .rules import broken_rules

ROUNDING = 1e-6  # relative: solvers' bounds are no more exact than this


class FalseBoundError(RuntimeError):
    """A bound lies above the cost of a real plan, so the code that gave it is wrong."""


@dataclass(frozen=True, kw_only=True)
class Invoice(Operations):
    """`breaches` lists each rule broken. A flow that nothing prices is left out of the costs."""

    breaches: tuple[Message, ...]

    def to_plan(self, bound: float | None, achieved: float | None = None) -> Plan:
        """The plan, given a lower bound on what was minimised (by default the total cost).

        A bound above that is a fault. The plan is still good, but nothing is proven about it.
        """
        value = self.costs.total if achieved is None else achieved
        if bound is not None and bound > value * (1 + ROUNDING) + ROUNDING:
            problem = f"The bound {bound} is above a plan that achieves {value}."
            if os.environ.get("LUMBUNG_STRICT"):
                raise FalseBoundError(problem)
            logging.getLogger("lumbung").error(problem)
            bound = None
        gap = None
        if bound is not None:
            bound = value if bound >= value * (1 - 1e-11) else max(bound, 0.0)
            gap = (value - bound) / value if value > 0 else 0.0
        billed = {name: getattr(self, name) for name in Operations.__dataclass_fields__}
        proven = gap is not None and gap <= OPTIMAL_GAP
        return Plan("optimal" if proven else "feasible", bound=bound, gap=gap, **billed)


def price_plan(
    network: Network, shipping: Shipping, lost_sale_cost: float | None = None
) -> Invoice:
    """With a `lost_sale_cost`, customers may get less than their demand."""
    breaches: list[Message] = []
    rounds, shares = price_rounds(network, shipping, breaches)
    flows = {
        name: tuple(_priced_flows(network, leg, shipping, shares, breaches))
        for name, leg in network.legs.items()
    }
    goods = Goods(network, shipping)
    opened = [dc for dc in network.dcs if dc.id in shipping.open_dcs]
    breaches += broken_rules(network, opened, goods, flows, lost_sale_cost is not None)

    short = [(c.demand, goods.received("customer", c.id)) for c in network.customers]
    shortfall = math.fsum(need - got for need, got in short if above(need, got))
    freight = {name: math.fsum(f.cost for f in flows[name] if not f.by_round) for name in flows}
    costs = Costs(
        investment=math.fsum(dc.outlay for dc in opened),
        inbound_freight=freight["inbound"],
        outbound_freight=freight["outbound"],
        direct_freight=freight["direct"],
        rounds=_month_of(network, rounds),
        production=_production(network, goods),
        handling=math.fsum(dc.handling_cost * goods.sent("dc", dc.id) for dc in network.dcs),
        running=math.fsum(dc.monthly_cost for dc in opened),
        lost_sales=shortfall * (lost_sale_cost or 0.0),
        months_factor=network.settings.months_factor,
    )
    emissions = math.fsum(dc.monthly_co2 for dc in opened) + math.fsum(
        leg.co2_per_unit_km * flow.quantity * (flow.km or 0.0)
        for name, leg in network.legs.items()
        for flow in flows[name]
    )
    return Invoice(
        open_dcs=tuple(dc.id for dc in opened),
        inbound=flows["inbound"],
        outbound=flows["outbound"],
        direct=flows["direct"],
        rounds=rounds,
        costs=costs,
        emissions=emissions,
        shortfall=shortfall,
        breaches=tuple(breaches),
    )


def vehicles_used(quote: Quote) -> tuple[tuple[str, int], ...]:
    """A vehicle without a name goes by its payload."""
    fleet = zip(quote.tariff.bands, quote.vehicles, strict=False)
    return tuple((v.vehicle or f"{v.to_qty:.10g} unit", count) for v, count in fleet if count)


def _month_of(network: Network, rounds: tuple[Round, ...]) -> float:
    return math.fsum(trip.cost for trip in rounds) * network.settings.deliveries_per_month


def _production(network: Network, goods: Goods) -> float:
    return math.fsum(
        plant.unit_cost * goods.sent("plant", plant.id)
        + sum(s.unit_cost * goods.sent("plant", plant.id, s.product) for s in plant.supply)
        for plant in network.plants
    )


def _priced_flows(
    network: Network,
    leg: Leg,
    shipping: Shipping,
    shares: dict[tuple[str, str, str], float],
    breaches: list[Message],
) -> Iterator[Flow]:
    name = leg.kind.name
    lanes = sorted((leg.position(*ids), ids, q) for ids, q in shipping.flows.get(name, {}).items())
    for (row, column), ids, amount in lanes:
        if abs(quantity := float(amount)) <= SLACK:
            continue
        lane, terms = leg.label(row, column), leg.terms(row, column)
        share = shares.get((name, *ids))
        if quantity < 0:
            breaches.append(msg("{lane} carries a negative quantity.", lane=lane))
            continue
        if not leg.in_use:
            breaches.append(msg("{lane} is used, but direct delivery is off.", lane=lane))
            continue
        if not leg.exists[row, column] or not (terms.tariffs or share is not None):
            breaches.append(msg("{lane} has no distance or no tariff.", lane=lane))
            continue
        if not leg.typed.allowed[row, column]:
            breaches.append(msg("{lane} is a forbidden lane.", lane=lane))
        elif not leg.permitted[row, column]:
            breaches.append(
                msg("{lane} is {km} km, over the longest delivery.", lane=lane, km=terms.km)
            )
        pieces = shipping.products.get(name, {}).get(ids, {})
        products = tuple((p.id, float(pieces[p.id])) for p in network.products if pieces.get(p.id))
        breaches += _product_breaches(network, lane, quantity, products)
        km = None if math.isnan(terms.km) else terms.km
        if share is not None:
            yield Flow(*ids, quantity, share, km, leg=name, products=products, by_round=True)
        elif quote := terms.quote(quantity):
            cost, carrier, trucks = (
                quote.total * terms.shipments,
                quote.tariff,
                vehicles_used(quote),
            )
            yield Flow(*ids, quantity, cost, km, carrier.name, trucks, leg=name, products=products)
        else:
            breaches.append(
                msg(
                    "{lane} carries {quantity} units, but its tariff stops at {most}.",
                    lane=lane,
                    quantity=quantity,
                    most=terms.largest_flow,
                )
            )


def _product_breaches(
    network: Network, lane: str, quantity: float, products: tuple[tuple[str, float], ...]
) -> Iterator[Message]:
    counts = [pieces for _, pieces in products] if network.by_product else [quantity]
    if network.settings.whole_units and any(abs(n - round(n)) > SLACK for n in counts):
        yield msg("{lane} carries a fraction, where only whole ones may go.", lane=lane)
    if network.by_product:
        load = math.fsum(network.product(id).load * pieces for id, pieces in products)
        if above(load, quantity) or above(quantity, load) or min(counts, default=0) < 0:
            yield msg("The products on {lane} do not add up to its load.", lane=lane)
