"""Plans and their inputs side by side."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ..network.columns import SETTINGS, TABLE_TITLES, TABLES, Column
from ..network.lanes import Leg, carrier_names
from ..network.network import Network
from ..network.tables import to_table
from ..optimize.plan import Plan
from ..text.messages import Message, msg, some_of
from ..text.table import Cell, Heading, Table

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
    return msg(
        "{name} costs the least: {saving} less than {other}.",
        name=found[0].name,
        saving=found[0].network.money(saving),
        other=found[1].name,
    )


def cost_comparison(sides: Sequence[Side], *, with_bounds: bool = True) -> Table:
    def row(label: Message, figure: Callable[[Network, Plan], Cell]) -> tuple[Cell, ...]:
        return label, *(figure(s.network, s.plan) if s.plan.found else None for s in sides)

    opened = (
        some_of(s.network.dc_labels(s.plan.open_dcs)) if s.plan.found else msg("No plan")
        for s in sides
    )
    rows = [
        (msg("DCs open"), *opened),
        row(msg("Total cost"), lambda network, plan: network.money(plan.costs.total)),
        row(msg("Investment"), lambda network, plan: network.money(plan.costs.investment)),
        row(msg("Cost a month"), lambda network, plan: network.money(plan.costs.monthly)),
        row(msg("Units delivered a month"), lambda _, plan: round(sum(plan.loads().values()), 6)),
        row(msg("Emissions (kg CO₂e a month)"), lambda _, plan: round(plan.emissions)),
    ]
    if with_bounds and any(side.plan.gap for side in sides):
        label = msg("No plan can cost less than")
        rows.append(row(label, lambda network, plan: network.money(plan.bound or 0.0)))
    return _table(msg("Comparison"), msg("Item"), sides, rows)


def flow_comparison(sides: Sequence[Side]) -> Table:
    cells: dict[tuple[int, str, str], list[Cell]] = {}
    for column, side in enumerate(sides, start=1):
        legs = (
            (side.network.inbound, side.plan.inbound),
            (side.network.outbound, side.plan.outbound),
        )
        for number, (leg, flows) in enumerate(legs):
            for flow in (flow for flow in flows if flow.quantity):
                start, end = leg.position(flow.origin, flow.destination)
                lane = f"{leg.origins[start].label} → {leg.destinations[end].label}"
                blank: list[Cell] = [lane, *[None] * len(sides)]
                key = (number, flow.origin, flow.destination)
                cells.setdefault(key, blank)[column] = flow.quantity
    rows = [tuple(cells[key]) for key in sorted(cells)]
    return _table(msg("Flows compared"), msg("Lane"), sides, rows, [msg("Units a month")])


def input_differences(sides: Sequence[Side]) -> Table:
    found = (row for name in TABLES for row in _differences(name, [s.network for s in sides]))
    rows = list(islice(found, MOST_DIFFERENCES + 1))
    notes = [] if rows else [msg("The inputs are the same.")]
    if len(rows) > MOST_DIFFERENCES:
        notes = [msg("Only the first {count} differences are listed.", count=MOST_DIFFERENCES)]
    return _table(msg("Inputs that differ"), msg("Input"), sides, rows[:MOST_DIFFERENCES], notes)


def _keyed(network: Network, table: str) -> pd.DataFrame:
    frame = to_table(network, table)
    if table == "tariffs":
        return frame.assign(row=frame.groupby("tariff").cumcount() + 1).set_index(["tariff", "row"])
    return frame.set_index(list(frame.columns[: 2 if table in ("inbound", "outbound") else 1]))


def _differences(table: str, networks: Sequence[Network]) -> Iterator[tuple[Cell, ...]]:
    frames = [_keyed(network, table) for network in networks]
    keys = pd.concat([frame[[]] for frame in frames]).index.unique()
    aligned = [frame.reindex(keys) for frame in frames]
    present = pd.DataFrame([keys.isin(frame.index) for frame in frames])
    if table in ("inbound", "outbound"):
        # A lane with no row has the defaults, and the lanes of an added place are no news.
        keys = keys[_between_shared_places(keys, [getattr(n, table) for n in networks])]
        aligned = [f.reindex(keys).fillna({"shipments": 1.0, "allowed": "yes"}) for f in frames]
        present = pd.DataFrame(True, range(len(frames)), range(len(keys)))
    everywhere = present.all().to_numpy()
    for position in (~everywhere).nonzero()[0]:
        name = _row_name(table, keys[position], networks)
        label = msg("{table}: {row}", table=TABLE_TITLES[table], row=name)
        yield label, *(msg("Listed") if here else msg("Not listed") for here in present[position])
    for name in frames[0].columns:
        values = pd.concat([frame[name].astype(object) for frame in aligned], axis=1).fillna("")
        differs = values.ne(values.iloc[:, 0], axis=0).any(axis=1) & everywhere
        for key, *cells in values[differs].itertuples():
            if table == "settings":
                column, label = SETTINGS[key], SETTINGS[key].label
            else:
                column, row = TABLES[table][name], _row_name(table, key, networks)
                label = msg("{row}: {column}", row=row, column=column.label)
            yield label, *(_shown(c, column, n) for c, n in zip(cells, networks, strict=True))


def _between_shared_places(lanes: "pd.Index[Any]", legs: Sequence[Leg]) -> Any:
    origins, ends = lanes.get_level_values(0), lanes.get_level_values(1)
    known = [origins.isin(leg.origin_index) & ends.isin(leg.destination_index) for leg in legs]
    return np.all(known, axis=0)


def _row_name(table: str, key: Any, networks: Sequence[Network]) -> Message | str:
    def label(places: str, id: str) -> str:
        return next((p.label for n in networks for p in getattr(n, places) if p.id == id), id)

    if table in ("inbound", "outbound"):
        start, end = ("plants", "dcs") if table == "inbound" else ("dcs", "customers")
        return f"{label(start, key[0])} → {label(end, key[1])}"
    if table == "tariffs":
        return msg("{tariff}, row {row}", tariff=key[0], row=int(key[1]))
    return label(table, key)


def _shown(cell: Any, column: Column, network: Network) -> Cell:
    if cell == "" or (isinstance(cell, float) and math.isnan(cell)):
        return "–"
    if column.choices:
        return column.choices[cell]
    if column.name.endswith("tariff"):
        return ", ".join(carrier_names(cell))
    if column.kind == "coordinate":
        return f"{cell:.6f}"
    return network.money(cell) if column.kind == "money" else cell
