"""Which of a file's sheets hold demand: one, or one for each month or product."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from ...text.messages import msg, some_of
from ..cells.matching import Matcher
from ..cells.periods import Month, parse_date
from ..layout.grid import Grid
from ..reading import Reading
from ..sheets.sheet import Sheet
from ..vocabulary import stem, table_named
from .layout import KEY_ROLES, WIDEST, customer_share, demand_grid, positions_of
from .lines import DemandSheet, Known, Quantities
from .months import choose_months


def read_quantities(sheets: Sequence[Sheet], known: Known, reading: Reading) -> Quantities:
    ours = [
        s
        for table in ("demand", "customers")
        for s in sheets
        if s.exported and table_named(s.name) == table and len(s.rows) > 1
    ]
    grids = {sheet.name: demand_grid(sheet, known.customers) for sheet in ours[:1] or sheets}
    likely = _likely_sheets(grids, known.customers)
    if months := _sheet_months(likely):
        chosen, count = choose_months(months, {}, reading, lines=False)
        read = [
            DemandSheet(grids[months[m]], known, reading, f"demand.{m.key}").read() for m in chosen
        ]
        return replace(_together(read, count), dated=True)
    products = {known.catalogue.products.find(stem(name)): name for name in likely}
    if len(products) == len(likely) > 1 and None not in products:
        return _together(
            [
                DemandSheet(grids[name], known, reading, f"demand.{id}").read()
                for id, name in products.items()
            ],
            1,
        )
    return DemandSheet(
        grids[_chosen_sheet(list(grids), likely, reading)], known, reading, "demand"
    ).read()


def _together(read: list[Quantities], months: float) -> Quantities:
    demand: dict[tuple[str, str], float] = {}
    for key, quantity in (item for each in read for item in each.demand.items()):
        demand[key] = demand.get(key, 0.0) + quantity
    places = pd.concat([each.places.frame for each in read]).drop_duplicates("id")
    return replace(
        read[0],
        demand={key: total / months for key, total in demand.items()},
        places=replace(
            read[0].places,
            frame=places.set_axis(range(-len(places), 0)) if len(read) > 1 else places,
        ),
        products=pd.concat([each.products for each in read], ignore_index=True).drop_duplicates(
            "id"
        ),
    )


def _likely_sheets(grids: Mapping[str, Grid], matcher: Matcher) -> list[str]:
    def promise(grid: Grid) -> tuple[bool, ...]:
        positions = range(min(len(grid.labels), WIDEST))
        figures = any(map(grid.holds_numbers, positions))
        customers = any(customer_share(grid, position, matcher) for position in positions)
        headed, counted = (
            bool(positions_of(grid, *KEY_ROLES)),
            bool(positions_of(grid, "demand", "count")),
        )
        counted |= any(parse_date(label) for label in grid.labels[:WIDEST])
        return (
            customers and figures,
            (customers or headed) and figures,
            counted,
            not grid.sheet.hidden,
        )

    promises = {name: promise(grid) for name, grid in grids.items()}
    return [name for name in grids if promises[name] == max(promises.values())]


def _chosen_sheet(names: list[str], likely: list[str], reading: Reading) -> str:
    if len(names) == 1:
        return names[0]
    question, options = msg("Which sheet holds the demand?"), {name: name for name in names}
    if len(likely) > 1:
        chosen = reading.require("sheet", question, options, basis=names)
    else:
        chosen = reading.assume("sheet", question, options, likely[0], basis=names)
    others = some_of([name for name in names if name != chosen])
    reading.notes.append(msg("Sheets that were not read: {names}.", names=others))
    return chosen


def _sheet_months(names: list[str]) -> dict[Month, str]:
    """If each sheet or file is named for a month of its own."""
    months = {date.month(): name for name in names if (date := parse_date(stem(name)))}
    return months if len(months) == len(names) > 1 else {}
