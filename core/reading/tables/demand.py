"""New demand for a network, from any sheet that lists it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from ...network.changes import with_demand
from ...network.edits import free_ids, with_places
from ...network.network import Network
from ...network.tables import to_table
from ...text.faults import InputError
from ...text.messages import counted, msg, some_of
from ..cells.matching import Matcher
from ..cells.periods import Month, parse_date
from ..layout.grid import Grid
from ..reading import Reading, UnsettledError
from ..sheets.opening import Upload, open_sheets
from .demand_layout import KEY_ROLES, WIDEST, customer_share, demand_grid, positions_of
from .demand_lines import DemandSheet, Quantities
from .demand_months import choose_months

SUSPICIOUS_TIMES = 10


def read_demand(
    network: Network, uploads: Sequence[Upload], answers: Mapping[str, str] | None = None
) -> Reading:
    reading = Reading(answers)
    return reading.attempt(lambda: _read(network, uploads, reading))


def _read(network: Network, uploads: Sequence[Upload], reading: Reading) -> Network:
    matcher = Matcher((customer.id, customer.name) for customer in network.customers)
    grids = {sheet.name: demand_grid(sheet, matcher) for sheet in open_sheets(uploads, reading)}
    if not grids:
        raise InputError([msg("The file is empty. Check that it was saved.")])
    likely = _likely_sheets(grids, matcher)
    if months := _sheet_months(likely):
        found = _read_month_sheets({months[name]: grids[name] for name in likely}, matcher, reading)
    else:
        name = _chosen_sheet(list(grids), likely, reading)
        found = DemandSheet(grids[name], matcher, reading, "demand").read()
    if not reading.settled:
        raise UnsettledError
    if not found.demand:
        raise InputError([msg("No customer's demand was read. Check the names and the figures.")])
    if "period" in reading.answers and not found.dated:
        reading.cautions.append(
            msg("The file has no months to choose from, so all of it was read.")
        )
    _compare(network, found.demand, matcher, reading)
    changed = with_demand(network, found.demand)
    return _with_new_customers(changed, found, reading) if found.added else changed


def _likely_sheets(grids: Mapping[str, Grid], matcher: Matcher) -> list[str]:
    if "customers" in grids and grids["customers"].sheet.exported:
        return ["customers"]

    def promise(grid: Grid) -> tuple[bool, ...]:
        positions = range(min(len(grid.labels), WIDEST))
        figures = any(map(grid.holds_numbers, positions))
        customers = any(customer_share(grid, position, matcher) for position in positions)
        headed = bool(positions_of(grid, *KEY_ROLES))
        return customers and figures, customers or headed, not grid.sheet.hidden

    promises = {name: promise(grid) for name, grid in grids.items()}
    return [name for name in grids if promises[name] == max(promises.values())]


def _chosen_sheet(names: list[str], likely: list[str], reading: Reading) -> str:
    if len(names) == 1:
        return names[0]
    question, options = msg("Which sheet holds the demand?"), {name: name for name in names}
    if len(likely) > 1:
        chosen = reading.require("sheet", question, options)
    else:
        chosen = reading.assume("sheet", question, options, likely[0])
    others = some_of([name for name in names if name != chosen])
    reading.notes.append(msg("Sheets that were not read: {names}.", names=others))
    return chosen


def _sheet_months(names: list[str]) -> dict[str, Month]:
    """If each sheet or file is named for a month of its own."""
    dates = {name: parse_date(name.removesuffix(".csv").removesuffix(".xlsx")) for name in names}
    months = {name: date.month() for name, date in dates.items() if date}
    return months if len(set(months.values())) == len(names) > 1 else {}


def _read_month_sheets(grids: dict[Month, Grid], matcher: Matcher, reading: Reading) -> Quantities:
    chosen = choose_months(grids, reading, lines=False) or []
    total = Quantities(dated=True)
    for month in chosen:
        found = DemandSheet(grids[month], matcher, reading, f"demand.{month.key}").read()
        total.added |= found.added
        for id, quantity in found.demand.items():
            total.demand[id] = total.demand.get(id, 0.0) + quantity
    return replace(total, demand={id: sum / len(chosen) for id, sum in total.demand.items()})


def _compare(
    network: Network, demand: Mapping[str, float], matcher: Matcher, reading: Reading
) -> None:
    absent = [matcher.label(c.id) for c in network.customers if c.id not in demand]
    if absent:
        reading.cautions.append(
            counted(
                "{count} customer has no figure in the file and keeps its demand: {names}.",
                "{count} customers have no figure in the file and keep their demand: {names}.",
                len(absent),
                names=some_of(absent, 10),
            )
        )
    leaps = [
        matcher.label(customer.id)
        for customer in network.customers
        if (new := demand.get(customer.id)) and customer.demand
        if max(new / customer.demand, customer.demand / new) >= SUSPICIOUS_TIMES
    ]
    if leaps:
        reading.cautions.append(
            msg(
                "Demand changes tenfold or more for {names}. Check that the file counts "
                "units a month, not rupiah or a whole year.",
                names=some_of(leaps),
            )
        )


def _with_new_customers(network: Network, found: Quantities, reading: Reading) -> Network:
    frame = to_table(network, "customers")
    taken = set(frame["id"])
    offered = {str(cells.get("id", "")) for cells in found.added.values()}
    spare = iter(free_ids("customers", taken | offered))
    rows = []
    for key, cells in found.added.items():
        own = cells.get("id")
        id = own if own and own not in taken else next(spare)
        taken.add(id)
        rows.append({**cells, "id": id, "demand": found.demand[key]})
    joined = pd.concat([frame.astype(object), pd.DataFrame(rows, dtype=object)], ignore_index=True)
    joined.index += 1
    grown = with_places(network, "customers", joined, {id: id for id in frame["id"]})
    new = grown.customers[len(frame) :]
    reading.notes.append(msg("Added as new: {names}.", names=some_of([c.label for c in new])))
    if unplaced := [customer.label for customer in new if not customer.point]:
        reading.cautions.append(
            msg(
                "There is no plan until these have a location or distances: {names}. "
                "Add them on the data page.",
                names=some_of(unplaced),
            )
        )
    return grown
