"""Finds the table in a demand sheet, its customers' column and its quantities."""

from dataclasses import replace

from ...network.columns import TABLES
from ...text.faults import Fault, InputError
from ...text.messages import msg
from ..cells.locations import LOCATION_LABELS
from ..cells.matching import Matcher
from ..cells.periods import parse_date
from ..layout.grid import (
    HEADER_ROWS,
    Grid,
    best_row,
    grid_below,
    grid_without_header,
    header_score,
    is_figure,
    texts,
)
from ..layout.headers import LIKELY, TOLD, USUAL, Role, role_of
from ..layout.leftovers import FILTER, FILTER_LABEL
from ..layout.marking import pick_column
from ..layout.row_words import counts_lost_sales
from ..layout.synonyms import ADDRESS_PARTS, ORDERS
from ..reading import Reading, UnsettledError
from ..sheets.sheet import Cell, Sheet, cell_at, shown

KEY_ROLES = ("id", "name", "place")
PIECES, SALES = "pieces", "sales"
WIDEST = 60  # how far right the customers' column is looked for
NO_ROLE = Role("", 0)
ROLES = {
    "name": TABLES["demand"]["customer"].label,
    "id": msg("Customer's code"),
    "demand": msg("Quantity"),
    PIECES: msg("Quantity of one product"),
    SALES: msg("Sales in money"),
    "price": msg("Price"),
    "returns": msg("Returns"),
    "product": TABLES["demand"]["product"].label,
    "unit": msg("Measure, such as kg"),
    "pack": msg("Pieces in a pack"),
    "date": msg("Date or month"),
    FILTER: FILTER_LABEL,
    **LOCATION_LABELS,
}


def role_at(grid: Grid, position: int) -> Role:
    if position in grid.told:
        return Role(grid.told[position], TOLD)
    role = role_of(grid.labels[position], ORDERS) or NO_ROLE
    lost = role.name == "status" and counts_lost_sales(grid, position)
    return Role("returns", role.rank) if lost else role


def positions_of(grid: Grid, *roles: str) -> list[int]:
    return [p for p in range(min(len(grid.labels), 500)) if role_at(grid, p).name in roles]


def names_customers(cell: Cell) -> bool:
    role = role_of(shown(cell), ORDERS)
    return bool(role and role.name in (*KEY_ROLES, *ADDRESS_PARTS))


def _customers_in(cells: list[Cell], matcher: Matcher, *, numbers: bool = False) -> set[str]:
    """A number counts as a code only where something else says that it is one."""
    return {id for c in cells if (numbers or not is_figure(c)) and (id := matcher.find(c))}


def demand_grid(sheet: Sheet, matcher: Matcher) -> Grid:
    sheet = _customers_down(sheet, matcher)
    top = sheet.rows[:HEADER_ROWS]
    known = [bool(_customers_in(row[:WIDEST], matcher)) for row in top]
    figures = [any(map(is_figure, row[:500])) for row in top]
    first = next((i for i in range(len(top)) if known[i] and figures[i]), len(top))
    above = {id(row): index for index, row in enumerate(top[:first])}

    def score(row: list[Cell]) -> int:
        if (index := above.get(id(row))) is None:
            return 0
        points = header_score(row, ORDERS)
        if figures[index] and not any(map(names_customers, row[:WIDEST])):
            return 0
        if sum(map(is_figure, row[:WIDEST])) and not _are_periods(
            row
        ):  # "Toko Baru; 50" is an order
            return 0
        points += min(sum(parse_date(cell) is not None for cell in row[:WIDEST]), 3)
        return points if points > 3 or not known[index] else 0

    index, points = best_row(sheet, score)
    start = min(first, next((i for i, figure in enumerate(figures) if figure), 0))
    if index is None or points <= LIKELY:
        wordy = [i for i in range(start) if len(texts(top[i])) > 1 and not known[i]]
        index = wordy[-1] if wordy else index
    if index is not None:
        return grid_below(sheet, index, ORDERS)
    return grid_without_header(sheet, min(start, known.index(True) if any(known) else start))


