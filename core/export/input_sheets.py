"""A network's tables as sheets that can be edited in Excel and read again."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..network.columns import SETTINGS, TABLE_TITLES, TABLES, YES_NO, Column
from ..network.legs import LEGS
from ..network.network import Network
from ..network.tables import to_table
from ..text.faults import InputError
from ..text.language import current_language
from ..text.messages import Message, msg
from .style import Styles, write_header

EXCEL_ROWS = 1_048_576
LONGEST_LANE_LIST = 100_000
INPUT_TAB = "#9AA5A0"
ONLY_WHEN_IN_USE = ("products", "demand", "supply", "direct", "fleet", "between")


class _EveryDigit(float):
    """XlsxWriter rounds to 16 digits, and some floats need 17 to come back the same."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self).upper().removesuffix(".0")


def write_inputs(styles: Styles, network: Network) -> None:
    for table in TABLES:
        frame = to_table(network, table)
        if table in (*LEGS, "between") and len(frame) > LONGEST_LANE_LIST:
            frame = _write_distances(styles, network, table, frame)
        if len(frame) >= EXCEL_ROWS:
            problem = msg(
                "{table} has too many rows for an Excel sheet.", table=TABLE_TITLES[table]
            )
            raise InputError([problem])
        if len(frame) or table not in ONLY_WHEN_IN_USE:
            _write_table(styles, table, _in_words(table, frame), network.settings.currency)


def _word(fixed: str, label: Message) -> str:
    return fixed if current_language() == "en" else str(label)


def _choices(column: Column) -> dict[str, str]:
    return {word: _word(word, label) for word, label in (column.choices or {}).items()}


def _in_words(table: str, frame: pd.DataFrame) -> pd.DataFrame:
    if table == "settings":
        rows = [
            (_word(name, SETTINGS[name].label), _choices(SETTINGS[name]).get(value, value))
            for name, value in frame.itertuples(index=False)
        ]
        return pd.DataFrame(rows, columns=frame.columns, dtype=object)
    for column in TABLES[table].values():
        if words := _choices(column):
            if table in LEGS:  # a default, repeated down a long sheet, is only noise
                del words[str(column.default)]
            frame = frame.assign(**{column.name: frame[column.name].map(words)})
    return frame


def _write_table(styles: Styles, table: str, frame: pd.DataFrame, currency: str) -> None:
    sheet = styles.new_sheet(_word(table, TABLE_TITLES[table]))
    sheet.set_tab_color(INPUT_TAB)
    columns = list(TABLES[table].values())
    headers = [_word(column.name, column.label) for column in columns]
    write_header(sheet, styles, 0, headers, [column.numeric for column in columns])
    for position, (column, header) in enumerate(zip(columns, headers, strict=True)):
        cells = frame[column.name].tolist()
        general = column.numeric or column.name == "value"
        style = styles.pattern("General") if general else styles.text
        longest = max((len(cell) for cell in cells[:500] if isinstance(cell, str)), default=0)
        least = 18 if column.kind == "money" else 12
        width = min(max(longest + 4, min(len(header), 18) + 5, least), 48)
        sheet.set_column(position, position, width, style)
        _explain(sheet, 0, position, column)
        _offer_choices(sheet, (1, position, len(cells) + 200, position), column)
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, str):
                if cell:
                    sheet.write_string(row, position, cell, styles.text)
            elif not math.isnan(cell):
                if column.kind == "money":
                    style = styles.money(currency, cell)
                sheet.write_number(row, position, _EveryDigit(cell), style)
    if table == "settings":
        for row, setting in enumerate(SETTINGS.values(), 1):
            _explain(sheet, row, 0, setting)
            _offer_choices(sheet, (row, 1, row, 1), setting)


def _write_distances(
    styles: Styles, network: Network, table: str, frame: pd.DataFrame
) -> pd.DataFrame:
    """As a matrix, which has a third of a list's cells. Gives the rows that hold more than km."""
    if table == "between":
        origins = ends = [customer.id for customer in network.customers]
        km = np.full((len(ends), len(ends)), math.nan)
        km[network.between.start, network.between.end] = network.between.km
        allowed, left = np.ones_like(km, dtype=bool), frame[:0]
    else:
        origins, ends = ([p.id for p in getattr(network, name)] for name in LEGS[table].tables)
        km, allowed = network.lanes(table).km, network.lanes(table).allowed
        banned = (frame["allowed"] == "no") & frame["km"].notna()
        terms = (frame["tariff"] != "") | frame[["shipments", "unit_price"]].notna().any(axis=1)
        left = frame[banned | terms].assign(km=math.nan)
    title = msg("{table} (km)", table=TABLE_TITLES[table])
    sheet, side = styles.new_sheet(_word(f"{table}_km", title)), list(TABLES[table].values())[1]
    sheet.set_tab_color(INPUT_TAB)
    headers = [_word(side.name, side.label), *origins]
    write_header(sheet, styles, 0, headers, [False, *[True] * len(origins)])
    sheet.freeze_panes(1, 1)
    sheet.set_column(0, 0, 14, styles.text)
    no = _word("no", YES_NO["no"])
    for row, (end, distances, usable) in enumerate(zip(ends, km.T, allowed.T, strict=True), 1):
        sheet.write_string(row, 0, end, styles.text)
        for position, distance in enumerate(distances.tolist()):
            if not math.isnan(distance):
                sheet.write_number(row, position + 1, _EveryDigit(distance))
            elif not usable[position]:
                sheet.write_string(row, position + 1, no)
    return left


def _explain(sheet: Any, row: int, position: int, column: Column) -> None:
    """A tip, in the owner's language, that shows when the cell is selected."""
    tip = ". ".join(str(part) for part in (column.label, column.help) if part)
    sheet.data_validation(
        row, position, row, position, {"validate": "any", "input_message": tip[:255]}
    )


def _offer_choices(sheet: Any, cells: tuple[int, int, int, int], column: Column) -> None:
    if words := list(_choices(column).values()):
        top, left, bottom, right = cells
        rule = {"validate": "list", "source": words, "show_error": False}
        sheet.data_validation(top, left, min(bottom, EXCEL_ROWS - 1), right, rule)
