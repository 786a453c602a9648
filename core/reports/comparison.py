"""Plans and their inputs side by side."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from ..network.legs import LEGS, PLACE_TABLES
from ..network.network import Network
from ..optimize.plan import Plan
from ..text.messages import Message, msg
from ..text.table import Cell, Heading, Table
from .input_differences import Differences
from .naming import dc_names, shared_keys
from .noise import too_close
from .plan_words import has_emissions

MOST_DIFFERENCES = 1000


@dataclass(frozen=True)
class Side:
    name: Message | str
    network: Network
    plan: Plan


def _table(
    title: Message,
    first: Message,
    sides: Sequence[Side],
    rows: Sequence[tuple[Cell, ...]],
    notes: Sequence[Message] = (),
) -> Table:
    headings = (Heading(first), *(Heading(side.name, "number") for side in sides))
    return Table(title, headings, tuple(rows), sides[0].network.settings.currency, tuple(notes))


def _same_basis(sides: Sequence[Side]) -> bool:
    return (
        len({(s.network.settings.currency, s.network.settings.months_factor) for s in sides}) == 1
    )


def comparison_verdict(sides: Sequence[Side]) -> Message:
    if not _same_basis(sides):
        return msg("These count different months or currencies, so their totals do not compare.")
    found = sorted((s for s in sides if s.plan.found), key=lambda side: side.plan.costs.total)
    if len(found) < 2:
        return msg("Fewer than two of these scenarios have a plan.")
    saving = found[1].plan.costs.total - found[0].plan.costs.total
    if saving < 0.005:
        return msg("{names} cost the same.", names=[found[0].name, found[1].name])
    if too_close(found[0].plan, found[1].plan):
        names = [found[0].name, found[1].name]
        return msg("{names} cost about the same: too close to call.", names=names)
    return msg(
        "{name} costs the least: {saving} less than {other}.",
        name=found[0].name,
        saving=found[0].network.money(saving),
        other=found[1].name,
    )


def cost_comparison(sides: Sequence[Side], *, with_bounds: bool = True) -> Table:
    """A row about something that no side has is left out."""

    def row(label: Message, figure: Callable[[Network, Plan], Cell]) -> tuple[Cell, ...]:
        return label, *(figure(s.network, s.plan) if s.plan.found else None for s in sides)

    def delivered(_network: Network, plan: Plan) -> float:
        return round(math.fsum(flow.quantity for flow in plan.deliveries), 6)

    def trips(network: Network, plan: Plan) -> float:
        return len(plan.rounds) * network.settings.deliveries_per_month

    plans = [side.plan for side in sides]
    rows = [
        (msg("DCs open"), *map(_opened, sides)),
        row(msg("Total cost"), lambda network, plan: network.money(plan.costs.total)),
    ]
    if any(plan.costs.investment for plan in plans):
        rows.append(row(msg("Investment"), lambda n, plan: n.money(plan.costs.investment)))
    rows.append(row(msg("Cost a month"), lambda network, plan: network.money(plan.costs.monthly)))
    if any(plan.costs.running for plan in plans):
        rows += [
            row(msg("Freight a month"), lambda network, plan: network.money(plan.costs.freight)),
            row(msg("Rent a month"), lambda network, plan: network.money(plan.costs.running)),
        ]
    rows.append(row(msg("Units delivered a month"), delivered))
    if any(plan.rounds for plan in plans):
        rows.append(row(msg("Trips a month"), trips))
    if all(map(has_emissions, plans)):
        rows.append(row(msg("Emissions (kg CO₂e a month)"), lambda _, plan: round(plan.emissions)))
    if with_bounds and any(plan.gap for plan in plans):
        label = msg("No plan can cost less than")
        rows.append(row(label, lambda n, plan: n.money(plan.bound) if plan.bound else None))
    return _table(msg("Comparison"), msg("Item"), sides, rows)


def _opened(side: Side) -> Cell:
    if not side.plan.found:
        return msg("No plan")
    return dc_names(side.network, side.plan.open_dcs) or msg("no DC")


def flow_comparison(sides: Sequence[Side]) -> Table:
    keys = {
        table: shared_keys([getattr(side.network, table) for side in sides])
        for table in PLACE_TABLES.values()
    }
    cells: dict[tuple[int, int, int], list[Cell]] = {}
    for column, side in enumerate(sides):
        for number, (name, kind) in enumerate(LEGS.items()):
            leg, (starts, ends) = side.network.legs[name], (keys[t][column] for t in kind.tables)
            for flow in (flow for flow in side.plan.flows[name] if flow.quantity):
                lane = leg.label(*leg.position(flow.origin, flow.destination))
                key = (number, starts[flow.origin], ends[flow.destination])
                cells.setdefault(key, [lane, *[None] * len(sides)])[column + 1] = flow.quantity
    rows = [tuple(cells[key]) for key in sorted(cells)]
    return _table(msg("Flows compared"), msg("Lane"), sides, rows, [msg("Units a month")])


def input_differences(sides: Sequence[Side]) -> Table:
    rows = list(islice(Differences([side.network for side in sides]), MOST_DIFFERENCES + 1))
    notes = [] if rows else [msg("The inputs are the same.")]
    if len(rows) > MOST_DIFFERENCES:
        notes = [msg("Only the first {count} differences are listed.", count=MOST_DIFFERENCES)]
    return _table(msg("Inputs that differ"), msg("Input"), sides, rows[:MOST_DIFFERENCES], notes)
