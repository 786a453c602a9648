"""Which sheet or file holds which table: by its name, or failing that by its contents."""

import re
from collections.abc import Callable, Sequence

from ...network.columns import REFERENCES, TABLE_TITLES
from ...text.faults import Fault
from ...text.messages import Message, msg, some_of
from ..reading import Reading
from ..sheets.sheet import Sheet
from ..tables.settings import holds_settings
from ..vocabulary import stem, table_named
from .grid import is_figure
from .headers import USUAL, names_kind
from .marking import NONE
from .table_columns import recognised, table_grid


def named_for(sheet: Sheet) -> str | None:
    """Downloads and exports add to a name: "dcs (1)", "Jaringan - dcs"."""
    if sheet.exported:  # its result sheets may be called anything but a table
        return table_named(sheet.name)
    name = re.sub(r"\s*\(\d+\)$| - (copy|salinan)$", "", stem(sheet.name), flags=re.IGNORECASE)
    return table_named(name) or table_named(re.split(r"[-_]", name)[-1])


def distance_matrix_of(sheet: Sheet) -> str | None:
    """The table whose distances an export has put on this sheet, as "outbound_km"."""
    found = re.fullmatch(r"(.+)(?:_km| \(km\))", stem(sheet.name))
    return table if found and (table := table_named(found[1])) in REFERENCES else None


def looks_like(sheet: Sheet, table: str) -> bool:
    if table == "settings":
        return holds_settings(sheet) and len(sheet.rows) < 100
    grid = table_grid(sheet, table)
    found = {name: best[0] for name, best in recognised(grid, table).items()}
    clear = {name for name, (rank, _) in found.items() if rank >= USUAL}
    if table == "tariffs":
        return bool(
            clear & {"rate", "fixed"} and clear & {"kind", "from_qty", "to_qty", "band", "to_area"}
        )
    if table == "fleet":
        return clear >= {"vehicle", "payload"} and bool(clear & {"per_km", "per_trip"})
    if table == "demand":
        return clear >= {"customer", "product", "quantity"}
    if table == "products":
        return "load" in clear and any(
            names_kind(grid.labels[found[key][1]], table) for key in clear & {"id", "name"}
        )
    if table == "plants":
        if (
            "dc" in recognised(grid, "inbound")
            or "product" in recognised(grid, "supply")
            or "customer" in recognised(grid, "direct")
        ):
            return False
        return any(names_kind(grid.labels[found[key][1]], table) for key in clear & {"id", "name"})
    if table == "dcs":
        return "id" in found and bool(found.keys() & {"investment", "monthly_cost"})
    shops = any(names_kind(grid.labels[found[key][1]], table) for key in clear & {"id", "name"})
    placed = found.keys() & {"latitude", "point", "address", "district", "regency"}
    return "id" in found and ("demand" in found or (shops and bool(placed)))


class SheetChooser:
    """Hands out each sheet once. It is `waiting` while a question about a sheet is open."""

    def __init__(self, sheets: Sequence[Sheet], reading: Reading) -> None:
        self._unused = {sheet.name: sheet for sheet in sheets}
        self._reading, self.waiting = reading, False

    def take(self, name: str) -> Sheet:
        return self._unused.pop(name)

    def distance_matrix(self, table: str) -> Sheet | None:
        found = [sheet for sheet in self._unused.values() if distance_matrix_of(sheet) == table]
        return self.take(found[0].name) if len(found) == 1 else None

    def choose(self, table: str, holds: Callable[[Sheet], bool], *, required: bool) -> Sheet | None:
        free = [sheet for sheet in self._unused.values() if not distance_matrix_of(sheet)]
        if len(exact := [sheet for sheet in free if stem(sheet.name) == table]) == 1:
            return self.take(exact[0].name)
        likely = [sheet for sheet in free if named_for(sheet) == table]
        if any(sheet.exported for sheet in free):  # its other sheets hold results
            return self.take(likely[-1].name) if likely else self._missing(table, required)
        # Where there is no list of customers, their demand is one.
        names = (table, "demand") if table == "customers" and not likely else (table,)
        likely = [sheet for sheet in free if named_for(sheet) in names]
        likely = likely or [sheet for sheet in free if not named_for(sheet) and holds(sheet)]
        likely = [sheet for sheet in likely if not sheet.hidden] or likely
        others = [sheet.name for sheet in free if named_for(sheet) in (None, *names)]
        if not others or not (likely or required):
            return self._missing(table, required)
        name = self._ask(table, [sheet.name for sheet in likely], others)
        self.waiting |= name is None
        return self._missing(table, required) if name == NONE else self.take(name) if name else None

    def _ask(self, table: str, likely: list[str], others: list[str]) -> str | None:
        key = f"{table}.sheet"
        question = msg('Which sheet holds the table "{table}"?', table=TABLE_TITLES[table])
        options: dict[str, Message | str] = {name: name for name in others}
        options[NONE] = msg("None of them")
        if len(likely) == 1:
            return self._reading.assume(key, question, options, likely[0])
        return self._reading.ask(key, question, options)

    def _missing(self, table: str, required: bool) -> Sheet | None:
        if required:
            problem = msg(
                'This table is missing. Add a sheet named "{table}", or a file {table}.csv.',
                table=table,
            )
            self._reading.fault(Fault(problem, table))
        return None

    def report_unused(self) -> None:
        if unused := list(self._unused.values()):
            note = msg("Sheets that were not read: {names}.", names=some_of(list(self._unused)))
            matters = any(
                not sheet.exported
                and any(is_figure(c) for row in sheet.rows[:50] for c in row[:50])
                for sheet in unused
            )
            (self._reading.cautions if matters else self._reading.notes).append(note)


def sheet_for(
    table: str, sheets: Sequence[Sheet], holds: Callable[[Sheet], bool], reading: Reading
) -> Sheet:
    """For an upload of one table."""
    if len(sheets) == 1:
        return sheets[0]
    likely = (
        [sheet for sheet in sheets if stem(sheet.name) == table]
        or [sheet for sheet in sheets if named_for(sheet) == table]
        or [sheet for sheet in sheets if holds(sheet)]
    )
    question = msg('Which sheet holds the table "{table}"?', table=TABLE_TITLES[table])
    by_name = {sheet.name: sheet for sheet in sheets}
    options = {name: name for name in by_name}
    if len(likely) == 1:
        return by_name[reading.assume("sheet", question, options, likely[0].name)]
    return by_name[reading.require("sheet", question, options)]
