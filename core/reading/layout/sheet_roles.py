"""Which sheet or file holds which table: by its name, or failing that by its contents."""

import re
from collections.abc import Callable, Sequence

from ...network.columns import TABLE_TITLES
from ...text.faults import Fault
from ...text.messages import Message, msg, some_of
from ..reading import Reading
from ..sheets.sheet import Sheet
from ..tables.terms import holds_settings
from ..vocabulary import table_named
from .grid import is_figure
from .headers import USUAL, names_place
from .table_columns import NONE, recognised, table_grid

REQUIRED = ("plants", "dcs", "customers", "tariffs")
_EXTENSION = re.compile(r"\.(csv|tsv|txt|xls[xm]?|ods)$", re.IGNORECASE)


def _stem(sheet: Sheet) -> str:
    return _EXTENSION.sub("", sheet.name)


def _named_for(sheet: Sheet) -> str | None:
    """Downloads and exports add to a name: "dcs (1)", "Jaringan - dcs"."""
    name = re.sub(r"\s*\(\d+\)$| - (copy|salinan)$", "", _stem(sheet), flags=re.IGNORECASE)
    return table_named(name) or table_named(re.split(r"[-_]", name)[-1])


def looks_like(sheet: Sheet, table: str) -> bool:
    if table == "settings":
        return holds_settings(sheet) and len(sheet.rows) < 100
    grid = table_grid(sheet, table)
    found = {name: best[0] for name, best in recognised(grid, table).items()}
    clear = {name for name, (rank, _) in found.items() if rank >= USUAL}
    if table == "tariffs":
        return bool(clear & {"rate", "fixed"} and clear & {"kind", "from_qty", "to_qty", "band"})
    if table == "plants":
        if "dc" in recognised(grid, "inbound"):
            return False
        return any(names_place(grid.labels[found[key][1]], table) for key in clear & {"id", "name"})
    return "id" in found and {"dcs": "investment", "customers": "demand"}[table] in found


class SheetChooser:
    """Hands out each sheet once."""

    def __init__(self, sheets: Sequence[Sheet], reading: Reading) -> None:
        self._unused = {sheet.name: sheet for sheet in sheets}
        self._reading = reading

    def exact(self, name: str) -> Sheet | None:
        found = [sheet for sheet in self._unused.values() if _stem(sheet) == name]
        return self._unused.pop(found[0].name) if len(found) == 1 else None

    def choose(self, table: str, holds: Callable[[Sheet], bool]) -> Sheet | None:
        if sheet := self.exact(table):
            return sheet
        free = list(self._unused.values())
        likely = [sheet for sheet in free if _named_for(sheet) == table]
        if not any(sheet.exported for sheet in free):  # its other sheets hold results
            likely = likely or [sheet for sheet in free if not _named_for(sheet) and holds(sheet)]
        likely = [sheet for sheet in likely if not sheet.hidden] or likely
        others = [sheet for sheet in free if _named_for(sheet) in (None, table)]
        if not others or (not likely and table not in REQUIRED):
            name: str | None = NONE
        else:
            name = self._ask(table, [sheet.name for sheet in likely], [s.name for s in others])
        if name == NONE:
            self._missing(table)
            return None
        return self._unused.pop(name) if name else None

    def _ask(self, table: str, likely: list[str], others: list[str]) -> str | None:
        key = f"{table}.sheet"
        question = msg('Which sheet holds the table "{table}"?', table=TABLE_TITLES[table])
        options: dict[str, Message | str] = {name: name for name in others}
        options[NONE] = msg("None of them")
        if len(likely) == 1:
            return self._reading.assume(key, question, options, likely[0])
        return self._reading.ask(key, question, options)

    def _missing(self, table: str) -> None:
        if table in REQUIRED:
            problem = msg(
                'This table is missing. Add a sheet named "{table}", or a file {table}.csv.',
                table=table,
            )
            self._reading.fault(Fault(problem, table))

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
        [sheet for sheet in sheets if _stem(sheet) == table]
        or [sheet for sheet in sheets if _named_for(sheet) == table]
        or [sheet for sheet in sheets if holds(sheet)]
    )
    question = msg('Which sheet holds the table "{table}"?', table=TABLE_TITLES[table])
    by_name = {sheet.name: sheet for sheet in sheets}
    options = {name: name for name in by_name}
    if len(likely) == 1:
        return by_name[reading.assume("sheet", question, options, likely[0].name)]
    return by_name[reading.require("sheet", question, options)]
