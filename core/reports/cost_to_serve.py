"""What each customer and each product costs. The shares add up to the plan's total."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..network.network import Network
from ..optimize.plan import Flow, Plan
from ..text.messages import Message, msg
from ..text.table import Cell, Heading, Table
from .columns import Column, by_weight, table_of
from .lane_details import dc_of
from .naming import distinct_labels

PLAIN_LOAD = ""  # the one product of a network that has none


@dataclass
class Share:
    monthly: float = 0.0
    investment: float = 0.0


def cost_to_serve(network: Network, plan: Plan) -> dict[str, Share]:
    """By customer."""
    return _summed(network, plan, 0)


def cost_by_product(network: Network, plan: Plan) -> dict[str, Share]:
    return _summed(network, plan, 1)


def _summed(network: Network, plan: Plan, side: int) -> dict[str, Share]:
    shares: dict[str, Share] = defaultdict(Share)
    for key, monthly, investment in _charges(network, plan):
        shares[key[side]].monthly += monthly
        shares[key[side]].investment += investment
    return shares


def _carried(network: Network, flow: Flow) -> Iterator[tuple[str, float, float]]:
    """Each product on a lane, with its load and what it costs there: freight, and any making."""
    plant = None if flow.leg == "outbound" else network.plant(flow.origin)
    for id, pieces in flow.products or ((PLAIN_LOAD, flow.quantity),):
        load = pieces * (network.product(id).load if flow.products else 1.0)
        cost = flow.cost * load / flow.quantity
        if plant:
            terms = plant.terms_for(id)
            cost += plant.unit_cost * load + (terms.unit_cost * pieces if terms else 0.0)
        yield id, load, cost


def _charges(network: Network, plan: Plan) -> Iterator[tuple[tuple[str, str], float, float]]:
    """((customer, product), cost a month, investment), in parts that add up to the whole."""
    loads = plan.loads()
    supplying: dict[tuple[str, str], float] = defaultdict(float)
    supplied: dict[tuple[str, str], float] = defaultdict(float)
    for flow in plan.inbound:
        for product, load, cost in _carried(network, flow):
            supplying[flow.destination, product] += cost
            supplied[flow.destination, product] += load

    idle = [network.dc(id) for id, load in loads.items() if not load]
    idle_rent, idle_outlay = sum(dc.monthly_cost for dc in idle), sum(dc.outlay for dc in idle)
    delivered = sum(flow.quantity for flow in plan.deliveries)
    for flow in plan.deliveries:
        for product, load, cost in _carried(network, flow):
            key = flow.destination, product
            yield key, cost + idle_rent * load / delivered, idle_outlay * load / delivered
            if id := dc_of(flow):
                dc, part = network.dc(id), load / loads[id]
                supply = supplying[id, product] * load / (supplied[id, product] or load)
                yield (
                    key,
                    supply + dc.handling_cost * load + dc.monthly_cost * part,
                    dc.outlay * part,
                )
    if not delivered:
        for customer in network.customers:
            everyone = len(network.customers)
            yield (customer.id, PLAIN_LOAD), idle_rent / everyone, idle_outlay / everyone


def cost_to_serve_table(network: Network, plan: Plan) -> Table:
    shares, names = cost_to_serve(network, plan), distinct_labels(network.customers)
    lines: list[tuple[Cell, float, Share]] = [
        (names[c.id], c.demand, shares[c.id]) for c in network.customers
    ]
    lines.append((msg("Total"), network.total_demand, _whole(plan)))
    labels = (msg("Customer"), *_unit_labels())
    notes = [
        msg(
            "A customer bears its own deliveries, and each DC's supply, rent and "
            "investment by its part of that DC's load. An idle DC is shared by all."
        )
    ]
    if plan.rounds:
        notes.append(msg("A round's cost is shared by its stops: half by load, half by distance."))
    return table_of(network, msg("Cost for each customer"), _columns(plan, lines, labels), notes)


def product_cost_table(network: Network, plan: Plan) -> Table:
    shares, pieces = cost_by_product(network, plan), network.product_demand.sum(axis=0).tolist()
    weighed = [by_weight(network, product.id) for product in network.products]
    is_mixed, unit = any(weighed) and not all(weighed), network.settings.unit
    lines: list[tuple[Cell, float | None, Share]] = [
        (f"{p.label} ({unit})" if is_mixed and is_weighed else p.label, count, shares[p.id])
        for p, count, is_weighed in zip(network.products, pieces, weighed, strict=True)
    ]
    lines.append((msg("Total"), None if is_mixed else sum(pieces), _whole(plan)))
    by_piece = msg("Pieces a month"), msg("Cost a piece"), msg("Cost a piece, with investment")
    labels = (msg("Product"), *(_unit_labels() if all(weighed) else by_piece))
    notes = [msg("A product bears its own making, and a share of all other costs by its load.")]
    if is_mixed:
        notes.append(msg("For a product marked ({unit}), a piece is 1 {unit}.", unit=unit))
    return table_of(network, msg("Cost for each product"), _columns(plan, lines, labels), notes)


def _unit_labels() -> tuple[Message, Message, Message]:
    return msg("Units a month"), msg("Cost a unit"), msg("Cost a unit, with investment")


def _whole(plan: Plan) -> Share:
    return Share(plan.costs.monthly, plan.costs.investment)


def _columns(
    plan: Plan, lines: Sequence[tuple[Cell, float | None, Share]], labels: Sequence[Message]
) -> list[Column]:
    """A unit's part of the investment is a level monthly instalment, at the discount rate."""
    names, counts, shares = zip(*lines, strict=True)
    monthly, months = [share.monthly for share in shares], plan.costs.months_factor
    totals = [share.investment + share.monthly * months for share in shares]

    def each(amounts: list[float]) -> list[Cell]:
        return [amount / n if n else None for amount, n in zip(amounts, counts, strict=True)]

    columns: list[Column] = [
        (Heading(labels[0]), names),
        (Heading(labels[1], "number"), counts),
        (Heading(msg("Cost a month"), "money"), monthly),
        (Heading(labels[2], "money"), each(monthly)),
    ]
    if plan.costs.investment:
        columns += [
            (Heading(msg("Share of investment"), "money"), [s.investment for s in shares]),
            (Heading(msg("Total cost"), "money"), totals),
            (Heading(labels[3], "money"), each([total / months for total in totals])),
        ]
    elif months != 1:
        columns.append((Heading(msg("Total cost"), "money"), totals))
    return columns
