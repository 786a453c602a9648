"""Finds the table in a demand sheet, its customers' column and its quantities."""

import re
from dataclasses import replace

from ...text.faults import Fault, InputError
from ...text.messages import Message, msg
from ..cells.matching import Matcher
from ..cells.periods import Dated, Month, parse_date, year_in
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
from ..layout.headers import LIKELY, USUAL, Role, is_row_counter, role_of
from ..reading import Reading
from ..sheets.sheet import Cell, Sheet, cell_at, shown
from ..vocabulary import fold

KEY_ROLES = ("id", "name", "place")
WIDEST = 60  # how far right the customers' column is looked for
NO_ROLE = Role("", 0)


def role_at(grid: Grid, position: int) -> Role:
    return role_of(grid.labels[position], "demand") or NO_ROLE


def positions_of(grid: Grid, *roles: str) -> list[int]:
    return [p for p in range(min(len(grid.labels), 500)) if role_at(grid, p).name in roles]


def _names_customers(cell: Cell) -> bool:
    role = role_of(shown(cell), "demand")
    return bool(role and role.name in KEY_ROLES)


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
        points = header_score(row, "demand")
        if figures[index] and not any(map(_names_customers, row[:WIDEST])):
            return 0
        points += min(sum(parse_date(cell) is not None for cell in row[:WIDEST]), 3)
        return points if points > 3 or not known[index] else 0

    index, points = best_row(sheet, score)
    start = min(first, next((i for i, figure in enumerate(figures) if figure), 0))
    if index is None or points <= LIKELY:
        wordy = [i for i in range(start) if len(texts(top[i])) > 1 and not known[i]]
        index = wordy[-1] if wordy else index
    if index is not None:
        return grid_below(sheet, index, "demand")
    return grid_without_header(sheet, min(start, known.index(True) if any(known) else start))


def _customers_across(row: list[Cell], matcher: Matcher) -> int:
    coded = _names_customers(row[0])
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
    if last in wordy and 0 not in wordy and header_score(turned.rows[last], "demand"):
        return replace(turned, rows=turned.rows[::-1], numbers=turned.numbers[::-1])
    return turned


def customer_share(grid: Grid, position: int, matcher: Matcher) -> float:
    """How much of a column names known customers."""
    cells = grid.sample(position)
    coded = role_at(grid, position).name in KEY_ROLES or not (grid.header or position)
    found = sum(bool(_customers_in([cell], matcher, numbers=coded)) for cell in cells)
    return found / len(cells) if cells else 0.0


def customer_columns(grid: Grid, matcher: Matcher, reading: Reading, prefix: str) -> list[int]:
    """One column, or a column of codes and one of names."""
    filled = [p for p in grid.filled_positions() if p < WIDEST]
    if not filled:
        raise InputError([Fault(msg("There are no rows under the header."), grid.sheet.name)])
    shares = {p: customer_share(grid, p, matcher) for p in filled}
    roles = {p: role for p in filled if (role := role_at(grid, p)).name in KEY_ROLES}
    headed = [p for p, role in roles.items() if role.rank >= USUAL]
    headed.sort(key=lambda p: (shares[p] == 0, KEY_ROLES.index(roles[p].name)))
    best = max(filled, key=lambda p: shares[p])
    chosen: int | None = headed[0] if headed else best
    if (not headed and not shares[best]) or (headed and shares[headed[0]] < shares[best] / 2):
        chosen = best if best in headed else None
    question = grid.fault(msg("Which column names the customer?"), None)
    position = _picked(grid, reading, f"{prefix}.customer", question, filled, chosen)
    if roles.get(position, NO_ROLE).name == "id":
        return [position, *[p for p in headed if roles[p].name != "id"][:1]]
    return [position]


def _picked(
    grid: Grid, reading: Reading, key: str, question: Fault, among: list[int], likely: int | None
) -> int:
    options = grid.options(among)
    if likely is None:
        return grid.position(reading.require(key, question, options))
    return grid.position(reading.assume(key, question, options, grid.sheet.column_name(likely)))


def quantity_columns(
    grid: Grid, keys: list[int], reading: Reading, prefix: str
) -> dict[int, Month | None]:
    """One column, or one for each month."""
    filled = set(grid.filled_positions()) - set(keys)
    named = {p for p in positions_of(grid, "demand") if p not in keys}
    others = sorted(filled | named)[:500]
    if not others:
        problem = msg("There is no column of quantities beside the customers. Add one.")
        raise InputError([grid.fault(problem, None)])
    choices = _month_columns(grid, sorted(filled))
    monthly = {position for months in choices.values() for position in months}
    likely = _likely_quantities(grid, [p for p in others if p not in monthly], len(monthly))
    options: dict[str, Message | str] = {
        key: msg("A column for each month, from {first}", first=_full_label(grid, min(months)))
        for key, months in choices.items()
    }
    options |= grid.options(p for p in others if p not in monthly or len(monthly) < 2)
    choices |= {grid.sheet.column_name(p): {p: None} for p in others}
    candidates = [key for key in options if key.startswith("months")]
    if len(candidates) > 1:  # such as "Qty" and "Rp" under each month
        quantities = [key for key in candidates if not _is_money(grid, min(choices[key]))]
        candidates = quantities or candidates
    sure = not any(_is_money(grid, min(choices[key])) for key in candidates)
    candidates += [grid.sheet.column_name(position) for position in likely]
    question = grid.fault(msg("Which column holds the quantity?"), None)
    if len(candidates) == 1 and sure:
        return choices[reading.assume(f"{prefix}.quantity", question, options, candidates[0])]
    return choices[reading.require(f"{prefix}.quantity", question, options)]


