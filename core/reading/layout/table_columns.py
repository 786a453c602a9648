"""Finds a table's header in a sheet, and which column holds what."""

from collections import defaultdict
from collections.abc import Collection

from ...network.columns import REFERENCES, TABLES
from ...network.legs import LEGS
from ...text.messages import Message, counted, msg, some_of
from ..cells.locations import LOCATION_LABELS
from ..reading import Reading, UnsettledError
from ..sheets.sheet import Cell, Sheet
from .column_roles import role_at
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
from .leftovers import FILTER, FILTER_LABEL
from .marking import NONE, SKIP, WIDEST, marked, pick_column
from .synonyms import ADDRESS_PARTS

Candidates = dict[str, list[tuple[int, int]]]
# Left out, these default to "no limit" or "free", so a column that might be one is asked about.
_COSTLY_TO_MISS = {
    "plants": ("capacity",),
    "dcs": ("capacity",),
    "products": ("load",),
    "supply": ("capacity",),
    **dict.fromkeys(LEGS, ("km",)),
    "tariffs": ("from_qty", "to_qty", "rate", "fixed"),
    "fleet": ("per_km", "per_trip"),
}
_IN_PLACE_OF = {
    "km": ("unit_price",),
    "fixed": ("to_area",),
    **dict.fromkeys(("from_qty", "to_qty"), ("band", "to_area")),
}


def header_points(row: list[Cell], table: str) -> int:
    return 0 if sum(map(is_figure, row[:WIDEST])) > 1 else header_score(row, table)


def table_grid(sheet: Sheet, table: str) -> Grid:
    """The header may also run down the side."""
    index, points = best_row(sheet, lambda row: header_points(row, table))
    if points < 2 * USUAL and len(sheet.rows) < HEADER_ROWS:
        first = next((i for i, row in enumerate(sheet.rows) if len(texts(row)) > 1), 0)
        turned = sheet.turned(first)
        across = best_row(turned, lambda row: header_points(row, table))
        if across[1] >= 2 * USUAL and (not across[0] or points <= LIKELY):
            return grid_below(turned, across[0] or 0, table)
    top = sheet.rows[:HEADER_ROWS]
    if index is None or points <= LIKELY:
        first = next((i for i, row in enumerate(top) if any(map(is_figure, row[:WIDEST]))), 0)
        index = next((i for i in reversed(range(first)) if len(texts(top[i])) > 1), None)
        if index is None:
            return grid_without_header(sheet, first)
    return grid_below(sheet, index, table)


def roles_of(table: str) -> dict[str, Message]:
    roles = {name: column.label for name, column in TABLES[table].items()}
    if table == "tariffs":
        roles["band"] = msg("Quantity range")
    return roles | (LOCATION_LABELS if "address" in roles else {})


def marked_grid(grid: Grid, table: str, reading: Reading) -> Grid:
    return marked(grid, reading, table, table, roles_of(table) | {FILTER: FILTER_LABEL})


def recognised(grid: Grid, table: str) -> Candidates:
    """For each role, the rank and position of the columns that may hold it, best first."""
    found: Candidates = defaultdict(list)
    for position in range(min(len(grid.labels), WIDEST)):
        if role := role_at(grid, position, table):
            found[role.name].append((role.rank, position))
    for candidates in found.values():
        candidates.sort(key=lambda pair: -pair[0])
    # "Gudang" holds the code if nothing else does, and otherwise the name.
    for rank, position in found.pop("place", []):
        free = [name for name in ("id", "name") if name not in found]
        if len(free) > (rank == LIKELY):  # "Lokasi toko" is a name only for want of any other
            found[free[0]] = [(USUAL, position)]
        elif rank == LIKELY:
            found["address"].append((USUAL, position))
    if "id" in TABLES[table] and "id" not in found:
        towns = [
            found[part][0][1] for part in ADDRESS_PARTS if part in found and part != "postcode"
        ]
        if "name" in found or towns:
            found["id"] = found.get("name") or [(USUAL, towns[0])]
    return dict(found)


def assign_columns(
    grid: Grid, table: str, required: Collection[str], reading: Reading, taken: Collection[int] = ()
) -> dict[str, int]:
    """Every doubt is asked at once, and reading stops until all are answered.

    The columns at `taken` are the caller's to read.
    """
    found = recognised(grid, table)
    found = {
        name: [pair for pair in pairs if pair[1] not in taken] for name, pairs in found.items()
    }
    filled = [p for p in grid.filled_positions() if p < WIDEST and p not in taken]
    claimed = {position for candidates in found.values() for _, position in candidates}
    unknown = [p for p in filled if p not in claimed and not is_row_counter(grid.labels[p])]
    costly = _COSTLY_TO_MISS.get(table, ()) if any(map(grid.holds_numbers, unknown)) else ()
    options = grid.options(sorted({*filled, *claimed}))
    answers = {}
    for name, label in roles_of(table).items():
        candidates = found.get(name, [])
        choices = options if name in required else {**options, NONE: msg("None of them")}
        covered = taken or any(map(found.get, _IN_PLACE_OF.get(name, ())))
        likely: str | None = NONE
        if _is_clear(candidates, name in required or name in ADDRESS_PARTS):
            likely = grid.sheet.column_name(candidates[0][1])
        elif (
            name in required
            or (name in costly and not covered)
            or candidates
            and (name in ADDRESS_PARTS or _may_hold(grid, table, name, candidates))
        ):
            likely = None
        question = msg('Which column holds "{what}"?', what=label)
        answers[name] = pick_column(grid, reading, f"{table}.{name}", question, choices, likely)
    positions = {name: grid.position(a) for name, a in answers.items() if a and a != NONE}
    grid.uses |= {position: name for name, position in reversed(positions.items())}
    if not all(answers.values()):
        raise UnsettledError
    _report_unused(grid, table, [p for p in filled if p not in positions.values()], reading)
    return positions


def _is_clear(candidates: list[tuple[int, int]], required: bool) -> bool:
    if not candidates:
        return False
    rank = candidates[0][0]
    if len(candidates) == 1:
        return rank > LIKELY or required
    return rank >= OFFICIAL and candidates[1][0] < rank


def _may_hold(grid: Grid, table: str, name: str, candidates: list[tuple[int, int]]) -> bool:
    """A header that only mentions a figure's name is not asked about over a column of words."""
    numeric = name in TABLES[table] and TABLES[table][name].numeric
    return not numeric or any(rank > LIKELY or grid.holds_numbers(p) for rank, p in candidates)


def _report_unused(grid: Grid, table: str, unused: list[int], reading: Reading) -> None:
    unused = [p for p in unused if not is_row_counter(grid.labels[p]) and p not in grid.told]
    for position in unused:
        label = grid.labels[position]
        if not role_of(label, table) and is_misspelt(label, table):
            question = msg("This header is not known, and may be misspelt. Correct it, or skip it.")
            where, options = grid.fault(question, None, position), {SKIP: msg("Skip it")}
            reading.ask(
                grid.column_key(position), where, options, basis=grid.header_basis(position)
            )
    if unused:
        titles = some_of([f'"{grid.title(position)}"' for position in unused])
        note = grid.fault(msg("Columns that were not read: {columns}.", columns=titles), None)
        reading.note(note, caution=any(map(grid.holds_numbers, unused)))


def has_keys(grid: Grid, table: str) -> bool:
    """Whether a table that refers to two others has a column for each."""
    return recognised(grid, table).keys() >= set(REFERENCES[table])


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
