"""Checks each cell of a table against its column's definition."""

import math
from collections.abc import Hashable
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from typing import Any, cast

import numpy as np
import pandas as pd

from ..text.faults import Fault, InputError
from ..text.messages import Message, counted, msg
from .columns import TABLES, Column

MOST_FAULTS_IN_A_COLUMN = 50


class FaultLog:
    """Collects faults, counting rather than listing those that repeat down a long column."""

    def __init__(self) -> None:
        self._listed: list[Fault] = []
        self._counts: dict[tuple[str, str | None], int] = {}
        self._cells: set[tuple[str, Hashable, str | None]] = set()

    def add(self, problem: Message, table: str, row: Hashable, column: str | None) -> None:
        count = self._counts[table, column] = self._counts.get((table, column), 0) + 1
        self._cells.add((table, row, column))
        if count <= MOST_FAULTS_IN_A_COLUMN:
            number = None if row is None else int(cast(int, row))
            self._listed.append(Fault(problem, table, number, column))

    def has(self, table: str, row: Hashable, *columns: str) -> bool:
        return any((table, row, column) in self._cells for column in columns)

    def faults(self) -> list[Fault]:
        order = list(TABLES)
        listed = sorted(self._listed, key=lambda f: (order.index(f.table or ""), f.row or 0))
        for (table, column), count in self._counts.items():
            if (more := count - MOST_FAULTS_IN_A_COLUMN) > 0:
                problem = counted(
                    "{count} more row has a fault.", "{count} more rows have faults.", more
                )
                listed.append(Fault(problem, table, None, column))
        return listed


def unknown_word(word: str, known: list[str]) -> Message:
    """For a word outside a short, fixed list."""
    if near := get_close_matches(word, known, n=1):
        return msg('"{word}" is not known. Did you mean "{near}"?', word=word, near=near[0])
    return msg('"{word}" is not known. Use one of: {known}.', word=word, known=", ".join(known))


def report_repeats(table: str, frame: pd.DataFrame, keys: list[str], log: FaultLog) -> None:
    if len(frame) < 2 or not (repeated := frame.duplicated(keys, keep=False)).any():
        return
    first_rows: dict[tuple[str, ...], Hashable] = {}
    for row, *key in frame.loc[repeated, keys].itertuples():
        if "" not in key and (first := first_rows.setdefault(tuple(key), row)) != row:
            problem = msg(
                '"{key}" is a duplicate of row {row}. Change or remove one of them.',
                key=" → ".join(key),
                row=str(first),
            )
            log.add(problem, table, row, keys[-1])


def checked_table(
    table: str, frame: pd.DataFrame | None, log: FaultLog, optional: str = ""
) -> pd.DataFrame:
    """Every defined column: numbers as floats (NaN if blank or faulty), text as str ("")."""
    if frame is None:
        return _empty_table(table).copy()
    checked = {}
    for name, defined in TABLES[table].items():
        column = replace(defined, required=False) if name == optional else defined
        if name in frame:
            checked[name] = checked_cells(frame[name], column, table, name, log)
            continue
        if column.required and len(frame):
            log.add(msg("This column is missing. Add it."), table, None, name)
        blank, dtype = (math.nan, float) if column.numeric else ("", object)
        checked[name] = pd.Series(blank, index=frame.index, dtype=dtype)
    return pd.DataFrame(checked, index=frame.index)


@cache
def _empty_table(table: str) -> pd.DataFrame:
    """Most tables of most networks are absent, and pandas is slow to make even an empty one."""
    return checked_table(table, pd.DataFrame(), FaultLog())


def checked_cells(
    cells: "pd.Series[Any]", column: Column, table: str, shown_as: str, log: FaultLog
) -> "pd.Series[Any]":
    def report(where: Any, problem: Any) -> None:
        if where.any():
            for row, value in cells[where].items():
                log.add(problem(value), table, row, shown_as)

    if column.numeric and pd.api.types.is_numeric_dtype(cells):
        values = cells.astype(float)
        blank = values.isna()
    else:
        values = (
            cells.astype(object).where(cells.notna(), "").astype(str).str.strip().astype(object)
        )
        blank = values == ""
    if column.required:
        report(blank, lambda _: msg("This cell is empty. Fill it in."))
    if column.choices:
        known = list(column.choices)
        unknown = ~blank & ~values.isin(known)
        report(unknown, lambda value: unknown_word(str(value), known))
        return values.mask(unknown, "")
    if not column.numeric:
        return values

    numbers = pd.to_numeric(values.mask(blank), errors="coerce").astype(float)
    report(
        ~blank & numbers.isna(),
        lambda value: msg('"{value}" is not a number. Type a number.', value=str(value)),
    )
    faulty = (numbers < column.lowest) | (numbers > column.highest)
    faulty |= (numbers == 0) & column.positive
    report(faulty, lambda value: _out_of_range(float(value), column))
    if column.kind == "integer":
        fraction = ~faulty & numbers.notna() & (np.floor(numbers) != numbers)
        report(fraction, _not_whole)
        faulty |= fraction
    return numbers.mask(faulty) + 0.0  # adding zero turns -0.0 into 0.0


def check_number(number: float, column: Column) -> None:
    """For one figure outside any table."""
    if math.isnan(number) and column.required:
        raise InputError([msg("This cell is empty. Fill it in.")])
    if number < column.lowest or number > column.highest or (column.positive and not number):
        raise InputError([_out_of_range(number, column)])
    if column.kind == "integer" and number % 1 > 0:
        raise InputError([_not_whole(number)])


def _not_whole(value: float) -> Message:
    return msg("{value} has a fraction. Type a whole number.", value=value)


def _out_of_range(value: float, column: Column) -> Message:
    if column.positive and value <= 0:
        return msg("{value} is not possible here. Type a number above 0.", value=value)
    if value < 0 == column.lowest:
        return msg("{value} is negative. Type 0 or more.", value=value)
    if column.name == "latitude" and abs(value) <= 180:
        return msg(
            "{value} cannot be a latitude. Latitude and longitude look swapped: exchange them.",
            value=value,
        )
    return msg(
        "{value} is out of range. Type a number from {lowest} to {highest}.",
        value=value,
        lowest=column.lowest,
        highest=column.highest,
    )


def field_value(cell: Any, column: Column) -> Any:
    """A checked cell as the dataclasses hold it."""
    value = column.default if cell == "" or cell != cell else cell
    if column.choices and "yes" in column.choices:
        return value == "yes"
    if value is None or not column.numeric:
        return value
    return int(value) if column.kind == "integer" else float(value)
