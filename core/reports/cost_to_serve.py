"""What each customer costs. The shares add up to the plan's total."""

from collections import defaultdict
from dataclasses import dataclass

from ..network.network import Network
from ..optimize.plan import Plan
from ..text.messages import msg
from ..text.table import Cell, Heading, Table


@dataclass
class Share:
    monthly: float = 0.0
    investment: float = 0.0


def cost_to_serve(network: Network, plan: Plan) -> dict[str, Share]:
    """A customer pays for its own deliveries, and for each DC by its part of that DC's units."""
    loads = plan.loads()
    dc_monthly = {
        id: network.dc(id).monthly_cost + network.dc(id).handling_cost * load
        for id, load in loads.items()
    }
    for flow in plan.inbound:
        making = network.plant(flow.origin).unit_cost * flow.quantity
        dc_monthly[flow.destination] += flow.cost + making

    shares: dict[str, Share] = defaultdict(Share)
    for flow in plan.outbound:
        part = flow.quantity / loads[flow.origin]
        shares[flow.destination].monthly += flow.cost + part * dc_monthly[flow.origin]
        shares[flow.destination].investment += part * network.dc(flow.origin).investment

    idle = [network.dc(id) for id, load in loads.items() if not load]
    idle_monthly, idle_investment = (
        sum(d.monthly_cost for d in idle),
        sum(d.investment for d in idle),
    )
    for customer in network.customers:
        demand = network.total_demand
        part = customer.demand / demand if demand else 1 / len(network.customers)
        shares[customer.id].monthly += part * idle_monthly
        shares[customer.id].investment += part * idle_investment
    return dict(shares)


def cost_to_serve_table(network: Network, plan: Plan) -> Table:
    """A unit's part of the investment is a level monthly instalment, at the discount rate."""
    shares, months = cost_to_serve(network, plan), plan.costs.months_factor
    lines: list[tuple[Cell, float, Share]] = [
        (c.label, c.demand, shares[c.id]) for c in network.customers
    ]
    everyone = Share(plan.costs.monthly, plan.costs.investment)
    lines.append((msg("Total"), network.total_demand, everyone))
    rows: list[tuple[Cell, ...]] = []
    for name, demand, share in lines:
        total = share.investment + share.monthly * months
        per_unit = (share.monthly / demand, total / demand / months) if demand else (None, None)
        rows.append(
            (name, demand, share.monthly, per_unit[0], share.investment, total, per_unit[1])
        )
    return Table(
        msg("Cost for each customer"),
        (
            Heading(msg("Customer")),
            Heading(msg("Units a month"), "number"),
            Heading(msg("Cost a month"), "money"),
            Heading(msg("Cost a unit"), "money"),
            Heading(msg("Share of investment"), "money"),
            Heading(msg("Total cost"), "money"),
            Heading(msg("Cost a unit, with investment"), "money"),
        ),
        tuple(rows),
        network.settings.currency,
        notes=(
            msg(
                "A customer bears its own deliveries, and each DC's supply, running costs and "
                "investment by its part of that DC's units. An idle DC is shared by all."
            ),
        ),
    )
