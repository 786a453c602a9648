"""A network before and after an upload."""

import math

import numpy as np

from ..network.columns import TABLE_TITLES
from ..network.network import Network
from ..optimize.plan import Plan
from ..reports.comparison import Side, input_differences
from ..text.messages import Message, msg
from ..text.numbers import Percent
from ..text.table import Cell, Heading, Table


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
    investments = [dc.investment for dc in network.dcs] or [0.0]
    capacity = sum(dc.capacity for dc in network.dcs)
    rows: list[tuple[Cell, ...]] = [
        (TABLE_TITLES[table], len(getattr(network, table)))
        for table in ("plants", "dcs", "customers", "tariffs")
    ]
    rows += [
        (msg("Demand (units a month)"), network.total_demand),
        (
            msg("Capacity of all DCs (units a month)"),
            capacity if capacity < math.inf else msg("No limit"),
        ),
        (msg("Lowest investment"), network.money(min(investments))),
        (msg("Highest investment"), network.money(max(investments))),
    ]
    legs = (network.inbound, network.outbound)
    typed = sum(int(np.isfinite(leg.typed.km).sum()) for leg in legs)
    known = sum(int(np.isfinite(leg.km).sum()) for leg in legs)
    rows += [(msg("Distances in the file"), typed), (msg("Distances estimated"), known - typed)]
    headings = (Heading(msg("What")), Heading(msg("In the file"), "number"))
    return Table(msg("The network that was read"), headings, tuple(rows))
