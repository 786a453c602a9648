"""A whole network, from workbooks and CSV files."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..network.build import build_network
from ..network.columns import REFERENCES, TABLES
from ..network.legs import LEGS
from ..network.network import Network
from ..text.faults import InputError
from ..text.language import DATA_FOLDER
from ..text.messages import msg
from .cells.matching import Matcher
from .demand.sums import Demand
from .layout.sheet_roles import SheetChooser, looks_like, named_for
from .layout.table_columns import recognised, table_grid
from .memory import Recall
from .reading import Reading, UnsettledError
from .sheets.opening import Upload, open_sheets, uploads_at
from .sheets.sheet import Sheet
from .sheets.version import migrated
from .table_reader import read_table
from .tables.addresses import with_addresses_found
from .tables.assembling import checked, surroundings
from .tables.customers import is_plain_list
from .tables.demand import with_quantities
from .tables.matrices import holds_joining, read_joining, with_distances
from .tables.places import matcher_of, read_places, with_own_codes
from .tables.settings import read_settings, respell_tariff_names
from .tables.table_cells import Part
from .tables.tableau import find_tableau, read_tableau
from .tables.tariffs import read_tariffs
from .tables.whole_customers import frame_of, read_orders

__all__ = ["EXAMPLES", "network_uploads", "read_network", "read_network_files", "read_table"]

EXAMPLES = ("cilegon", "serang-snacks")
PLACES = ("plants", "dcs", "customers")
_DC_COSTS = {"investment", "monthly_cost"}
_DECIMAL_POINT = re.compile(r"-?\d+\.(\d{1,2}|\d{4,})")
_DECIMAL_COMMA = re.compile(r"\d,\d|\d\.\d{3}\.\d")


def read_network(source: str | Path, answers: Mapping[str, str] | None = None) -> Network:
    """From a folder, a workbook or one of EXAMPLES. An open question is an InputError."""
    return read_network_files(network_uploads(source), answers).result()


def network_uploads(source: str | Path) -> list[Upload]:
    # A folder that was there before its name became an example's still means itself.
    example = source in EXAMPLES and (source == EXAMPLES[0] or not Path(source).exists())
    uploads = uploads_at(DATA_FOLDER / source if example else Path(source))
    # A workbook that was saved into a folder of CSV files is an answer, not a second input.
    if {upload.name.lower() for upload in uploads} >= {"plants.csv", "customers.csv"}:
        return [upload for upload in uploads if not _is_export(upload)]
    return uploads


def _is_export(upload: Upload) -> bool:
    return upload.data.startswith(b"PK") and b"docProps/custom.xml" in upload.data


def read_network_files(
    uploads: Sequence[Upload],
    answers: Mapping[str, str] | None = None,
    recall: Recall | None = None,
) -> Reading:
    reading = Reading(answers, recall)
    return reading.attempt(lambda: _Whole(open_sheets(uploads, reading), reading).read())


class _Whole:
    def __init__(self, sheets: list[Sheet], reading: Reading) -> None:
        if not sheets:
            raise InputError(
                [msg("There is no spreadsheet here. Give a workbook or its CSV files.")]
            )
        self.sheets, self.reading = sheets, reading
        self.chooser = SheetChooser(sheets, reading)
        self.around = replace(
            surroundings("", ""), written_with_points=_written_with_points(sheets)
        )
        self.parts: dict[str, Part] = {}
        self.unread: set[str] = set()  # tables that have a sheet, and an open question
        self.demand: Demand = {}

    def read(self) -> Network:
        parts, reading = self.parts, self.reading
        if not self._read_tableau():
            self._read_tables()
        self.chooser.report_unused()
        version = max(sheet.version for sheet in self.sheets)
        frames = migrated({table: part.frame for table, part in parts.items()}, version)
        if any(table in parts for table in LEGS):  # a town that only names a place does not move it
            frames |= {
                t: frames[t].drop(columns="address")
                for t in PLACES
                if t in parts and parts[t].named_by_address
            }
        frames |= with_addresses_found(frames, parts, (), reading)
        respell_tariff_names(frames)
        if self.unread or self.chooser.waiting or (reading.faults and "tariffs" not in parts):
            # Or every mention of what is missing would be a fault as well.
            frames = {table: frame for table, frame in frames.items() if table in PLACES}
            if "customers" in frames and "demand" not in frames["customers"]:
                frames["customers"] = frames["customers"].assign(demand=0.0)
        network = checked(lambda: build_network(frames), parts, reading)
        if self.demand and reading.settled:
            return checked(lambda: with_quantities(network, self.demand, reading), parts, reading)
        return network

    def _read_tableau(self) -> bool:
        if {named_for(sheet) for sheet in self.sheets} & {"plants", "customers"}:
            return False
        found = [tableau for sheet in self.sheets if (tableau := find_tableau(sheet))]
        if not found:
            return False
        grids = {grid.sheet.name: (grid, key) for grid, key in found}
        name = next(iter(grids))
        if len(grids) > 1:
            name = self.reading.require(
                "sheet", msg("Which sheet holds the tableau?"), {n: n for n in grids}
            )
        self.chooser.take(name)
        self.parts |= read_tableau(*grids[name], self.reading)
        return True

    def _read(
        self, table: str, sheet: Sheet | None, reader: Callable[[Sheet], Part | None]
    ) -> None:
        """One table's open question does not hide the faults of the others."""
        if sheet:
            self.unread.add(table)
            with suppress(UnsettledError):
                self.parts |= {table: part} if (part := reader(sheet)) else {}
                self.unread.remove(table)

    def _chosen(self, table: str, *, required: bool = False) -> Sheet | None:
        return self.chooser.choose(table, partial(looks_like, table=table), required=required)

    def _read_tables(self) -> None:
        reading, parts = self.reading, self.parts
        self._read(
            "settings",
            self._chosen("settings"),
            partial(read_settings, reading=reading, around=self.around),
        )
        stated = {
            name: str(value or "")
            for name, value in frame_of(self.parts, "settings").itertuples(index=False)
        }
        around = surroundings(stated.get("currency", ""), stated.get("unit", ""))
        self.around = replace(self.around, currency=around.currency, unit=around.unit)
        tariffs = self._chosen("tariffs")
        self._read_places(
            "dcs", self._chosen("dcs", required=stated.get("direct_delivery") != "yes")
        )
        self._read_places("products", self._chosen("products"))
        self._read_customers()
        self._read_places("plants", self._chosen("plants", required=True))
        self._read_places("fleet", self._chosen("fleet"))
        known = {
            t: matcher_of(frame_of(self.parts, t)) for t in (*PLACES, "products") if t in parts
        }
        places = Matcher(
            pair for table in PLACES if table in known for pair in known[table].names.items()
        )
        priced_by = partial(
            read_tariffs, reading=reading, around=self.around, usual_name="tariff", places=places
        )
        self._read("tariffs", tariffs, priced_by)
        for table in ("outbound", "inbound", "direct", "between", "supply"):
            if set(REFERENCES[table].values()) <= set(known):
                self._read_joining(table, known)
        priced = any("unit_price" in parts[table].frame for table in LEGS if table in parts)
        if not (tariffs or priced or "fleet" in parts or self.unread or self.chooser.waiting):
            self._read("tariffs", self._chosen("tariffs", required=True), priced_by)

    def _read_places(self, table: str, sheet: Sheet | None, required: Sequence[str] = ()) -> None:
        def reader(sheet: Sheet) -> Part:
            costs = recognised(table_grid(sheet, table), table).keys() & _DC_COSTS
            rented = costs == {"monthly_cost"}
            needed = [name for name, column in TABLES[table].items() if column.required]
            needed = [] if rented or table == "customers" else needed
            part = read_places(sheet, table, self.reading, self.around, [*needed, *required])
            if rented and "investment" not in part.frame:
                self.reading.note(
                    msg("The file has rents and no investments, so new DCs need none."),
                    caution=True,
                )
                part.frame["investment"] = 0.0
            return with_own_codes(part)

        self._read(table, sheet, reader)

    def _read_customers(self) -> None:
        """With their demand, which may have a sheet of its own."""
        products = matcher_of(frame_of(self.parts, "products"))
        sheet = self._chosen("customers", required=True)
        if sheet is None:
            return
        plain = is_plain_list(sheet, products)
        has_demand = "demand" in recognised(table_grid(sheet, "customers"), "customers")
        wanted = plain and (not has_demand or "products" in self.parts)
        own = (
            self.chooser.choose("demand", partial(looks_like, table="demand"), required=False)
            if wanted
            else None
        )
        if plain:
            self._read_places("customers", sheet, () if own or self.chooser.waiting else ["demand"])
        if not plain:
            self._read("customers", sheet, self._read_orders)
        elif own and "customers" in self.parts and "products" not in self.unread:
            self._read("demand", own, self._read_orders)

    def _read_orders(self, sheet: Sheet) -> None:
        self.demand = read_orders(sheet, self.parts, self.reading, self.around)

    def _read_joining(self, table: str, known: Mapping[str, Matcher]) -> None:
        def reader(sheet: Sheet) -> Part:
            read = read_joining(sheet, table, known, self.reading, self.around)
            self.parts |= {
                name: part
                for name, part in read.items()
                if name not in self.parts and name != table
            }
            return read[table]

        self._read(table, self.chooser.distance_matrix(table), reader)
        matrix = self.parts.pop(table, None)
        self._read(
            table,
            self.chooser.choose(
                table, partial(holds_joining, table=table, known=known), required=False
            ),
            reader,
        )
        if matrix:
            self.parts[table] = with_distances(self.parts.get(table), matrix, table)


def _written_with_points(sheets: list[Sheet]) -> bool:
    cells = {
        c for sheet in sheets for row in sheet.rows[:300] for c in row[:30] if isinstance(c, str)
    }
    short = [cell for cell in cells if len(cell) < 30]
    return any(map(_DECIMAL_POINT.fullmatch, short)) and not any(map(_DECIMAL_COMMA.search, short))
