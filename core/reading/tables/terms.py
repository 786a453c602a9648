"""The tariffs and the settings."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...network.columns import SETTINGS, TABLES
from ...network.lanes import carrier_names
from ...text.faults import InputError
from ...text.messages import counted, msg
from ..cells.decimal_marks import Surroundings
from ..cells.matching import Matcher
from ..layout.grid import Grid, grid_without_header, is_figure, report_split_numbers, texts
from ..layout.skipped_rows import fill_from_above, skip_other_rows
from ..layout.table_columns import assign_columns, header_points, note_source, table_grid
from ..reading import Reading
from ..sheets.sheet import Cell, Sheet, cell_at, shown
from ..vocabulary import choice_word, fold, setting_named
from .table_cells import Part, Values, read_column, read_columns

_FIGURE = r"(\d[\d.,]*)(?:\s*(?:units?|pcs))?"
_BANDS = (
    rf"{_FIGURE}\s*(?:[-–—]|s/d|s\.d\.?|sampai|hingga|to)\s*{_FIGURE}",
    rf"(?:>=?|≥|di atas|lebih dari|over|above)\s*{_FIGURE}()",
    rf"{_FIGURE}\s*(?:\+|ke atas|or more)()",
    rf"()(?:<=?|≤|s/d|sampai|hingga|up to)\s*{_FIGURE}",
)


def read_tariffs(sheet: Sheet, reading: Reading, around: Surroundings, usual_name: str) -> Part:
    """`usual_name` is for a sheet that holds one tariff and does not name it."""
    grid, columns = table_grid(sheet, "tariffs"), TABLES["tariffs"]
    positions = assign_columns(grid, "tariffs", (), reading)
    if not positions:
        raise InputError(
            [grid.fault(msg("No column of a tariff was found. Check the headers."), None)]
        )
    report_split_numbers(grid, reading)
    keys = [positions.get("tariff", min(positions.values()))]
    figures = [p for name, p in positions.items() if name in columns and columns[name].numeric]
    kind = positions.get("kind", keys[0])

    def is_data(row: list[Cell]) -> bool:
        return choice_word(shown(cell_at(row, kind)), columns["kind"]) is not None

    skip_other_rows(grid, reading, "tariffs", keys, figures, is_data)
    if "tariff" in positions:
        fill_from_above(grid, reading, "tariffs", keys)
    note_source(grid, "tariffs", positions, reading)
    if "band" in positions and "from_qty" not in positions:
        _split_bands(grid, positions, reading)
    values = read_columns(grid, "tariffs", positions, reading, around)
    values.setdefault("tariff", [usual_name] * len(grid.rows))
    for name in _unstated_terms(grid, positions):
        question = msg("The tariff does not say: {what}. Which is it?", what=columns[name].label)
        answer = reading.ask(
            f"tariffs.{name}.all", grid.fault(question, None), columns[name].choices or {}
        )
        values[name] = [answer] * len(grid.rows)
    part = Part.of(grid, positions, values)
    if len(part.frame):  # a contract states its kind once
        kinds = part.frame["kind"].mask(part.frame["kind"] == "")
        part.frame["kind"] = kinds.fillna(kinds.groupby(part.frame["tariff"]).transform("first"))
    return part


def _unstated_terms(grid: Grid, positions: dict[str, int]) -> list[str]:
    """Under our own headers prices are per km. On a carrier's sheet that cannot be assumed."""
    labels = [fold(grid.labels[positions[name]]) for name in ("rate", "fixed") if name in positions]
    per_km = all(label in ("rate", "fixed") or "km" in label.split() for label in labels)
    needed = ("kind",) if per_km else ("kind", "per")
    return [name for name in needed if name not in positions and grid.rows]


def _split_bands(grid: Grid, positions: dict[str, int], reading: Reading) -> None:
    """ "101 - 200" or "> 200" in one column becomes a start and an end in two."""
    band, width = positions["band"], len(grid.labels)
    for index, cell in enumerate(grid.column(band)):
        text = shown(cell)[:80].lower()
        found = next(filter(None, (re.fullmatch(pattern, text) for pattern in _BANDS)), None)
        if not found:
            problem = msg('"{value}" is not a range. Type it like 0 - 100 or > 100.', value=text)
            reading.fault(grid.fault(problem, index, band))
        ends = [found[1] or "0", found[2]] if found else ["0", ""]
        grid.rows[index] = [*(cell_at(grid.rows[index], p) for p in range(width)), *ends]
    grid.labels, grid.groups = [*grid.labels, *[grid.labels[band]] * 2], [*grid.groups, "", ""]
    if grid.sheet.turned_from:
        rows = grid.sheet.turned_from
        grid.sheet = replace(grid.sheet, turned_from=[*rows[:width], rows[band], rows[band]])
    positions["from_qty"], positions["to_qty"] = width, width + 1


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

    for table in ("inbound", "outbound"):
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
        positions = assign_columns(grid, "settings", ("setting", "value"), reading)
    else:
        key = counts.index(max(counts))
        first = next((i for i, row in enumerate(sheet.rows) if _setting(row, key)), 0)
        grid, positions = grid_without_header(sheet, first), {"setting": key, "value": key + 1}
        grid.labels, grid.groups = [*grid.labels, ""], [*grid.groups, ""]
    report_split_numbers(grid, reading)
    key, position = positions["setting"], positions["value"]
    grid.keep(index for index, row in enumerate(grid.rows) if _is_setting(row, key))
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