def _full_label(grid: Grid, position: int) -> str:
    return f"{grid.groups[position]} {grid.labels[position]}".strip()


def _is_money(grid: Grid, position: int) -> bool:
    label = _full_label(grid, position)
    return (role_of(label, "demand") or NO_ROLE).name in ("price", "other")


def _month_columns(grid: Grid, positions: list[int]) -> dict[str, dict[int, Month | None]]:
    """Columns that differ in more than their month, such as targets and sales, stay apart."""
    sets: dict[str, dict[int, Month | None]] = {}
    dated = {p: parse_date(grid.labels[p]) or parse_date(grid.groups[p]) for p in positions}
    found = {p: date for p, date in dated.items() if date and not _is_summary(grid.labels[p])}
    # Monthly headers such as 1/10/2026, 1/11/2026 are read the way that gives the most months.
    day_first = max((True, False), key=lambda first: _order_fit(list(found.values()), first))
    for position, date in found.items():
        label, group = grid.labels[position], grid.groups[position]
        rest = f"{date.rest} {fold(group) if parse_date(label) else fold(label)}"
        kind = " ".join(word for word in rest.split() if not word.isdigit())
        month = date.month(day_first)
        year = month.year or year_in(group) or _year_of_title(grid, found)
        sets.setdefault(kind, {})[position] = Month(year, month.month)
    if all(len(months) == 1 for months in sets.values()):  # "Actual Oct", "Forecast Nov"
        merged = {p: month for months in sets.values() for p, month in months.items()}
        alike = len(set(merged.values())) == len(merged) > 1
        sets = {"": merged} if alike and not any(_is_money(grid, p) for p in merged) else sets
    return {f"months{n if n > 1 else ''}": months for n, months in enumerate(sets.values(), 1)}


def _is_summary(label: str) -> bool:
    return bool({"total", "rata", "average", "ytd"} & set(fold(label).split()))


def _order_fit(dates: list[Dated], day_first: bool) -> tuple[bool, int]:
    possible = all(date.day_first if day_first else date.month_first for date in dates)
    return possible, len({date.month(day_first) for date in dates})


def _year_of_title(grid: Grid, dates: dict[int, Dated]) -> int:
    """Unless the months run past December."""
    months = [date.month().month for date in dates.values()]
    return year_in(" ".join(grid.remarks)) if months == sorted(months) else 0


def _likely_quantities(grid: Grid, positions: list[int], months: int) -> list[int]:
    """More than one means that the owner has to say which."""
    numeric = [p for p in positions if grid.holds_numbers(p) and not _counts_rows(grid, p)]
    if not grid.header:
        return numeric
    roles = {p: role_at(grid, p) for p in positions}
    for position in numeric:  # a header in two lines
        if roles[position] == NO_ROLE and grid.groups[position]:
            roles[position] = role_of(grid.groups[position], "demand") or NO_ROLE
    named = [p for p in positions if roles[p].name == "demand" and not _is_summary(grid.labels[p])]
    unknown = [p for p in numeric if roles[p] == NO_ROLE]
    if months:  # one column headed "Mei" may as well be a person's
        return [p for p in named if p in numeric] + (unknown if months == 1 else [])
    named = [p for p in positions if roles[p].name == "demand"]
    named = [p for p in named if p in numeric] or [p for p in named if roles[p].rank >= USUAL]
    vague = [p for p in positions if roles[p].name == "count" and (p in numeric or not numeric)]
    if named:
        return named if roles[named[0]].rank >= USUAL else named + vague
    if any(role.name == "price" for role in roles.values()):
        # Beside a price, "Total" is money, and "Jumlah" may be.
        vague = [p for p in vague if not _is_summary(grid.labels[p])]
        return vague + unknown if vague else []
    # "Jumlah karyawan" is no demand, and a total of "Q1" and "Q2" is not one month's.
    periods = any(re.search(r"\d", grid.labels[position]) for position in unknown)
    return [] if periods or any(roles[position].rank == LIKELY for position in vague) else vague


def _counts_rows(grid: Grid, position: int) -> bool:
    if grid.header:
        return is_row_counter(grid.labels[position])
    cells = [shown(cell).rstrip(".") for cell in grid.column(position)[:20] if cell != ""]
    return position == 0 and cells == [str(count) for count in range(1, len(cells) + 1)]
