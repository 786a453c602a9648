"""A plan as tables: summary, DCs, flows and costs."""

import math

from ..network.checks.warnings import doubts
from ..network.network import Network
from ..optimize.plan import Costs, Plan, quantities
from ..text.messages import Message, msg
from ..text.numbers import Percent
from ..text.table import Cell, Heading, Table
from .cost_to_serve import cost_to_serve_table
from .lane_details import lane_details, priced_as
from .plan_words import certainty, data_caveats, headline, total_explained

MOST_DCS_IN_A_MATRIX = 12


def plan_tables(network: Network, plan: Plan) -> list[Table]:
    summary = summary_table(network, plan)
    if not plan.found:
        return [summary]
    tables = [summary, dc_table(network, plan), flow_table(network, plan)]
    if len(plan.open_dcs) <= MOST_DCS_IN_A_MATRIX:
        tables.append(delivery_matrix(network, plan))
    if plan.model == "exact":
        tables.append(cost_to_serve_table(network, plan))
    return tables


def monthly_parts(costs: Costs) -> list[tuple[Message, float]]:
    """Freight always, and the other monthly costs where there are any."""
    others = (
        (msg("Production"), costs.production),
        (msg("Handling"), costs.handling),
        (msg("Running the DCs"), costs.running),
    )
    return [
        (msg("Freight, plant to DC"), costs.inbound_freight),
        (msg("Freight, DC to customer"), costs.outbound_freight),
        *((label, amount) for label, amount in others if amount),
    ]


def summary_table(network: Network, plan: Plan) -> Table:
    headings = (Heading(msg("Item")), Heading(msg("Value"), "number"))
    title, currency, money = msg("Summary"), network.settings.currency, network.money
    if not plan.found:
        return Table(title, headings, (), currency, (headline(network, plan), *plan.reasons))
    rows: list[tuple[Cell, Cell]] = [
        (msg("Total cost"), money(plan.costs.total)),
        (msg("Investment, paid once"), money(plan.costs.investment)),
        (msg("Cost a month"), money(plan.costs.monthly)),
        *(
            (msg("{item}, a month", item=label), money(amount))
            for label, amount in monthly_parts(plan.costs)
        ),
        (msg("Demand (units a month)"), network.total_demand),
        (msg("Emissions (kg CO₂e a month)"), plan.emissions),
        (msg("No plan can cost less than"), money(plan.bound or 0.0)),
        (msg("Most that could still be saved"), Percent(100 * (plan.gap or 0.0))),
    ]
    notes = [headline(network, plan), certainty(network, plan)]
    if plan.model == "exact":
        notes.append(total_explained(network))
    notes += [*(doubt.message for doubt in doubts(network)), *data_caveats(network, plan)]
    return Table(title, headings, tuple(rows), currency, tuple(notes))


def cost_table(network: Network, plan: Plan) -> Table:
    costs = plan.costs
    lines = [
        (msg("Investment"), None, costs.investment),
        *((label, month, month * costs.months_factor) for label, month in monthly_parts(costs)),
        (msg("Total"), costs.monthly, costs.total),
    ]
    return Table(
        msg("Costs"),
        (
            Heading(msg("Item")),
            Heading(msg("Cost a month"), "money"),
            Heading(msg("Total cost"), "money"),
            Heading(msg("Share"), "percent"),
        ),
        tuple((*line, 100 * line[2] / costs.total if costs.total else None) for line in lines),
        network.settings.currency,
        (total_explained(network),),
    )


def dc_table(network: Network, plan: Plan) -> Table:
    loads = plan.loads()
    rows: list[tuple[Cell, ...]] = []
    for dc in network.dcs:
        capacity = dc.capacity if math.isfinite(dc.capacity) else None
        if dc.id in loads:
            full = 100 * loads[dc.id] / capacity if capacity else None
            rows.append((dc.label, msg("Open"), loads[dc.id], capacity, full, dc.investment))
        else:
            rows.append((dc.label, msg("Not opened"), None, capacity, None, None))
    headings = (
        Heading(msg("DC")),
        Heading(msg("Decision")),
        Heading(msg("Units a month"), "number"),
        Heading(msg("Capacity (units a month)"), "number"),
        Heading(msg("Full"), "percent"),
        Heading(msg("Investment"), "money"),
    )
    return Table(msg("DCs to open"), headings, tuple(rows), network.settings.currency)


def flow_table(network: Network, plan: Plan) -> Table:
    lanes = lane_details(network, plan)
    columns: list[tuple[Heading, list[Cell]]] = [
        (Heading(msg("From")), [lane.origin.label for lane in lanes]),
        (Heading(msg("To")), [lane.destination.label for lane in lanes]),
        (Heading(msg("Units a month"), "number"), [lane.flow.quantity for lane in lanes]),
        (Heading(msg("Distance (km)"), "number"), [lane.flow.km for lane in lanes]),
    ]
    if any(lane.estimated for lane in lanes):
        marks: list[Cell] = ["≈" if lane.estimated else None for lane in lanes]
        columns.append((Heading(msg("Estimated")), marks))
    if any(lane.terms.shipments != 1 for lane in lanes):
        counts: list[Cell] = [lane.terms.shipments for lane in lanes]
        columns.append((Heading(msg("Shipments a month"), "number"), counts))
    if len(network.tariffs) > 1:
        columns.append((Heading(msg("Tariff")), [lane.quote.tariff.name for lane in lanes]))
    if plan.model == "exact":
        columns += [
            (Heading(msg("Band or trucks")), [priced_as(x.quote, x.shipment) for x in lanes]),
            (Heading(msg("Units to the next band"), "number"), [x.to_next_break for x in lanes]),
        ]
    columns.append((Heading(msg("Freight a month"), "money"), [x.flow.cost for x in lanes]))

    notes = []
    if plan.model == "exact" and any(lane.terms.shipments != 1 for lane in lanes):
        notes.append(msg("Bands, trucks and the units to the next band are for one shipment."))
    if any(lane.quote.vehicles for lane in lanes):
        notes.append(msg("For trucks, the units to the next band are the room left in them."))
    if (unlisted := plan.costs.freight - math.fsum(x.flow.cost for x in lanes)) > 0.5:
        notes.append(msg("Empty lanes are charged {cost} more.", cost=network.money(unlisted)))
    return Table(
        msg("Flows"),
        tuple(heading for heading, _ in columns),
        tuple(zip(*(cells for _, cells in columns), strict=True)),
        network.settings.currency,
        tuple(notes),
    )


def delivery_matrix(network: Network, plan: Plan) -> Table:
    """Customers down the side and open DCs across the top."""
    sent, loads = quantities(plan.outbound), plan.loads()
    rows: list[tuple[Cell, ...]] = [
        (c.label, *(sent.get((id, c.id)) or None for id in plan.open_dcs), c.demand)
        for c in network.customers
    ]
    rows.append((msg("Total"), *loads.values(), network.total_demand))
    across: list[str | Message] = [*network.dc_labels(plan.open_dcs), msg("Demand")]
    return Table(
        msg("Who delivers to whom"),
        (Heading(msg("Customer")), *(Heading(label, "number") for label in across)),
        tuple(rows),
        notes=(msg("Units a month from each DC to each customer."),),
    )
