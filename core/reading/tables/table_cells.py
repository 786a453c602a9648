"""A table that has been read, with the way back from each cell to its place in the file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from ...network.columns import TABLES, Column
from ...text.faults import Fault
from ..cells.decimal_marks import Surroundings
from ..cells.figures import read_figures
from ..cells.locations import LOCATION_LABELS, read_location
from ..cells.odd_cells import broken_cell
from ..layout.grid import Grid
from ..reading import Reading
from ..sheets.sheet import Cell, shown
from ..vocabulary import choice_word

Values = Sequence[str | float | None]


@dataclass
class Part:
    """`frame` has only the columns that the file has. Its index holds the file's row numbers."""

    frame: pd.DataFrame
    grid: Grid | None = None
    positions: Mapping[str, int] = field(default_factory=dict)
    unread: set[tuple[int, str]] = field(default_factory=set)  # reported already

    @classmethod
    def of(cls, grid: Grid, positions: Mapping[str, int], columns: Mapping[str, Values]) -> "Part":
        unread = {
            (number, name)
            for name, values in columns.items()
            if None in values
            for number, value in zip(grid.numbers, values, strict=True)
            if value is None
        }
        series = {name: _series(values, grid.numbers) for name, values in columns.items()}
        return cls(pd.DataFrame(series, index=grid.numbers), grid, positions, unread)

    @property
    def named_by_address(self) -> bool:
        """Whether the only address is the town that also serves as each row's name."""
        parts = {position for name, position in self.positions.items() if name in LOCATION_LABELS}
        return "address" in self.frame and parts == {self.positions.get("id")}

    def placed(self, fault: Fault) -> Fault | None:
        """A fault of the network's own checks, named as the file names that cell."""
        counts_them = fault.row is None and any(name == fault.column for _, name in self.unread)
        if counts_them or (fault.row, fault.column) in self.unread:
            return None
        if self.grid is None or (fault.row or 0) < 0:  # the row was there before this file
            return replace(fault, row=None)
        if (position := self.positions.get(fault.column or "")) is None:
            return replace(self.grid.sheet.fault(fault.problem, fault.row), column=fault.column)
        heading = self.grid.labels[position]
        return self.grid.sheet.fault(fault.problem, fault.row, position, heading)


def _series(values: Values, index: list[int]) -> "pd.Series[object]":
    textual = any(isinstance(value, str) for value in values)
    return pd.Series(values, index=index, dtype=object if textual else float)


def read_columns(
    grid: Grid, table: str, positions: Mapping[str, int], reading: Reading, around: Surroundings
) -> dict[str, Values]:
    columns = {name: TABLES[table][name] for name in positions if name in TABLES[table]}
    plain = {name: column for name, column in columns.items() if name not in LOCATION_LABELS}
    around = replace(around, figures=[positions[n] for n, c in plain.items() if c.numeric])
    values: dict[str, Values] = {
        name: read_column(grid, positions[name], column, reading, f"{table}.{name}", around)
        for name, column in plain.items()
    }
    values |= read_location(grid, positions, reading, table)
    if "address" in positions and "located" in positions:  # as we wrote it, so not to be tidied
        values["address"] = read_column(
            grid, positions["address"], columns["address"], reading, "", around
        )
    return values


def read_column(
    grid: Grid, position: int, column: Column, reading: Reading, key: str, around: Surroundings
) -> Values:
    if column.numeric:
        return read_figures(grid, [position], column, reading, key, around)[0]
    cells = grid.column(position)
    words = {cell: _word(cell, column, grid.sheet.exported) for cell in set(cells)}
    if None in words.values():
        for index, cell in enumerate(cells):
            if problem := broken_cell(cell):
                reading.fault(grid.fault(problem, index, position))
    return [words[cell] for cell in cells]


def _word(cell: Cell, column: Column, exported: bool) -> str | None:
    if broken_cell(cell):
        return None
    text = cell if exported and isinstance(cell, str) else shown(cell)
    if column.choices:
        return choice_word(text, column) or ("" if text == "-" else text)
    return text


def overlaid(old: pd.DataFrame, new: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """`new` wins in its rows and columns. The rows only in `old` get negative numbers."""
    old = old.drop_duplicates(keys)
    old_keys, new_keys = (pd.MultiIndex.from_frame(f[keys].astype(object)) for f in (old, new))
    carried = old.drop(columns=keys).set_axis(old_keys).reindex(new_keys).set_axis(new.index)
    if "allowed" in new and "allowed" in carried:  # a matrix forbids some lanes, and frees none
        new = new.assign(allowed=new["allowed"].fillna(carried["allowed"]))
    carried = carried.drop(columns=new.columns, errors="ignore")
    rest = old[~old_keys.isin(new_keys)]
    return pd.concat(
        [
            rest.set_axis(range(-len(rest), 0)),
            new.assign(**{str(name): cells.to_numpy() for name, cells in carried.items()}),
        ]
    )