def _are_periods(row: list[Cell]) -> bool:
    """Whether a row's figures can be headers: years, months, or numbers that count up."""
    figures = [shown(cell) for cell in row[:WIDEST] if is_figure(cell) and not parse_date(cell)]
    numbers = [int(text) for text in figures if text.isdecimal() and len(text) < 9]
    counting = len(numbers) > 1 and numbers == sorted(set(numbers))
    return len(numbers) == len(figures) and (
        counting or all(1990 < n < 2100 or n > 199000 for n in numbers)
    )


def _customers_across(row: list[Cell], matcher: Matcher) -> int:
    coded = names_customers(row[0])
    found = len(_customers_in(row, matcher, numbers=coded))
    return found if coded or found > 2 * sum(map(is_figure, row)) else 0


def _customers_down(sheet: Sheet, matcher: Matcher) -> Sheet:
    top = sheet.rows[:HEADER_ROWS]
    across = [_customers_across(row[:WIDEST], matcher) for row in top]
    down = max(
        len(_customers_in([cell_at(row, p) for row in top], matcher, numbers=p == 0))
        for p in range(WIDEST)
    )
    if max(across) <= max(down, 1):
        return sheet
    turned = sheet.turned(across.index(max(across)))
    # A column with neither a customer nor a figure is the header, on whichever side, or a remark.
    wordy = [
        index
        for index, row in enumerate(turned.rows)
        if not matcher.find(row[0]) and not any(map(is_figure, row[1:]))
    ]
    last = len(turned.rows) - 1
    if last in wordy and 0 not in wordy and header_score(turned.rows[last], ORDERS):
        return replace(turned, rows=turned.rows[::-1], numbers=turned.numbers[::-1])
    return turned


def customer_share(grid: Grid, position: int, matcher: Matcher) -> float:
    """How much of a column names known customers."""
    cells = grid.sample(position)
    coded = role_at(grid, position).name in KEY_ROLES or not (grid.header or position)
    found = sum(bool(_customers_in([cell], matcher, numbers=coded)) for cell in cells)
    return found / len(cells) if cells else 0.0


def customer_columns(grid: Grid, matcher: Matcher, reading: Reading) -> list[int]:
    """One column, or a column of codes and one of names."""
    filled = [p for p in grid.filled_positions() if p < WIDEST or p in grid.told]
    if not filled:
        raise InputError([Fault(msg("There are no rows under the header."), grid.sheet.name)])
    free = [p for p in filled if grid.told.get(p, "name") in KEY_ROLES] or filled
    shares = {p: customer_share(grid, p, matcher) for p in free}
    roles = {p: role for p in free if (role := role_at(grid, p)).name in KEY_ROLES}
    headed = [p for p, role in roles.items() if role.rank >= USUAL]
    headed.sort(key=lambda p: (p not in grid.told, shares[p] == 0, KEY_ROLES.index(roles[p].name)))
    chosen = _likely_column(grid, headed, shares)
    question, options = msg("Which column names the customer?"), grid.options(filled)
    likely = None if chosen is None else grid.sheet.column_name(chosen)
    answer = pick_column(grid, reading, f"{grid.prefix}.customer", question, options, likely)
    if answer is None:
        raise UnsettledError
    keys = [grid.position(answer)]
    coded = roles.get(keys[0], NO_ROLE).name == "id"
    keys += [p for p in headed if roles[p].name != "id"][:coded]
    grid.uses |= {position: "id" if coded and position == keys[0] else "name" for position in keys}
    return keys


def _likely_column(grid: Grid, headed: list[int], shares: dict[int, float]) -> int | None:
    """`shares` says how much of each column names known customers."""
    best = max(shares, key=shares.__getitem__)
    if headed:
        if headed[0] in grid.told or shares[headed[0]] >= shares[best] / 2:
            return headed[0]
        return best if best in headed else None
    if shares[best]:
        return best
    # For want of anything else, the narrowest area names them, or the only column of words.
    towns = [
        p for part in ("place", *ADDRESS_PARTS) for p in positions_of(grid, part) if p in shares
    ]
    wordy = [p for p in shares if not grid.holds_numbers(p) and role_at(grid, p) == NO_ROLE]
    candidates = wordy + towns[:1]
    return candidates[0] if len(candidates) == 1 else None
