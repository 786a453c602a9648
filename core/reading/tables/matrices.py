"""Lanes and the like, as a list or as a matrix. A square matrix fills several tables at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...network.columns import REFERENCES, TABLE_TITLES, TABLES
from ...network.legs import LEGS
from ...text.messages import counted, msg, some_of
from ..cells.decimal_marks import Surroundings
from ..cells.figures import read_figures
from ..cells.matching import Matcher
from ..cells.naming import Names
from ..layout.grid import grid_below
from ..layout.headers import is_row_counter, role_of
from ..layout.marking import SKIP, marked
from ..layout.sheet_roles import distance_matrix_of
from ..layout.skipped_rows import fill_from_above, skip_other_rows
from ..layout.split_numbers import report_split_numbers
from ..layout.table_columns import has_keys, recognised, table_grid
from ..reading import Reading
from ..sheets.sheet import Cell, Sheet, cell_at, shown
from ..vocabulary import fold
from .lists import Ends, confirm_unit_price, read_list, with_bans
from .matrix_layout import figure_of, is_square, known_among, matrix_layouts, side_of
from .table_cells import Part, overlaid

Matchers = Mapping[str, Matcher]  # for each table of places, and the products
FIGURES = "figures"
_SUMS = ("total", "jumlah", "rata rata", "average", "min", "max", "keterangan", "remarks", "notes")


def _ends(table: str, known: Matchers) -> Ends:
    first, second = REFERENCES[table].values()
    return known[first], known[second]


def read_joining(
    sheet: Sheet, table: str, known: Matchers, reading: Reading, around: Surroundings
) -> dict[str, Part]:
    grid, ends = table_grid(sheet, table), _ends(table, known)
    layouts = {} if has_keys(grid, table) else matrix_layouts(sheet, ends)
    if not layouts and not (sheet.exported and distance_matrix_of(sheet)):
        return {table: read_list(grid, table, ends, reading, around)}
    if sheet.exported:  # origins run across, and each way has its own figure
        return {table: _Matrix(sheet, table, (0, 0), reading).oblong(ends, 1, around)}
    if table != "supply" and is_square(sheet, layout := next(iter(layouts.values())), ends):
        return _Matrix(sheet, table, layout, reading).square(known, around)
    down = side_of(sheet, table, layouts, reading)
    return {table: _Matrix(sheet, table, layouts[down], reading).oblong(ends, down, around)}


def holds_joining(sheet: Sheet, table: str, known: Matchers) -> bool:
    """For a sheet whose name does not say."""
    grid, ends = table_grid(sheet, table), _ends(table, known)
    if not has_keys(grid, table):
        return table in LEGS and bool(matrix_layouts(sheet, ends))
    found = recognised(grid, table)
    columns = (grid.sample(found[name][0][1]) for name in REFERENCES[table])
    known_ends = all(known_among(cells, end) for cells, end in zip(columns, ends, strict=True))
    return known_ends and bool(found.keys() & {"km", "unit_price", "capacity", "unit_cost"})


def with_distances(listed: Part | None, matrix: Part, table: str) -> Part:
    """A distance in the list wins over the matrix."""
    if listed is None:
        return matrix
    rules = listed.frame.drop(columns="km", errors="ignore")
    merged = overlaid(matrix.frame, rules, list(REFERENCES[table]))
    if "km" in listed.frame:
        merged = merged.assign(km=merged.get("km", np.nan))
        merged.update(listed.frame["km"])
    return replace(listed, frame=merged)


class _Matrix:
    def __init__(self, sheet: Sheet, table: str, layout: tuple[int, int], reading: Reading) -> None:
        self.table, self.reading, (index, self.key) = table, reading, layout
        roles = {"names": msg("Names of the rows"), FIGURES: msg("Figures of the matrix")}
        self.grid = grid = marked(grid_below(sheet, index, table), reading, table, table, roles)
        self.key = next((p for p, role in grid.told.items() if role == "names"), self.key)
        grid.name_position = self.key
        report_split_numbers(grid, reading)

    def _tidy(self, down: Callable[[Cell], object], across: Callable[[Cell], object]) -> None:
        grid, key = self.grid, self.key
        headers = {p: cell_at(grid.header, p) or grid.labels[p] for p in grid.filled_positions()}

        def is_figures(position: int) -> bool:
            label = grid.labels[position]
            if position in grid.told or across(headers[position]) or across(label):
                return grid.told.get(position) != SKIP
            other = is_row_counter(label) or fold(label) in _SUMS or role_of(label, "dcs")
            return grid.holds_numbers(position) and not other

        self.positions = [p for p in headers if p != key and is_figures(p)]
        self.headers = [headers[p] or grid.sheet.column_name(p) for p in self.positions]
        grid.uses |= {key: "names", **dict.fromkeys(self.positions, FIGURES)}
        if unread := [f'"{grid.title(p)}"' for p in headers if p not in grid.uses]:
            self.reading.note(
                grid.fault(
                    msg("Columns that were not read: {columns}.", columns=some_of(unread)), None
                )
            )
        skipped = skip_other_rows(
            grid, self.reading, [key], self.positions, lambda row: bool(down(cell_at(row, key)))
        )
        fill_from_above(grid, self.reading, self.table, [key], self.positions, skipped)

    def _across(self, names: Names, cells: Sequence[Cell]) -> list[str | None]:
        sheet, number = self.grid.sheet, self.grid.header_number
        return names.resolve(
            [(cell,) for cell in cells],
            lambda text, n: sheet.fault(text, number, self.positions[n]),
        )

    def _figures(self, around: Surroundings) -> tuple[str, Any]:
        """The name of the column that they fill, and the figures by [row, column]."""
        grid, reading, positions = self.grid, self.reading, self.positions
        name = figure_of(grid, self.key, positions, self.table, around.usual_km, reading)
        column = TABLES[self.table][name]
        if name == "unit_price" and positions:
            confirm_unit_price(grid, grid.units_label or "", grid.sample(positions[0]), reading)
        around = replace(
            around, figures=positions, unit="" if self.table == "supply" else around.unit
        )
        figures = read_figures(grid, positions, column, reading, f"{self.table}.{name}", around)
        values = np.array(figures, dtype=float).reshape(len(positions), len(grid.rows)).T
        faulty = (values < 0) | ((values > column.highest) & np.isfinite(values))
        for row, across in zip(*np.nonzero(faulty), strict=True):
            value = float(values[row, across])
            problem = (
                msg("{value} cannot be a distance. Correct it.", value=value)
                if name == "km"
                else msg("{value} is not possible here. Correct it.", value=value)
            )
            reading.fault(grid.fault(problem, int(row), positions[across]))
        return name, np.where(faulty, np.nan, values)

    def _part(
        self,
        table: str,
        origins: Sequence[str | None],
        ends: Sequence[str | None],
        name: str,
        values: Any,
    ) -> Part:
        """`values` are by [origin, end]."""
        first, second = REFERENCES[table]
        wanted = np.outer(pd.notna(np.array(origins, object)), pd.notna(np.array(ends, object)))
        rows, columns = np.nonzero(~np.isnan(values) & wanted)
        cells = {
            first: pd.Series(np.array(origins, dtype=object)[rows], dtype=object),
            second: pd.Series(np.array(ends, dtype=object)[columns], dtype=object),
            name: values[rows, columns],
        }
        frame = pd.DataFrame(cells).drop_duplicates([first, second])
        if table == "between":
            frame = frame[(frame[first] != frame[second]) & np.isfinite(frame[name])]
        if len(frame):
            note = counted(
                '{count} figure was read from a matrix as "{what}": {table}.',
                '{count} figures were read from a matrix as "{what}": {table}.',
                len(frame),
                what=TABLES[table][name].label,
                table=TABLE_TITLES[table],
            )
            self.reading.notes.append(self.grid.fault(note, None))
        return Part(with_bans(frame))

    def oblong(self, ends: Ends, down: int, around: Surroundings) -> Part:
        names = ["customer"] * 2 if self.table == "between" else list(REFERENCES[self.table])
        self._tidy(ends[down].find, ends[1 - down].find)
        rows = Names(ends[down], self.reading, names[down]).of_rows(self.grid, [self.key])
        columns = self._across(Names(ends[1 - down], self.reading, names[1 - down]), self.headers)
        self._report_repeats(rows, columns)
        name, values = self._figures(around)
        if down:
            return self._part(self.table, columns, rows, name, values.T)
        return self._part(self.table, rows, columns, name, values)

    def square(self, known: Matchers, around: Surroundings) -> dict[str, Part]:
        grid, kinds = self.grid, [known[t] for t in ("plants", "dcs", "customers") if t in known]

        def is_known(cell: Cell) -> bool:
            return any(kind.find(cell) for kind in kinds)

        self._tidy(is_known, is_known)
        # One name may be a DC's and a customer's, so each is looked up in every table.
        side = grid.column(self.key)
        spelt = [shown(cell) for cell in (*self.headers, *side) if is_known(cell)]
        spelt += [name or id for kind in kinds for id, name in kind.names.items()]
        names = Names(Matcher((name, "") for name in spelt), self.reading, "place", strangers=SKIP)
        columns = self._across(names, list(map(shown, self.headers)))
        rows = names.of_rows(grid, [self.key])
        self._report_repeats(rows, columns)
        at = {fold(shown(cell)): n for n, cell in enumerate(self.headers)}
        twins = np.array([at.get(fold(shown(cell)), -1) for cell in side], dtype=int)
        for row, twin in zip(grid.rows, twins.tolist(), strict=True):
            if twin >= 0 and cell_at(row, self.positions[twin]) in ("-", "–", "x", "X"):
                row[self.positions[twin]] = "0"
        name, values = self._figures(around)
        block = np.ix_(twins >= 0, twins[twins >= 0])  # half a matrix holds both ways
        values[block] = np.where(np.isnan(values[block]), values[block].T, values[block])
        parts: dict[str, Part] = {}
        for table in (
            t
            for t in (*LEGS, "between")
            if name in TABLES[t] and set(REFERENCES[t].values()) <= set(known)
        ):
            start, end = _ends(table, known)
            origins, ends = (
                [start.find(n or "") for n in rows],
                [end.find(n or "") for n in columns],
            )
            part = self._part(table, origins, ends, name, values)
            parts |= {table: part} if len(part.frame) or table == self.table else {}
        return parts

    def _report_repeats(self, rows: list[str | None], columns: list[str | None]) -> None:
        grid, sheet = self.grid, self.grid.sheet
        side = [(number, self.key) for number in grid.numbers]
        top = [(grid.header_number or 0, position) for position in self.positions]
        for ids, places in ((rows, side), (columns, top)):
            first: dict[str, tuple[int, int]] = {}
            for id, place in zip(ids, places, strict=True):
                if id and first.setdefault(id, place) != place:
                    problem = msg(
                        '"{name}" is in the matrix twice, also at {cell}. Remove one of them.',
                        name=id,
                        cell=sheet.address(*first[id]),
                    )
                    self.reading.fault(sheet.fault(problem, *place))
