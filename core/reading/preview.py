"""What the owner sees of an upload: the sheet as it was read, and the network before and after."""

import math
from typing import NamedTuple

import numpy as np

from ..network.columns import TABLE_TITLES
from ..network.network import Network
from ..optimize.plan import Plan
from ..reports.comparison import Side, input_differences
from ..text.messages import Message, counted, msg, some_of
from ..text.numbers import Percent
from ..text.table import Cell, Heading, Table
from .layout.grid import Grid
from .sheets import sheet


class ShownRow(NamedTuple):
    number: int
    cells: list[sheet.Cell]
    why: Message | None  # it was left out


def shown_rows(grid: Grid) -> list[ShownRow]:
    """Every row of the sheet but its header."""
    used, header = dict(zip(grid.numbers, grid.rows, strict=True)), grid.header_number or 0
    title, more = msg("A title"), msg("Part of the header")
    return [
        ShownRow(
            number,
            used.get(number, cells),
            grid.left_out.get(number)
            or (None if number in used else more if number > header > 0 else title),
        )
        for number, cells in zip(grid.sheet.numbers, grid.sheet.rows, strict=True)
        if number != header or number in used
    ]


def customers_summary(network: Network) -> list[Message]:
    customers, products = network.customers, [product.label for product in network.products]
    placed = sum(customer.point is not None for customer in customers)
    said = [
        counted(
            "{count} customer, {placed} on the map.",
            "{count} customers, {placed} on the map.",
            len(customers),
            placed=placed,
        )
    ]
    if network.by_product:
        totals = network.product_demand.sum(axis=0).tolist()
        listed = [
            msg("{name} {count}", name=name, count=round(total, 1))
            for name, total in zip(products, totals, strict=True)
        ]
        return [*said, msg("A month: {products}.", products=some_of(listed))]
    return (
        [*said, msg("Demand is {total} a month.", total=network.total_demand)]
        if network.total_demand
        else said
    )


def demand_change(before: Network, after: Network) -> Table:
    old = {customer.id: customer.demand for customer in before.customers}

    def row(name: Cell, was: float | None, now: float) -> tuple[Cell, ...]:
        return name, was, now, 100 * (now / was - 1) if was and was != now else None

    rows = [row(c.label, old.get(c.id), c.demand) for c in after.customers]
    return Table(
        msg("Demand (units a month)"),
        (
            Heading(msg("Customer")),
            Heading(msg("Before"), "number"),
            Heading(msg("After"), "number"),
            Heading(msg("Change"), "change"),
        ),
        (*rows, row(msg("Total"), before.total_demand, after.total_demand)),
    )


def demand_summary(before: Network, after: Network) -> Message:
    old, new = before.total_demand, after.total_demand
    if before.customers == after.customers:
        return msg("The file changes nothing.")
    if not old or old == new:
        return msg("Total demand will be {new} units a month.", new=new)
    return msg(
        "Total demand goes from {old} to {new} units a month ({change}).",
        old=old,
        new=new,
        change=Percent(100 * (new / old - 1), 1, signed=True),
    )


def network_change(before: Network, after: Network) -> Table:
    unsolved = Plan("unknown")
    return input_differences(
        [Side(msg("Before"), before, unsolved), Side(msg("After"), after, unsolved)]
    )


def network_contents(network: Network) -> Table:
    """What a whole network holds, in figures that show a misread at a glance."""
    investments = [dc.investment for dc in network.dcs]
    capacity = sum(dc.capacity for dc in network.dcs)
    rows: list[tuple[Cell, ...]] = [
        (TABLE_TITLES[table], len(getattr(network, table)))
        for table in ("plants", "dcs", "customers", "products", "fleet")
        if getattr(network, table)
    ]
    rows += [(TABLE_TITLES["tariffs"], len(network.tariff_names))] * bool(network.tariffs)
    rows.append((msg("Demand (units a month)"), network.total_demand))
    if network.dcs:
        room = capacity if capacity < math.inf else msg("No limit")
        rows += [
            (msg("Capacity of all DCs (units a month)"), room),
            (msg("Lowest investment"), network.money(min(investments))),
            (msg("Highest investment"), network.money(max(investments))),
        ]
    legs = [leg for leg in network.legs.values() if leg.in_use]
    typed = sum(int(np.isfinite(leg.typed.km).sum()) for leg in legs)
    counts = {
        msg("Distances in the file"): typed,
        msg("Distances estimated"): sum(int(np.isfinite(leg.km).sum()) for leg in legs) - typed,
        msg("Lanes with a price of their own"): sum(int(leg.unit_priced.sum()) for leg in legs),
    }
    rows += [(what, count) for what, count in counts.items() if count]
    headings = (Heading(msg("What")), Heading(msg("In the file"), "number"))
    return Table(msg("The network that was read"), headings, tuple(rows))
