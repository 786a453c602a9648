"""A grid for one of the network's tables, with its columns as they are defined."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from core.network.columns import TABLE_TITLES, TABLES, Column
from core.network.network import Network
from core.reading.cells.typed_cell import cell_text, parse_cell
from core.text.faults import Fault, InputError
from core.text.messages import _, msg
from core.text.numbers import currency_symbol

from .. import session
from ..text import plain
from .grid import Row, edit_grid

Build = Callable[[Network, pd.DataFrame, Sequence[Row]], Network]


def edit_table(
    name: str,
    table: str,
    columns: Sequence[Column],
    values: Callable[[Network], pd.DataFrame],
    build: Build,
    pickers: Mapping[str, Mapping[str, str]] | None = None,
    widths: Sequence[int] = (),
    derived: Sequence[str] = (),
) -> bool:
    """`build` makes the network from the edited values. A picker maps cells to their labels.

    `widths` are the columns' least widths in pixels; without them each is as wide as its heading.
    `derived` are the columns that `build` may change by itself, which has the grid drawn afresh.
    """
    by_name, options = {column.name: column for column in columns}, pickers or {}

    def show(network: Network) -> pd.DataFrame:
        frame = values(network)
        texts = {
            c.name: [
                options[c.name][v] if c.name in options else cell_text(v, c) for v in frame[c.name]
            ]
            for c in columns
        }
        return pd.DataFrame(texts, dtype="string")

    def parse(text: str, column: Column) -> float | str:
        if column.name in options:
            return next((cell for cell, label in options[column.name].items() if label == text), "")
        return parse_cell(text, column)

    def apply(start: Network, rows: list[Row]) -> Network | None:
        base = values(start)
        before, records, faults = base.to_dict("records"), [], []
        for row in rows:
            record = dict.fromkeys(base, math.nan) if row.origin is None else before[row.origin]
            for column, text in row.typed.items():
                try:
                    record = {**record, column: parse(text, by_name[column])}
                except InputError as error:
                    faults.append(Fault(error.faults[0].problem, table, row.number, column))
            records.append(record)
        frame = pd.DataFrame(records, [row.number for row in rows], base.columns, dtype=object)
        try:
            network = build(start, frame, rows)
        except InputError as error:
            cells = {(fault.row, fault.column) for fault in faults}
            faults += [fault for fault in error.faults if (fault.row, fault.column) not in cells]
        if faults:
            faults.sort(key=lambda fault: fault.row or 0)
            raise InputError(_as_on_screen(fault, frame, by_name) for fault in faults)
        if not session.save(network):
            return None
        return None if _differs(frame, values(network), derived) else network

    config = {column.name: _config(column, options.get(column.name)) for column in columns}
    for column, width in zip(columns, widths, strict=False):
        config[column.name]["width"] = width
    network = session.shown().network
    return edit_grid(name, network, show, apply, config, label=TABLE_TITLES[table])


def _differs(typed: pd.DataFrame, saved: pd.DataFrame, columns: Sequence[str]) -> bool:
    def cells(frame: pd.DataFrame) -> list[list[object]]:
        return [[cell if cell == cell else "" for cell in frame[name]] for name in columns]

    return cells(typed) != cells(saved)


def columns_in_sight(
    name: str, table: str, frame: pd.DataFrame, usual: Sequence[str], hidden: Sequence[str] = ()
) -> list[Column]:
    """The usual ones and any that hold something, unless `more_columns` is switched on."""

    def in_use(column: Column) -> bool:
        cells = frame[column.name]
        return bool((cells.notna() & (cells != "") & (cells != column.default)).any())

    others = [c for c in TABLES[table].values() if c.name not in usual and c.name in frame]
    if not st.session_state.get(f"columns:{name}"):
        others = [c for c in others if c.name not in hidden and in_use(c)]
    return [*(TABLES[table][column] for column in usual), *others]


def more_columns(name: str, help: object) -> None:
    st.toggle(_("More columns"), key=f"columns:{name}", help=plain(help), persist_state="session")


def _config(column: Column, picker: Mapping[str, str] | None) -> Any:
    label, help = str(column.label), plain(column.help) if column.help else None
    currency = session.shown().network.settings.currency
    if column.kind == "money" and f"{currency_symbol(currency)}/" not in label:
        label += f" ({currency_symbol(currency)})"
    if labels := picker if picker is not None else column.choices:
        choices = [str(text) for text in labels.values() if str(text)]
        return st.column_config.SelectboxColumn(label, help=help, options=choices)
    alignment: Any = "right" if column.numeric else "left"
    return st.column_config.TextColumn(label, help=help, alignment=alignment)


def _as_on_screen(fault: Fault, frame: pd.DataFrame, columns: Mapping[str, Column]) -> Fault:
    """With the titles that the owner sees, and the row's name, as the grid shows no numbers."""
    table = str(TABLE_TITLES.get(fault.table or "", ""))
    column = str(known.label) if (known := columns.get(fault.column or "")) else fault.column
    name = frame["name"].get(fault.row) if "name" in frame else None
    if not (isinstance(name, str) and name and column):
        return replace(fault, table=table, column=column)
    return Fault(
        msg(
            "{table}, row {row} ({name}), column {column}: {problem}",
            table=table,
            row=str(fault.row),
            name=name,
            column=column,
            problem=fault.problem,
        )
    )
