"""Keeps the rows or columns of the chosen months, and says how much time they cover."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ...text.messages import msg
from ..cells.periods import Month, days_covered
from ..layout.grid import Grid
from ..layout.header_units import SHORTEST_MONTH
from ..reading import Reading
from .dates import months_of_rows
from .layout import positions_of
from .months import choose_months, days_in_part_months
from .quantities import Slots, full_label


class Span(NamedTuple):
    """`months` is what the sums are divided by. `month_of` is by row number, for order lines."""

    columns: Slots
    months: float
    dated: bool = False
    month_of: Mapping[int, Month | None] | None = None


def keep_chosen_months(
    grid: Grid, columns: Slots, headings: Mapping[int, str], reading: Reading
) -> Span:
    if any(slot.month for slot in columns.values()):
        return _of_columns(grid, columns, reading)
    by_row = months_of_rows(grid, headings, reading)
    if by_row is None:
        return Span(columns, _weeks(grid, columns, reading))
    month_of, dates = dict(zip(grid.numbers, by_row, strict=True)), [m for m in by_row if m]
    chosen, count = choose_months(set(dates), days_in_part_months(dates), reading, lines=True)
    if wanted := set(chosen):
        others = (index for index, month in enumerate(by_row) if month not in wanted)
        grid.leave_out(others, msg("Another month"))
    return Span(columns, count, bool(chosen), month_of)


def _of_columns(grid: Grid, columns: Slots, reading: Reading) -> Span:
    months = {position: slot.month for position, slot in columns.items() if slot.month}
    product = next(iter(columns.values())).product
    days: Counter[Month] = Counter()
    for position, month in months.items():
        if columns[position].product == product:
            days[month] += days_covered(full_label(grid, position))
    parts = days_in_part_months(months.values())
    parts |= {month: count for month, count in days.items() if 0 < count < SHORTEST_MONTH}
    chosen, count = choose_months(set(months.values()), parts, reading, lines=False)
    kept = {position: slot for position, slot in columns.items() if slot.month in chosen}
    grid.uses |= dict.fromkeys(columns.keys() - kept.keys(), "other month")
    # Days or weeks of one month add up. The same header twice is another matter.
    seen = set()
    for position, slot in kept.items():
        if (slot, grid.labels[position]) in seen:
            problem = msg(
                "Two columns have this header. Give each its year, or remove one of them."
            )
            reading.fault(grid.fault(problem, None, position))
        seen.add((slot, grid.labels[position]))
    if len(kept) > len(set(kept.values())):
        reading.cautions.append(msg("Columns of the same month were added up."))
    return Span(kept, count, dated=True)


def _weeks(grid: Grid, columns: Slots, reading: Reading) -> float:
    """The months that an undated sheet covers, where a column numbers its weeks."""
    for position in (p for p in positions_of(grid, "week") if p not in columns):
        weeks = len(set(grid.column(position)) - {""})
        numbered = weeks < 54 and not any(map(grid.labels[position].lower().count, ("/", "per")))
        grid.uses |= {position: "date"} if numbered else {}
        if numbered and weeks not in (0, 4, 5):
            question = msg(
                "The rows cover {count} weeks. How should that become a month?", count=weeks
            )
            options = {
                "scale": msg("Take a month's worth of them"),
                "whole": msg("Count it as a whole month"),
            }
            answer = reading.ask(
                f"{grid.prefix}.weeks", grid.fault(question, None, position), options
            )
            return weeks * 12 / 52 if answer == "scale" else 1
    return 1
