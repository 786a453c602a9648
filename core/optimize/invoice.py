"""Prices a plan straight from the contracts and checks every rule, without a solver."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from ..network.lanes import Leg
from ..network.network import Network
from ..network.tariffs.tariff import SLACK, Quote
from ..text.messages import Message, msg
from .plan import OPTIMAL_GAP, Costs, Flow, Plan

Quantities = Mapping[tuple[str, str], float]


@dataclass(frozen=True)
class Invoice:
    """`breaches` lists each rule broken. A flow that no tariff prices is left out of the costs."""

    open_dcs: tuple[str, ...]
    inbound: tuple[Flow, ...]
    outbound: tuple[Flow, ...]
    costs: Costs
    emissions: float
    shortfall: float
    breaches: tuple[Message, ...]

    def to_plan(self, bound: float, achieved: float | None = None) -> Plan:
        """The plan, given a true lower bound on what was minimised (by default the total cost)."""
        value = self.costs.total if achieved is None else achieved
        bound = value if bound >= value * (1 - 1e-11) else max(bound, 0.0)
        gap = (value - bound) / value if value > 0 else 0.0
        return Plan(
            "optimal" if gap <= OPTIMAL_GAP else "feasible",
            bound=bound,
            gap=gap,
            open_dcs=self.open_dcs,
            inbound=self.inbound,
            outbound=self.outbound,
            costs=self.costs,
            emissions=self.emissions,
            shortfall=self.shortfall,
        )


def price_plan(
    network: Network,
    open_dcs: Collection[str],
    inbound: Quantities,
    outbound: Quantities,
    lost_sale_cost: float | None = None,
) -> Invoice:
    """Bill monthly quantities keyed by (origin id, destination id)."""
    breaches: list[Message] = []
    supplies = _priced_flows(network, network.inbound, inbound, breaches)
    deliveries = _priced_flows(network, network.outbound, outbound, breaches)
    made, received = _totals(inbound)
    shipped, delivered = _totals(outbound)
    opened = [dc for dc in network.dcs if dc.id in open_dcs]

    breaches += _plant_breaches(network, made)
    breaches += _dc_breaches(network, {dc.id for dc in opened}, received, shipped)
    breaches += _customer_breaches(network, delivered, deliveries, lost_sale_cost is not None)
    shortfall = math.fsum(
        c.demand - delivered[c.id] for c in network.customers if _above(c.demand, delivered[c.id])
    )
    costs = Costs(
        investment=math.fsum(dc.investment for dc in opened),
        inbound_freight=math.fsum(flow.cost for flow in supplies),
        outbound_freight=math.fsum(flow.cost for flow in deliveries),
        production=math.fsum(plant.unit_cost * made[plant.id] for plant in network.plants),
        handling=math.fsum(dc.handling_cost * shipped[dc.id] for dc in network.dcs),
        running=math.fsum(dc.monthly_cost for dc in opened),
        lost_sales=shortfall * (lost_sale_cost or 0.0),
        months_factor=network.settings.months_factor,
    )
    emissions = math.fsum(dc.monthly_co2 for dc in opened) + math.fsum(
        leg.co2_per_unit_km * flow.quantity * flow.km
        for leg, flows in ((network.inbound, supplies), (network.outbound, deliveries))
        for flow in flows
    )
    ids = tuple(dc.id for dc in opened)
    return Invoice(ids, supplies, deliveries, costs, emissions, shortfall, tuple(breaches))


def quantities(flows: Collection[Flow]) -> dict[tuple[str, str], float]:
    return {(flow.origin, flow.destination): flow.quantity for flow in flows}


def vehicles_used(quote: Quote) -> tuple[tuple[str, int], ...]:
    """A vehicle without a name goes by its payload."""
    fleet = zip(quote.tariff.bands, quote.vehicles, strict=False)
    return tuple((v.vehicle or f"{v.to_qty:.10g} unit", count) for v, count in fleet if count)


def _above(amount: float, limit: float) -> bool:
    return amount > limit + 1e-6 + 1e-9 * amount


def _totals(flows: Quantities) -> tuple[dict[str, float], dict[str, float]]:
    sent: dict[str, float] = defaultdict(float)
    received: dict[str, float] = defaultdict(float)
    for (origin, destination), quantity in flows.items():
        sent[origin] += quantity
        received[destination] += quantity
    return sent, received


def _priced_flows(
    network: Network, leg: Leg, flows: Quantities, breaches: list[Message]
) -> tuple[Flow, ...]:
    priced = []
    for (row, column), amount in sorted((leg.position(*ids), q) for ids, q in flows.items()):
        quantity = float(amount)
        if abs(quantity) <= SLACK:
            continue
        origin, destination = leg.origins[row], leg.destinations[column]
        lane, terms = f"{origin.label} → {destination.label}", leg.terms(row, column)
        if quantity < 0:
            breaches.append(msg("{lane} carries a negative quantity.", lane=lane))
            continue
        if math.isnan(terms.km) or not terms.tariffs:
            breaches.append(msg("{lane} has no distance or no tariff.", lane=lane))
            continue
        if not leg.typed.allowed[row, column]:
            breaches.append(msg("{lane} is a forbidden lane.", lane=lane))
        elif not leg.usable[row, column]:
            breaches.append(
                msg("{lane} is {km} km, over the longest delivery.", lane=lane, km=terms.km)
            )
        if network.settings.whole_units and abs(quantity - round(quantity)) > SLACK:
            breaches.append(msg("{lane} carries a fraction of a unit.", lane=lane))
        quote = terms.quote(quantity)
        if quote is None:
            breaches.append(
                msg(
                    "{lane} carries {quantity} units, but its tariff stops at {most}.",
                    lane=lane,
                    quantity=quantity,
                    most=terms.largest_flow,
                )
            )
            continue
        cost, carrier = quote.total * terms.shipments, quote.tariff.name
        priced.append(
            Flow(origin.id, destination.id, quantity, cost, terms.km, carrier, vehicles_used(quote))
        )
    return tuple(priced)


def _over_capacity(name: str, load: float, capacity: float) -> Message:
    return msg(
        "{name} handles {load} units, over its capacity of {capacity}.",
        name=name,
        load=load,
        capacity=capacity,
    )


def _plant_breaches(network: Network, made: dict[str, float]) -> Iterator[Message]:
    for plant in network.plants:
        if _above(made[plant.id], plant.capacity):
            yield _over_capacity(plant.label, made[plant.id], plant.capacity)


def _dc_breaches(
    network: Network, opened: set[str], received: dict[str, float], shipped: dict[str, float]
) -> Iterator[Message]:
    for dc in network.dcs:
        inflow, outflow = received[dc.id], shipped[dc.id]
        if dc.id not in opened and _above(max(inflow, outflow), 0):
            yield msg("{name} handles goods but is not open.", name=dc.label)
        if dc.id in opened and dc.status == "closed":
            yield msg("{name} is open, but is set to never open.", name=dc.label)
        if dc.id not in opened and dc.status == "open":
            yield msg("{name} is closed, but is set to always open.", name=dc.label)
        if _above(outflow, dc.capacity):
            yield _over_capacity(dc.label, outflow, dc.capacity)
        if _above(inflow, outflow) or _above(outflow, inflow):
            yield msg(
                "{name} ships {shipped} units but receives {received}.",
                name=dc.label,
                shipped=outflow,
                received=inflow,
            )
    fewest, most = network.settings.min_open, network.settings.max_open
    if fewest is not None and len(opened) < fewest:
        yield msg(
            "Open DCs: {count}, under the fewest of {fewest}.", count=len(opened), fewest=fewest
        )
    if most is not None and len(opened) > most:
        yield msg("Open DCs: {count}, over the most of {most}.", count=len(opened), most=most)


def _customer_breaches(
    network: Network, delivered: dict[str, float], flows: tuple[Flow, ...], may_fall_short: bool
) -> Iterator[Message]:
    sources = Counter(flow.destination for flow in flows)
    for customer in network.customers:
        got = delivered[customer.id]
        if _above(got, customer.demand) or (_above(customer.demand, got) and not may_fall_short):
            yield msg(
                "{name} gets {got} units but needs {demand}.",
                name=customer.label,
                got=got,
                demand=customer.demand,
            )
        if network.settings.single_sourcing and sources[customer.id] > 1:
            yield msg("{name} is served by more than one DC.", name=customer.label)
