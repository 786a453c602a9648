"""A plan as tables: all of them in order, and those of its summary, DCs and costs."""

import math

from ..network.network import Network
from ..optimize.plan import Costs, Plan
from ..text.messages import Message, msg
from ..text.numbers import Percent
from ..text.table import Cell, Heading, Table
from .caveats import data_caveats, plan_warnings
from .columns import Column, table_of
from .cost_to_serve import cost_to_serve_table, product_cost_table
from .decision import baseline, dc_decision, saving_table, today_explained, todays_dcs
from .flow_tables import delivery_matrix, flow_table, matrix_helps
from .naming import distinct_labels
from .plan_words import certainty, has_emissions, headline, total_explained
from .rounds import driver_sheet, rounds_in_words, rounds_table, vehicle_table


def plan_tables(network: Network, plan: Plan) -> list[Table]:
    summary = summary_table(network, plan)
    if not plan.found:
        return [summary]
    tables = [saving_table(network, plan), dc_table(network, plan), flow_table(network, plan)]
    if matrix_helps(plan):
        tables.append(delivery_matrix(network, plan))
    if plan.rounds:
        tables += [make(network, plan) for make in (vehicle_table, rounds_table, driver_sheet)]
    if plan.model == "exact":
        tables.append(cost_to_serve_table(network, plan))
        tables.append(product_cost_table(network, plan) if network.by_product else None)
    return [summary, *(table for table in tables if table and table.rows)]


def monthly_parts(costs: Costs) -> list[tuple[Message, float]]:
    """The monthly costs that there are."""
    parts = (
        (msg("Freight, plant to DC"), costs.inbound_freight),
        (msg("Freight, DC to customer"), costs.outbound_freight),
        (msg("Freight, plant to customer"), costs.direct_freight),
        (msg("Rounds in own vehicles"), costs.rounds),
        (msg("Production"), costs.production),
        (msg("Handling"), costs.handling),
        (msg("Rent"), costs.running),
    )
    return [(label, amount) for label, amount in parts if amount]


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
    ]
    if today := baseline(plan):
        rows.append((msg("Cost a month today"), money(today.costs.monthly)))
        if saving_table(network, plan) and plan.payback_months is not None:
            rows.append((msg("Saving a month"), money(plan.saving or 0.0)))
            rows += [(msg("Months to pay back"), plan.payback_months)] * bool(plan.payback_months)
    rows.append((msg("Demand (units a month)"), network.total_demand))
    if has_emissions(plan):
        rows.append((msg("Emissions (kg CO₂e a month)"), plan.emissions))
    if plan.bound is not None and plan.gap is not None:
        rows.append((msg("No plan can cost less than"), money(plan.bound)))
        rows.append((msg("Most that could still be saved"), Percent(100 * plan.gap)))
    notes = [headline(network, plan), *today_explained(network, plan), certainty(network, plan)]
    if plan.model == "exact":
        notes.append(total_explained(network))
    notes += [*plan.reasons, *rounds_in_words(network, plan), *plan_warnings(network, plan)]
    return Table(title, headings, tuple(rows), currency, (*notes, *data_caveats(network, plan)))


def cost_table(network: Network, plan: Plan) -> Table:
    costs = plan.costs
    lines = [
        *([(msg("Investment"), None, costs.investment)] if costs.investment else []),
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
    dcs, loads = network.dcs, plan.loads()
    opened = [dc if dc.id in loads else None for dc in dcs]
    full = [
        100 * loads[dc.id] / dc.capacity if dc and 0 < dc.capacity < math.inf else None
        for dc in opened
    ]
    capacities = [dc.capacity if math.isfinite(dc.capacity) else None for dc in dcs]
    columns: list[Column] = [
        (Heading(msg("DC")), list(distinct_labels(dcs).values())),
        (Heading(msg("Decision")), [dc_decision(network, dc, plan) for dc in dcs]),
        (Heading(msg("Units a month"), "number"), [loads.get(dc.id) for dc in dcs]),
        (Heading(msg("Capacity (units a month)"), "number"), capacities),
        (Heading(msg("Full"), "percent"), full),
        (Heading(msg("Investment"), "money"), [dc.outlay if dc else None for dc in opened]),
    ]
    if plan.costs.running:
        rents = [dc.monthly_cost if dc else None for dc in opened]
        columns.append((Heading(msg("Rent a month"), "money"), rents))
    title = msg("What to do with each DC") if todays_dcs(network) else msg("DCs to open")
    return table_of(network, title, columns)
