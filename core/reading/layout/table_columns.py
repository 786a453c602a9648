"""Finds a table's header in a sheet, and which column holds what."""

from collections import defaultdict
from collections.abc import Collection

from ...network.columns import TABLES
from ...text.messages import Message, counted, msg, some_of
from ..reading import Reading, UnsettledError
from ..sheets.sheet import Cell, Sheet
from .grid import (
    HEADER_ROWS,
    Grid,
    best_row,
    grid_below,
    grid_without_header,
    header_score,
    is_figure,
    texts,
)
from .headers import LIKELY, OFFICIAL, USUAL, is_misspelt, is_row_counter, role_of

NONE = "none"
# Left out, these default to "no limit" or "free", so a column that might be one is asked about.
_COSTLY_TO_MISS = {
    "plants": ("capacity",),
    "dcs": ("capacity",),
    "inbound": ("km",),
    "outbound": ("km",),
    "tariffs": ("from_qty", "to_qty", "rate", "fixed"),
}
_OTHER_LABELS = {"point": msg("Coordinates"), "band": msg("Quantity range")}
_WIDEST = 100


def header_points(row: list[Cell], table: str) -> int:
    return 0 if sum(map(is_figure, row[:_WIDEST])) > 1 else header_score(row, table)


def table_grid(sheet: Sheet, table: str) -> Grid:
    """The header may also run down the side."""
    index, points = best_row(sheet, lambda row: header_points(row, table))
    if points < 2 * USUAL and len(sheet.rows) < HEADER_ROWS:
        first = next((i for i, row in enumerate(sheet.rows) if len(texts(row)) > 1), 0)
        turned = sheet.turned(first)
        if (across := best_row(turned, lambda row: header_points(row, table)))[1] >= 2 * USUAL:
            return grid_below(turned, across[0] or 0, table)
    if index is None or points <= LIKELY:
        top = sheet.rows[:HEADER_ROWS]
        first = next((i for i, row in enumerate(top) if any(map(is_figure, row[:_WIDEST]))), 0)
        index = next((i for i in reversed(range(first)) if len(texts(top[i])) > 1), None)
        if index is None:
            return grid_without_header(sheet, first)
    return grid_below(sheet, index, table)


def recognised(grid: Grid, table: str) -> dict[str, list[tuple[int, int]]]:
    """For each role, the rank and position of the columns that may hold it, best first."""
    found: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for position, label in enumerate(grid.labels[:_WIDEST]):
        if role := role_of(label, table) or role_of(f"{grid.groups[position]} {label}", table):
            found[role.name].append((role.rank, position))
    for candidates in found.values():
        candidates.sort(key=lambda pair: -pair[0])
    # "Gudang" holds the code if nothing else does, and otherwise the name.
    for place in found.pop("place", []):
        free = [name for name in ("id", "name") if name not in found]
        if len(free) > (place[0] == LIKELY):  # a town is a name only for want of any other
            found[free[0]] = [(USUAL, place[1])]
    if "id" in TABLES[table] and "id" not in found and "name" in found:
        found["id"] = found["name"]
    return dict(found)


def assign_columns(
    grid: Grid, table: str, required: Collection[str], reading: Reading
) -> dict[str, int]:
    """Every doubt is asked at once, and reading stops until all are answered."""
    found = recognised(grid, table)
    filled = [p for p in grid.filled_positions() if p < _WIDEST]
    claimed = {position for candidates in found.values() for _, position in candidates}
    unknown = [p for p in filled if p not in claimed and not is_row_counter(grid.labels[p])]
    costly = _COSTLY_TO_MISS.get(table, ()) if any(map(grid.holds_numbers, unknown)) else ()
    options = grid.options(sorted({*filled, *claimed}))
    labels = {name: column.label for name, column in TABLES[table].items()}
    labels |= {name: label for name, label in _OTHER_LABELS.items() if name in found}
    answers = {}
    for name, label in labels.items():
        candidates = found.get(name, [])
        choices = options if name in required else {**options, NONE: msg("None of them")}
        question = grid.fault(msg('Which column holds "{what}"?', what=label), None)
        covered = name in ("from_qty", "to_qty") and "band" in found
        if _is_clear(candidates, name in required):
            assumed = grid.sheet.column_name(candidates[0][1])
            answers[name] = reading.assume(f"{table}.{name}", question, choices, assumed)
        elif candidates or name in required or (name in costly and not covered):
            answers[name] = reading.ask(f"{table}.{name}", question, choices) or ""
        else:
            answers[name] = reading.assume(f"{table}.{name}", question, choices, NONE)
    if not all(answers.values()):
        raise UnsettledError
    positions = {name: grid.position(answer) for name, answer in answers.items() if answer != NONE}
    _report_unused(grid, table, [p for p in filled if p not in positions.values()], reading)
    return positions


def _is_clear(candidates: list[tuple[int, int]], required: bool) -> bool:
    if not candidates:
        return False
    rank = candidates[0][0]
    if len(candidates) == 1:
        return rank > LIKELY or required
    return rank == OFFICIAL and candidates[1][0] < OFFICIAL


def _report_unused(grid: Grid, table: str, unused: list[int], reading: Reading) -> None:
    unused = [position for position in unused if not is_row_counter(grid.labels[position])]
    for position in unused:
        label = grid.labels[position]
        if not role_of(label, table) and is_misspelt(label, table):
            question = msg("This header is not known, and may be misspelt. Correct it, or skip it.")
            where, options = grid.fault(question, None, position), {"skip": msg("Skip it")}
            reading.ask(f"{table}.column{grid.sheet.column_name(position)}", where, options)
    if unused:
        titles = some_of([f'"{grid.title(position)}"' for position in unused])
        note = grid.fault(msg("Columns that were not read: {columns}.", columns=titles), None)
        (reading.cautions if any(map(grid.holds_numbers, unused)) else reading.notes).append(note)


def note_source(grid: Grid, table: str, positions: dict[str, int], reading: Reading) -> None:
    renamed: list[Message] = [
        msg('"{header}" as {what}', header=grid.title(position), what=TABLES[table][name].label)
        for name, position in positions.items()
        if name in TABLES[table] and grid.labels[position] != name
    ]
    note = counted("{count} row was read.", "{count} rows were read.", len(grid.rows))
    if renamed:
        note = msg("{rows} Columns: {columns}.", rows=note, columns=renamed)
    reading.notes.append(grid.fault(note, None))
