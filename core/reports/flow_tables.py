"""Where a plan's goods go, as tables."""

import math

from ..network.network import Network
from ..optimize.plan import Plan
from ..text.messages import Message, msg
from ..text.table import Cell, Heading, Table
from .columns import Column, product_columns, table_of
from .lane_details import lane_details, price_list_name

MOST_ORIGINS_IN_A_MATRIX = 12


def flow_table(network: Network, plan: Plan) -> Table:
    """The lanes that carriers serve."""
    lanes = lane_details(network, plan)
    several_shipments = any(lane.terms.shipments != 1 for lane in lanes)
    banded = plan.model == "exact" and not all(lane.unit_priced for lane in lanes)
    columns: list[Column] = [
        (Heading(msg("From")), [lane.origin.label for lane in lanes]),
        (Heading(msg("To")), [lane.destination.label for lane in lanes]),
        (Heading(msg("Units a month"), "number"), [lane.flow.quantity for lane in lanes]),
        *product_columns(network, [dict(lane.flow.products) for lane in lanes]),
        (Heading(msg("Distance (km)"), "number"), [lane.flow.km for lane in lanes]),
        (Heading(msg("Estimated")), ["≈" if lane.estimated else None for lane in lanes]),
    ]
    if several_shipments:
        counts = [lane.terms.shipments for lane in lanes]
        columns.append((Heading(msg("Shipments a month"), "number"), counts))
    if len(network.tariffs) > 1:
        columns.append((Heading(msg("Tariff")), [price_list_name(x.quote.tariff) for x in lanes]))
    if plan.model == "exact":
        priced_by = Heading(msg("Band or trucks")) if banded else Heading(msg("Price"), "number")
        columns += [
            (priced_by, [lane.pricing(network) for lane in lanes]),
            (Heading(msg("Units to the next band"), "number"), [x.to_next_break for x in lanes]),
        ]
    columns.append((Heading(msg("Freight a month"), "money"), [x.flow.cost for x in lanes]))

    notes = []
    if banded and several_shipments:
        notes.append(msg("Bands, trucks and the units to the next band are for one shipment."))
    if any(lane.quote.vehicles for lane in lanes):
        notes.append(msg("For trucks, the units to the next band are the room left in them."))
    if plan.rounds:
        notes.append(msg("What your own vehicles deliver is listed under Rounds."))
    billed = plan.costs.freight - plan.costs.rounds
    if (unlisted := billed - math.fsum(lane.flow.cost for lane in lanes)) > 0.5:
        notes.append(msg("Empty lanes are charged {cost} more.", cost=network.money(unlisted)))
    return table_of(network, msg("Flows"), columns, notes)


def delivery_origins(plan: Plan) -> list[tuple[str, str]]:
    """(leg, id) of each open DC, and of each plant that delivers itself."""
    plants = dict.fromkeys((flow.leg, flow.origin) for flow in plan.direct)
    return [*(("outbound", id) for id in plan.open_dcs), *plants]


def matrix_helps(plan: Plan) -> bool:
    """Rounds say who delivers to whom, and a single origin needs no saying."""
    return not plan.rounds and 1 < len(delivery_origins(plan)) <= MOST_ORIGINS_IN_A_MATRIX


def delivery_matrix(network: Network, plan: Plan) -> Table:
    """Customers down the side, and where their goods come from across the top."""
    sent = {(f.leg, f.origin, f.destination): f.quantity for f in plan.deliveries}
    origins = delivery_origins(plan)
    rows: list[tuple[Cell, ...]] = [
        (c.label, *(sent.get((*origin, c.id)) or None for origin in origins), c.demand)
        for c in network.customers
    ]
    totals = (math.fsum(q for lane, q in sent.items() if lane[:2] == origin) for origin in origins)
    rows.append((msg("Total"), *totals, network.total_demand))
    across: list[str | Message] = [
        network.dc(id).label
        if leg == "outbound"
        else msg("Straight from {plant}", plant=network.plant(id).label)
        for leg, id in origins
    ]
    return Table(
        msg("Who delivers to whom"),
        (Heading(msg("Customer")), *(Heading(x, "number") for x in (*across, msg("Demand")))),
        tuple(rows),
        notes=(msg("Units a month to each customer."),),
    )
