"""The Excel export: result sheets, then the input tables, so that it opens again as a network."""

import io
import math
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from ..network.columns import SETTINGS, TABLES
from ..network.network import Network
from ..network.tables import to_table
from ..reading.sheets.version import FORMAT_VERSION, VERSION_PROPERTY
from ..text.faults import InputError
from ..text.messages import _, msg
from ..text.table import Table
from .result_sheet import write_result
from .style import Styles, sheet_name, write_header

EXCEL_ROWS = 1_048_576
LONGEST_LANE_LIST = 100_000
INPUT_TAB = "#9AA5A0"


def write_workbook(network: Network, tables: Sequence[Table] = ()) -> bytes:
    """Results are in the current language. Input sheets and columns keep their fixed names."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": network.settings.name[:255], "author": "Lumbung"})
        book.set_custom_property(VERSION_PROPERTY, FORMAT_VERSION)
        styles = Styles(book)
        taken = {*TABLES, "outbound_km"}
        for table in tables:
            name = sheet_name(str(table.title), taken)
            write_result(book, styles.new_sheet(name), styles, table)
        for name in TABLES:
            _write_input(styles, network, name)
    return file.getvalue()


def demand_template(network: Network) -> bytes:
    """Every customer with today's demand, to type over and upload."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        styles = Styles(book)
        sheet = styles.new_sheet(_("Demand"))
        columns = [TABLES["customers"][name] for name in ("id", "name", "demand")]
        write_header(sheet, styles, 0, [str(c.label) for c in columns], [False, False, True])
        sheet.set_column(0, 0, 14, styles.text)
        sheet.set_column(1, 1, 32, styles.text)
        sheet.set_column(2, 2, 28)
        for row, customer in enumerate(network.customers, 1):
            sheet.write_string(row, 0, customer.id, styles.text)
            sheet.write_string(row, 1, customer.name, styles.text)
            sheet.write_number(row, 2, customer.demand)
    return file.getvalue()


class _EveryDigit(float):
    """XlsxWriter rounds to 16 digits, and some floats need 17 to come back the same."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self).upper().removesuffix(".0")


def _write_input(styles: Styles, network: Network, table: str) -> None:
    frame = to_table(network, table)
    if table in ("inbound", "outbound"):  # defaults, repeated down a long sheet, are only noise
        frame["allowed"] = frame["allowed"].mask(frame["allowed"] == "yes", "")
    if table == "outbound" and len(frame) > LONGEST_LANE_LIST:
        _write_distances(styles, network)
        banned = (frame["allowed"] == "no") & frame["km"].notna()
        frame = frame[banned | (frame["tariff"] != "") | frame["shipments"].notna()].copy()
        frame["km"] = math.nan
    if len(frame) >= EXCEL_ROWS:
        raise InputError([msg("Too many lanes have rules of their own to fit in an Excel sheet.")])
    sheet, columns = styles.new_sheet(table), list(TABLES[table].values())
    sheet.set_tab_color(INPUT_TAB)
    write_header(sheet, styles, 0, list(TABLES[table]), [column.numeric for column in columns])
    for position, column in enumerate(columns):
        cells = frame[column.name].tolist()
        style = (
            styles.pattern("General") if column.numeric or column.name == "value" else styles.text
        )
        longest = max((len(cell) for cell in cells[:500] if isinstance(cell, str)), default=0)
        width = (
            18 if column.kind == "money" else min(max(longest + 4, len(column.name) + 5, 12), 40)
        )
        sheet.set_column(position, position, width, style)
        _explain(sheet, 0, position, column)
        _offer_choices(sheet, (1, position, len(cells) + 200, position), column)
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, str):
                if cell:
                    sheet.write_string(row, position, cell, styles.text)
            elif not math.isnan(cell):
                if column.kind == "money":
                    style = styles.money(network.settings.currency, cell)
                sheet.write_number(row, position, _EveryDigit(cell), style)
    if table == "settings":
        for row, setting in enumerate(SETTINGS.values(), 1):
            _explain(sheet, row, 0, setting)
            _offer_choices(sheet, (row, 1, row, 1), setting)


def _write_distances(styles: Styles, network: Network) -> None:
    """As a list, these lanes would be over the reader's limit of rows."""
    sheet, lanes = styles.new_sheet("outbound_km"), network.outbound_lanes
    sheet.set_tab_color(INPUT_TAB)
    ids = [dc.id for dc in network.dcs]
    write_header(sheet, styles, 0, ["customer", *ids], [False, *[True] * len(ids)])
    sheet.freeze_panes(1, 1)
    sheet.set_column(0, 0, 14, styles.text)
    rows = zip(network.customers, lanes.km.T, lanes.allowed.T, strict=True)
    for row, (customer, distances, allowed) in enumerate(rows, 1):
        sheet.write_string(row, 0, customer.id, styles.text)
        for position, km in enumerate(distances.tolist()):
            if not math.isnan(km):
                sheet.write_number(row, position + 1, _EveryDigit(km))
            elif not allowed[position]:
                sheet.write_string(row, position + 1, "no")


def _explain(sheet: Any, row: int, position: int, column: Any) -> None:
    """A tip, in the owner's language, that shows when the cell is selected."""
    tip = ". ".join(str(part) for part in (column.label, column.help) if part)
    sheet.data_validation(
        row, position, row, position, {"validate": "any", "input_message": tip[:255]}
    )


def _offer_choices(sheet: Any, cells: tuple[int, int, int, int], column: Any) -> None:
    if column.choices:
        top, left, bottom, right = cells
        rule = {"validate": "list", "source": list(column.choices), "show_error": False}
        sheet.data_validation(top, left, min(bottom, EXCEL_ROWS - 1), right, rule)
