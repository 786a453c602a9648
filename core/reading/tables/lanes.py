"""Lanes, as a list or as a matrix of distances."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ...network.columns import TABLES
from ...text.messages import counted, msg
from ..cells.decimal_marks import Surroundings
from ..cells.figures import read_figures
from ..cells.matching import Matcher
from ..cells.naming import Names
from ..layout.grid import Grid, best_row, grid_below, is_figure, report_split_numbers
from ..layout.headers import is_row_counter, role_of
from ..layout.skipped_rows import fill_from_above, skip_other_rows
from ..layout.table_columns import assign_columns, note_source, recognised, table_grid
from ..reading import Reading
from ..sheets.sheet import Cell, Sheet, cell_at, shown
from ..vocabulary import fold
from .table_cells import Part, read_columns

Ends = tuple[Matcher, Matcher]
_KEY_COLUMNS = 4  # a matrix names its rows in one of its first columns
_GLANCE = 200
_SUMS = ("total", "jumlah", "rata rata", "average", "min", "max", "keterangan", "remarks", "notes")


def read_lanes(
    sheet: Sheet, table: str, ends: Ends, reading: Reading, around: Surroundings
) -> Part:
    grid = table_grid(sheet, table)
    if not _is_list(grid, table) and (layouts := _matrix_layouts(sheet, ends)):
        return _read_matrix(sheet, table, ends, layouts, reading, around)
    return _read_list(grid, table, ends, reading, around)


def holds_lanes(sheet: Sheet, table: str, ends: Ends) -> bool:
    """For a sheet whose name does not say."""
    grid = table_grid(sheet, table)
    if _is_list(grid, table) and "km" in (found := recognised(grid, table)):
        columns = (grid.sample(found[name][0][1]) for name in list(TABLES[table])[:2])
        return all(_known(cells, end) for cells, end in zip(columns, ends, strict=True))
    return bool(_matrix_layouts(sheet, ends))


def _is_list(grid: Grid, table: str) -> bool:
    return recognised(grid, table).keys() >= set(list(TABLES[table])[:2])


def _known(cells: list[Cell], matcher: Matcher) -> int:
    return len(set(map(matcher.find, cells[:_GLANCE])) - {None})


def _read_list(grid: Grid, table: str, ends: Ends, reading: Reading, around: Surroundings) -> Part:
    names = list(TABLES[table])[:2]
    # With one plant, a list of DCs and their distances is enough.
    required = names[1:] if len(ends[0].names) == 1 else names
    positions = assign_columns(grid, table, required, reading)
    report_split_numbers(grid, reading)
    keys = {
        positions[name]: end for name, end in zip(names, ends, strict=True) if name in positions
    }
    figures = [positions[name] for name in ("km", "shipments") if name in positions]
    (first, origins), (last, destinations) = [*keys.items()][0], [*keys.items()][-1]

    def is_data(row: list[Cell]) -> bool:
        return bool(origins.find(cell_at(row, first)) and destinations.find(cell_at(row, last)))

    skip_other_rows(grid, reading, table, list(keys), figures, is_data)
    for name in filter(positions.__contains__, names):
        fill_from_above(grid, reading, f"{table}.{name}", [positions[name]])
    ids = {
        name: Names(end, reading, name).of_rows(grid, [positions[name]])
        if name in positions
        else [next(iter(end.names))] * len(grid.rows)
        for name, end in zip(names, ends, strict=True)
    }
    note_source(grid, table, positions, reading)
    others = {name: position for name, position in positions.items() if name not in names}
    part = Part.of(grid, positions, {**ids, **read_columns(grid, table, others, reading, around)})
    return replace(part, frame=_with_bans(part.frame.dropna(subset=names)))


def _with_bans(frame: pd.DataFrame) -> pd.DataFrame:
    if "km" not in frame or not (banned := frame["km"] == math.inf).any():
        return frame
    allowed = frame.get("allowed", pd.Series(None, frame.index, dtype=object))
    return frame.assign(km=frame["km"].mask(banned), allowed=allowed.mask(banned, "no"))


def _matrix_layouts(sheet: Sheet, ends: Ends) -> dict[int, tuple[int, int]]:
    """The header's index and the key column, under the number of the end that runs down the side.

    Both fit equally well only where the two tables share their codes.
    """
    fits = {}
    for down in (0, 1):
        across = ends[1 - down]
        index, found = best_row(sheet, partial(_known, matcher=across))
        if index is None:
            continue
        header, below = sheet.rows[index], sheet.rows[index + 1 : index + 1 + _GLANCE]
        free = [p for p in range(_KEY_COLUMNS) if not across.find(cell_at(header, p))]
        counts = {p: _known([cell_at(row, p) for row in below], ends[down]) for p in free}
        placed = [p for p, cell in enumerate(header[:_GLANCE]) if across.find(cell)]
        cells = [cell_at(row, p) for row in below[:20] for p in placed if cell_at(row, p) != ""]
        if any(counts.values()) and 2 * sum(map(is_figure, cells)) >= len(cells):
            key = max(counts, key=counts.__getitem__)
            fits[down] = found + counts[key], index, key
    best = max((fit[0] for fit in fits.values()), default=0)
    return {down: (index, key) for down, (score, index, key) in fits.items() if score == best}


def _side(sheet: Sheet, table: str, layouts: dict[int, tuple[int, int]], reading: Reading) -> int:
    names = list(TABLES[table])[:2]
    if len(layouts) == 1:
        return next(iter(layouts))
    index, key = layouts[0]
    if (role := role_of(shown(cell_at(sheet.rows[index], key)), table)) and role.name in names:
        return names.index(role.name)
    question = sheet.fault(msg("Which places run down the side of this matrix?"), None)
    options = {name: TABLES[table][name].label for name in names}
    return names.index(reading.require(f"{table}.rows", question, options))


def _read_matrix(
    sheet: Sheet,
    table: str,
    ends: Ends,
    layouts: dict[int, tuple[int, int]],
    reading: Reading,
    around: Surroundings,
) -> Part:
    names, down = list(TABLES[table])[:2], _side(sheet, table, layouts, reading)
    index, key = layouts[down]
    grid = grid_below(sheet, index, table)
    grid.name_position, grid.units_label = key, " ".join([*grid.remarks[-1:], grid.labels[key]])
    report_split_numbers(grid, reading)
    headers = {p: cell_at(grid.header, p) or grid.labels[p] for p in grid.filled_positions()}
    positions = [p for p in headers if p != key and _is_distance(grid, p, ends[1 - down])]
    find = ends[down].find
    skip_other_rows(grid, reading, table, [key], positions, lambda r: bool(find(cell_at(r, key))))
    fill_from_above(grid, reading, table, [key])
    rows = Names(ends[down], reading, names[down]).of_rows(grid, [key])
    columns = Names(ends[1 - down], reading, names[1 - down]).resolve(
        [(headers[position] or sheet.column_name(position),) for position in positions],
        lambda problem, n: sheet.fault(problem, grid.header_number, positions[n]),
    )
    _report_repeats(rows, lambda n: (grid.numbers[n], key), sheet, reading)
    _report_repeats(columns, lambda n: (grid.header_number or 0, positions[n]), sheet, reading)
    column, around = TABLES[table]["km"], replace(around, figures=positions)
    figures = read_figures(grid, positions, column, reading, f"{table}.km", around)
    km = np.array(figures, dtype=float).reshape(len(positions), len(rows))
    faulty = (km < 0) | ((km > column.highest) & np.isfinite(km))
    for across, row in zip(*np.nonzero(faulty), strict=True):
        problem = msg("{value} cannot be a distance. Correct it.", value=float(km[across, row]))
        reading.fault(grid.fault(problem, int(row), positions[across]))
    across, row = np.nonzero(~np.isnan(km) & ~faulty)
    cells = {
        names[down]: pd.Series(np.array(rows, dtype=object)[row], dtype=object),
        names[1 - down]: pd.Series(np.array(columns, dtype=object)[across], dtype=object),
        "km": km[across, row],
    }
    frame = pd.DataFrame(cells).dropna().drop_duplicates(names)
    note = counted(
        "{count} distance was read from a matrix.",
        "{count} distances were read from a matrix.",
        len(frame),
    )
    reading.notes.append(grid.fault(note, None))
    return Part(_with_bans(frame))


def _is_distance(grid: Grid, position: int, across: Matcher) -> bool:
    label = grid.labels[position]
    if across.find(cell_at(grid.header, position)) or across.find(label):
        return True
    return grid.holds_numbers(position) and not is_row_counter(label) and fold(label) not in _SUMS


def _report_repeats(
    ids: list[str | None], place: Callable[[int], tuple[int, int]], sheet: Sheet, reading: Reading
) -> None:
    first: dict[str, int] = {}
    for index, id in enumerate(ids):
        if id and first.setdefault(id, index) != index:
            problem = msg(
                '"{name}" is in the matrix twice, also at {cell}. Remove one of them.',
                name=id,
                cell=sheet.address(*place(first[id])),
            )
            reading.fault(sheet.fault(problem, *place(index)))
