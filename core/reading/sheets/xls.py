"""Workbooks of Excel 97 to 2003, through xlrd, which tells an error cell from a blank one."""

import io
import re
from typing import Any

from ..limits import Budget
from .sheet import Cell, Sheet, as_cell, percent_cell
from .version import VERSION_PROPERTY


def xls_sheets(data: bytes, budget: Budget) -> list[Sheet]:
    import xlrd

    def cell(raw: Any) -> Cell:
        if raw.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[raw.value])
        if raw.ctype == xlrd.XL_CELL_BOOLEAN:
            return as_cell(bool(raw.value))
        if raw.ctype == xlrd.XL_CELL_DATE and 1 <= raw.value < 2e6:
            return as_cell(xlrd.xldate_as_datetime(raw.value, book.datemode))
        if raw.ctype == xlrd.XL_CELL_NUMBER and raw.xf_index in percent_styles:
            return percent_cell(raw.value)
        return as_cell(raw.value)

    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    percent_formats = {
        key
        for key, pattern in book.format_map.items()
        if "%" in re.sub(r'"[^"]*"|\\.', "", pattern.format_str or "")
    }
    percent_styles = {xf.xf_index for xf in book.xf_list if xf.format_key in percent_formats}
    # xlrd reads no document properties, but the name of ours stands in the file as it is.
    exported = any(VERSION_PROPERTY.encode(code) in data for code in ("ascii", "utf-16-le"))
    sheets = []
    for index in range(book.nsheets):
        budget.spend_sheet()
        source = book.sheet_by_index(index)
        sheet = Sheet(source.name, hidden=bool(source.visibility), version=int(exported))
        sheet.hidden_rows = {row + 1 for row, info in source.rowinfo_map.items() if info.hidden}
        for row in range(source.nrows):
            sheet.add_row(row + 1, list(map(cell, source.row(row))), budget)
        sheet.fill_merged(
            (
                (top + 1, left, bottom, right - 1)
                for top, bottom, left, right in source.merged_cells
            ),
            budget,
        )
        book.unload_sheet(index)
        sheets.append(sheet)
    return sheets
