"""The settings."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...network.columns import SETTINGS, TABLES
from ...network.lanes import carrier_names
from ...network.legs import LEGS
from ...text.messages import counted, msg
from ..cells.decimal_marks import Surroundings
from ..cells.matching import Matcher
from ..layout.grid import grid_without_header, is_figure, texts
from ..layout.marking import marked
from ..layout.split_numbers import report_split_numbers
from ..layout.table_columns import assign_columns, header_points, roles_of, table_grid
from ..reading import Reading
from ..sheets.sheet import Cell, Sheet, cell_at, shown
from ..vocabulary import fold, setting_named
from .table_cells import Part, Values, read_column


def respell_tariff_names(frames: dict[str, pd.DataFrame]) -> None:
    """A setting or a lane may name a tariff in another case."""
    names = frames["tariffs"]["tariff"].dropna().unique() if "tariffs" in frames else []
    matcher = Matcher((name, "") for name in names)

    def respelt(choice: object) -> object:
        if not isinstance(choice, str):
            return choice
        parts = carrier_names(choice)
        found = [matcher.find(part) or part for part in parts]
        return (
            ""
            if found == ["-"] and "-" not in names
            else choice
            if found == parts
            else "|".join(found)
        )

    for table in LEGS:
        if "tariff" in frames.get(table, ()):
            cells = frames[table]["tariff"]
            spellings = {choice: respelt(choice) for choice in cells.unique()}
            frames[table] = frames[table].assign(tariff=cells.map(spellings))
    if "settings" in frames:
        rows = frames["settings"].itertuples(index=False)
        values = [respelt(value) if name.endswith("_tariff") else value for name, value in rows]
        frames["settings"] = frames["settings"].assign(value=np.array(values, dtype=object))


def _setting_counts(sheet: Sheet) -> list[int]:
    cells = [[shown(cell_at(row, p)) for row in sheet.rows[:100]] for p in range(4)]
    return [len(set(map(setting_named, column)) - {None}) for column in cells]


def holds_settings(sheet: Sheet) -> bool:
    return max(_setting_counts(sheet)) > 1


def read_settings(sheet: Sheet, reading: Reading, around: Surroundings) -> Part:
    """A name, and beside it a value. The header is optional."""
    if not holds_settings(sheet) and len(sheet.rows) < 5 and holds_settings(sheet.turned()):
        sheet = sheet.turned()
    counts = _setting_counts(sheet)
    grid = table_grid(sheet, "settings")
    if header_points(grid.header, "settings") > 3 and grid.sheet is sheet:
        grid = marked(grid, reading, "settings", "settings", roles_of("settings"))
        positions = assign_columns(grid, "settings", ("setting", "value"), reading)
    else:
        key = counts.index(max(counts))
        first = next((i for i, row in enumerate(sheet.rows) if _setting(row, key)), 0)
        grid, positions = grid_without_header(sheet, first), {"setting": key, "value": key + 1}
        grid = marked(grid, reading, "settings", "settings", roles_of("settings"))
        positions |= {role: position for position, role in grid.told.items() if role in positions}
        grid.uses |= {position: role for role, position in positions.items()}
        while len(grid.labels) <= max(positions.values()):
            grid.append_column("", [""] * len(grid.rows))
    report_split_numbers(grid, reading)
    key, position = positions["setting"], positions["value"]
    others = [index for index, row in enumerate(grid.rows) if not _is_setting(row, key)]
    grid.leave_out(others, msg("A heading or a note"))
    names: list[str] = []
    values: list[str | float | None] = []
    for row, number in zip(grid.rows, grid.numbers, strict=True):
        names.append(name := _setting(row, key) or shown(cell_at(row, key)))
        alone = replace(grid, rows=[row], numbers=[number], name_position=key, units_label="")
        column = SETTINGS.get(name, TABLES["settings"]["value"])
        within = replace(around, figures=[position])
        read: Values = read_column(alone, position, column, reading, f"settings.{name}", within)
        values.append(read[0])
    note = counted("{count} row was read.", "{count} rows were read.", len(names))
    reading.notes.append(grid.fault(note, None))
    frame = pd.DataFrame({"setting": names, "value": values}, index=grid.numbers, dtype=object)
    return Part(frame, grid, positions)


def _setting(row: list[Cell], key: int) -> str | None:
    return setting_named(shown(cell_at(row, key))[:100])


def _is_setting(row: list[Cell], key: int) -> bool:
    """A lone word is a note, and a total is no setting."""
    total = fold(shown(cell_at(row, key))) in ("total", "jumlah")
    lone = len(texts(row)) == 1 and not any(map(is_figure, row))
    return bool(_setting(row, key)) or not (total or lone)
