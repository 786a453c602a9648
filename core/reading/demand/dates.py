"""The month of each order line."""

from bisect import bisect
from collections.abc import Mapping
from datetime import date

from ...text.faults import InputError
from ...text.messages import msg
from ..cells.odd_cells import broken_cell
from ..cells.periods import Dated, Month, parse_date, parse_order_date, year_in
from ..layout.grid import Grid, is_figure
from ..layout.headers import header_words
from ..layout.leftovers import FILTER
from ..layout.marking import pick_column
from ..reading import Reading, UnsettledError
from ..sheets.sheet import Cell, cell_at, shown
from ..vocabulary import words
from .layout import WIDEST, positions_of, role_at

_LATER = words(
    "tempo, due, bayar, pembayaran, paid, payment, lunas, expired, kadaluarsa, selesai, batas"
)


def months_of_rows(
    grid: Grid, headings: Mapping[int, str], reading: Reading
) -> list[Month | None] | None:
    """From a column of dates or months, or from headings between the rows. None if undated."""
    free = [p for p in range(min(len(grid.labels), WIDEST)) if grid.uses.get(p, FILTER) == FILTER]
    dated, prefix = [position for position in free if _holds_dates(grid, position)], grid.prefix
    dated = [position for position in dated if position in grid.told] or dated
    # A payment's or a delivery's date follows the order's, and a month beside a date repeats it.
    dated = [p for p in dated if not _LATER & set(header_words(grid.labels[p]))] or dated
    if not dated:
        return _months_of_sections(grid, headings)
    if len(dated) > 1 and len({tuple(_glance(grid, p)) for p in dated}) > 1:
        question = msg("Which column's date decides the month?")
        answer = pick_column(grid, reading, f"{prefix}.date", question, grid.options(dated), None)
        if answer is None:
            raise UnsettledError
        dated = [grid.position(answer)]
    position = max(dated, key=lambda p: role_at(grid, p).name == "date")
    grid.uses[position] = "date"
    cells = grid.column(position)
    parsed = {cell: _dated(grid, position, cell) for cell in set(cells)}
    day_first = _is_day_first(grid, position, cells, parsed, reading, prefix)
    months = {cell: found.month(day_first) for cell, found in parsed.items() if found}
    if _are_swapped(grid, position, parsed, reading, prefix):
        months |= {c: Month(c.year, c.day, c.month) for c in months if isinstance(c, date)}
    if "" in parsed and cells[0] != "":
        cells = _repeated_downwards(grid, position, cells, reading, prefix)
    for index in (index for index, cell in enumerate(cells) if cell not in months):
        problem = broken_cell(cells[index]) or msg(
            '"{value}" is not a date. Type it like 2026-12-31.', value=shown(cells[index])[:40]
        )
        reading.fault(grid.fault(problem, index, position))
    if not months:
        raise InputError([])
    return _with_years(grid, [months.get(cell) for cell in cells])


def _dated(grid: Grid, position: int, cell: Cell) -> Dated | None:
    role = role_at(grid, position).name
    if (
        (role == "month" or position in grid.told)
        and shown(cell).isdecimal()
        and len(shown(cell)) < 3
    ):
        month = Month(0, int(shown(cell)))
        return Dated(month, month) if 1 <= month.month <= 12 else None
    found = parse_order_date(cell) if role in ("date", "month") else parse_date(cell)
    # Without a header that says so, "Toko Mei" and "INV/12/2026" are no dates.
    return found if found and (role in ("date", "month") or not found.rest) else None


def _glance(grid: Grid, position: int) -> list[int]:
    dates = (_dated(grid, position, cell) for cell in grid.column(position))
    return [found.month().month if found else 0 for found in dates]


def _holds_dates(grid: Grid, position: int) -> bool:
    role = role_at(grid, position).name
    cells = [c for c in grid.sample(position) if role in ("date", "month") or not is_figure(c)]
    dates = [found for cell in cells if (found := _dated(grid, position, cell))]
    named = role in ("date", "month", "") and bool(dates)
    return named and 2 * len(dates) >= len(grid.sample(position))


def _is_day_first(
    grid: Grid,
    position: int,
    cells: list[Cell],
    parsed: Mapping[Cell, Dated | None],
    reading: Reading,
    prefix: str,
) -> bool:
    dates = [found for found in parsed.values() if found]
    proves_day = any(found.month_first is None for found in dates)
    proves_month = any(found.day_first is None for found in dates)
    doubtful = {c: d for c, d in parsed.items() if d and d.month(True) != d.month(False)}
    if proves_day != proves_month or not doubtful:
        return not proves_month
    index = next(index for index, cell in enumerate(cells) if cell in doubtful)
    example = doubtful[cells[index]]
    question = msg('In which month is "{date}"?', date=shown(cells[index]))
    options = {
        "day-first": msg("{month}: the day comes first", month=example.month(True)),
        "month-first": msg("{month}: the month comes first", month=example.month(False)),
    }
    answer = reading.require(f"{prefix}.dates", grid.fault(question, index, position), options)
    return answer == "day-first"


def _are_swapped(
    grid: Grid, position: int, parsed: Mapping[Cell, Dated | None], reading: Reading, prefix: str
) -> bool:
    """A spreadsheet set to another country misreads 02/12 and leaves 17/12 as text."""
    converted = [cell for cell in parsed if isinstance(cell, date)]
    left = [d for c, d in parsed.items() if d and isinstance(c, str)]
    if not left or any(d.day_first and d.month_first for d in left):
        return False
    example = next((cell for cell in converted if cell.day != cell.month), None)
    if example is None or any(cell.day > 12 for cell in converted):
        return False
    question = msg(
        "Some dates are text, so the spreadsheet may have swapped day and month in the others. "
        "In which month is {date}?",
        date=shown(example),
    )
    options = {
        "as-stored": str(Month(example.year, example.month)),
        "swapped": str(Month(example.year, example.day)),
    }
    where = grid.fault(question, None, position)
    return reading.require(f"{prefix}.swapped", where, options, basis=None) == "swapped"


def _repeated_downwards(
    grid: Grid, position: int, cells: list[Cell], reading: Reading, prefix: str
) -> list[Cell]:
    question = msg("Some rows have no date. Type their dates, unless they share the one above.")
    options = {"above": msg("The same as the row above")}
    reading.ask(f"{prefix}.undated", grid.fault(question, cells.index(""), position), options)
    filled: list[Cell] = []
    for cell in cells:
        filled.append(filled[-1] if cell == "" else cell)
    return filled


def _with_years(grid: Grid, months: list[Month | None]) -> list[Month | None]:
    columns = positions_of(grid, "year")
    if not columns:
        return months
    grid.uses[columns[0]] = "date"
    return [
        Month(month.year or year_in(shown(cell_at(row, columns[0]))), month.month, month.day)
        if month
        else None
        for month, row in zip(months, grid.rows, strict=True)
    ]


def _months_of_sections(grid: Grid, headings: Mapping[int, str]) -> list[Month | None] | None:
    """Blocks of rows, each under a heading such as "Oktober 2026"."""
    titles = grid.remarks[: len(grid.remarks) - min(len(headings), 100)]
    above = [found for title in titles if (found := parse_date(title))]
    dated = {0: above[-1]} if above else {}
    last = grid.numbers[-1]
    dated |= {n: found for n, text in headings.items() if n < last and (found := parse_date(text))}
    starts = sorted(dated)
    if len(starts) < 2 or starts[0] > grid.numbers[0]:
        return None
    return [dated[starts[bisect(starts, number) - 1]].month() for number in grid.numbers]
