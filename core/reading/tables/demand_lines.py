"""From one sheet to each customer's quantity: rows are chosen, read and added up."""

import math
import re
from bisect import bisect
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from ...network.column import LARGEST_NUMBER
from ...network.columns import TABLES
from ...text.faults import InputError
from ...text.messages import counted, msg, some_of
from ..cells.decimal_marks import Surroundings
from ..cells.figures import Figures, ask_about_units, read_figures
from ..cells.locations import LOCATION_ROLES, read_location
from ..cells.matching import Matcher
from ..cells.naming import Names
from ..cells.numbers import UNITS
from ..cells.periods import Month
from ..layout.grid import Grid, report_split_numbers
from ..layout.skipped_rows import Skipped, fill_from_above, skip_other_rows
from ..reading import Reading
from ..sheets.sheet import cell_at, shown
from ..vocabulary import fold
from .demand_layout import customer_columns, positions_of, quantity_columns
from .demand_months import choose_months, months_of_rows

_NOT_SOLD = re.compile(r"batal|cancel|void|retur|refund|ditolak|reject|draft", re.IGNORECASE)
_DEMAND = TABLES["customers"]["demand"]


@dataclass
class Quantities:
    """`added` holds the cells of each new customer, under the key that `demand` uses for it."""

    demand: dict[str, float] = field(default_factory=dict)
    added: dict[str, dict[str, object]] = field(default_factory=dict)
    dated: bool = False


class DemandSheet:
    def __init__(self, grid: Grid, matcher: Matcher, reading: Reading, prefix: str) -> None:
        self.grid, self.matcher, self.reading, self.prefix = grid, matcher, reading, prefix
        self.keys = customer_columns(grid, matcher, reading, prefix)
        grid.name_position = self.keys[0]
        self.columns = quantity_columns(grid, self.keys, reading, prefix)
        self.figures = list(self.columns)

    def read(self) -> Quantities:
        grid, reading = self.grid, self.reading
        skipped = self._keep_data_rows()
        in_file = {self.matcher.find(cell) for cell in set(grid.column(self.keys[0]))}
        months, by_row = self._keep_chosen_months(skipped)
        self._note_source()
        names = Names(self.matcher, reading, "customer", can_add=True)
        ids = names.of_rows(grid, self.keys)
        self._check_units()
        around = Surroundings("", self.figures)
        key, positions = f"{self.prefix}.quantity", list(self.columns)
        columns = read_figures(grid, positions, _DEMAND, reading, key, around, dated=bool(months))
        demand = self._add_up(ids, columns, max(months, 1), by_row)
        if by_row:
            self._zero_without_orders(demand, in_file)
        self._note_repeats(ids, skipped, by_row)
        added = {name: self._new_customer(i) for name, i in names.added.items() if name in demand}
        return Quantities(demand, added, bool(months) or by_row)

    def _keep_data_rows(self) -> Skipped:
        grid, reading, find = self.grid, self.reading, self.matcher.find
        report_split_numbers(grid, reading)
        first, last = self.keys[0], self.keys[-1]
        skipped = skip_other_rows(
            grid,
            reading,
            self.prefix,
            self.keys,
            self.figures,
            lambda row: bool(find(cell_at(row, first)) or find(cell_at(row, last))),
        )
        fill_from_above(grid, reading, self.prefix, self.keys)
        self._ask_about_cancelled_rows()
        if not grid.rows:
            raise InputError([grid.fault(msg("There are no rows under the header."), None)])
        return skipped

    def _ask_about_cancelled_rows(self) -> None:
        grid = self.grid
        for position in positions_of(grid, "status"):
            cells = grid.column(position)
            if words := sorted(str(cell) for cell in set(cells) if _NOT_SOLD.search(str(cell))):
                question = msg("Some rows are marked {words}. Do they count?", words=some_of(words))
                options = {"skip": msg("No, skip them"), "count": msg("Yes, count them")}
                where = grid.fault(question, None, position)
                if self.reading.ask(f"{self.prefix}.cancelled", where, options) == "skip":
                    marked = set(words)
                    grid.keep(index for index, cell in enumerate(cells) if cell not in marked)
                    note = msg("Rows marked {words} were skipped.", words=some_of(words))
                    self.reading.notes.append(note)

    def _keep_chosen_months(self, skipped: Skipped) -> tuple[int, bool]:
        """How many months were chosen (0 if there are none), and whether each row has its own."""
        grid, reading = self.grid, self.reading
        if months := {month for month in self.columns.values() if month}:
            chosen = choose_months(months, reading, lines=False) or []
            self.columns = {p: month for p, month in self.columns.items() if month in chosen}
            self._check_month_columns()
            return len(chosen), False
        taken = [*self.keys, *self.figures]
        by_row = months_of_rows(grid, taken, skipped.headings, reading, self.prefix)
        if by_row is None:
            return 0, False
        picked = choose_months({month for month in by_row if month}, reading, lines=True)
        if picked:
            wanted = set(picked)
            grid.keep(index for index, month in enumerate(by_row) if month in wanted)
        return len(picked or ()), True

    def _check_month_columns(self) -> None:
        """Days or weeks of one month add up. The same header twice is another matter."""
        grid, seen = self.grid, set[tuple[Month | None, str]]()
        for position, month in self.columns.items():
            if (month, grid.labels[position]) in seen:
                problem = msg(
                    "Two columns have this header. Give each its year, or remove one of them."
                )
                self.reading.fault(grid.fault(problem, None, position))
            seen.add((month, grid.labels[position]))
        if len(self.columns) > len(set(self.columns.values())):
            self.reading.cautions.append(msg("Columns of the same month were added up."))

    def _note_source(self) -> None:
        grid = self.grid
        used = [grid.title(position) for position in self.columns]
        note = counted(
            '{count} row was read. Customers come from "{key}" and quantities from {columns}.',
            '{count} rows were read. Customers come from "{key}" and quantities from {columns}.',
            len(grid.rows),
            key=grid.title(self.keys[0]),
            columns=some_of([f'"{title}"' for title in used]),
        )
        self.reading.notes.insert(0, grid.fault(note, None))
        unused = sorted(set(grid.filled_positions()) - {*self.keys, *self.columns})
        if unused:
            titles = some_of([f'"{grid.title(position)}"' for position in unused])
            self.reading.notes.append(msg("Not counted as demand: {columns}.", columns=titles))

    def _check_units(self) -> None:
        grid = self.grid
        for position in positions_of(grid, "unit"):
            words = {fold(shown(cell)) for cell in set(grid.column(position))} - {""}
            units = sorted({UNITS.get(word, word) for word in words})
            ask_about_units(units, grid, position, self.reading, self.prefix)
        for position in positions_of(grid, "product")[:1]:
            if len(products := sorted(set(map(shown, grid.column(position))) - {""})) > 1:
                note = msg("Different goods were added up: {goods}.", goods=some_of(products))
                self.reading.cautions.append(note)

    def _add_up(
        self, ids: list[str | None], columns: list[Figures], months: int, by_row: bool
    ) -> dict[str, float]:
        grid = self.grid
        amounts: dict[str, list[float]] = defaultdict(list)
        unfilled: dict[str, set[Month | None]] = defaultdict(set)
        filled: dict[str, set[Month | None]] = defaultdict(set)
        for (position, month), figures in zip(self.columns.items(), columns, strict=True):
            for index, (id, figure) in enumerate(zip(ids, figures, strict=True)):
                if figure is None:
                    continue
                merged = grid.sheet.copies and (grid.numbers[index], position) in grid.sheet.copies
                if merged or not 0 <= figure <= LARGEST_NUMBER:
                    follows = len(columns) == 1 and index > 0 and ids[index - 1] == id
                    figure = self._unusual(figure, index, position, bool(merged), follows, by_row)
                if id is not None and figure is None:
                    unfilled[id].add(month)
                elif id is not None and figure is not None:
                    amounts[id].append(figure)
                    filled[id].add(month)
        demand = {}
        for id, parts in amounts.items():
            counted_months = months - (0 if by_row else len(unfilled[id] - filled[id]))
            demand[id] = parts[0] if len(parts) == months == 1 else _mean(parts, counted_months)
            if demand[id] < 0:
                problem = msg(
                    "The returns of {name} are more than the sales. Choose another month, "
                    "or skip the returns.",
                    name=self.matcher.names.get(id) or id,
                )
                self.reading.fault(grid.fault(problem, None))
        return demand

    def _unusual(
        self, figure: float, index: int, position: int, merged: bool, follows: bool, by_row: bool
    ) -> float | None:
        """A merged, blank, negative or enormous quantity. None leaves it out."""
        grid, reading = self.grid, self.reading
        if merged and follows:  # one figure for several rows of the same customer
            return 0.0
        if merged:
            problem = msg("This cell is merged with another. Give each its own quantity.")
        elif math.isnan(figure):
            question = msg("This quantity is empty. What does an empty cell mean?")
            options = {"zero": msg("No demand"), "skip": msg("Unknown: leave it out")}
            where = grid.fault(question, index, position)
            return 0.0 if reading.ask(f"{self.prefix}.empty", where, options) == "zero" else None
        elif figure < 0 and by_row:
            question = msg("{value} is negative. Are such rows returns?", value=figure)
            options = {"subtract": msg("Yes, subtract them"), "skip": msg("No, skip them")}
            where = grid.fault(question, index, position)
            answer = reading.ask(f"{self.prefix}.negative", where, options)
            return max(figure, -LARGEST_NUMBER) if answer == "subtract" else 0.0
        elif figure < 0:
            problem = msg("{value} is negative. Type 0 or more.", value=figure)
        else:
            problem = msg("This number is far too large. Correct it.")
        reading.fault(grid.fault(problem, index, position))
        return None

    def _zero_without_orders(self, demand: dict[str, float], in_file: set[str | None]) -> None:
        in_period = {self.matcher.find(cell) for cell in set(self.grid.column(self.keys[0]))}
        idle = [id for id in self.matcher.names if id in in_file - in_period and id not in demand]
        if idle:
            demand |= dict.fromkeys(idle, 0.0)
            names = some_of(list(map(self.matcher.label, idle)))
            caution = msg("In the file only in other months, so set to 0: {names}.", names=names)
            self.reading.cautions.append(caution)

    def _note_repeats(self, ids: list[str | None], skipped: Skipped, by_row: bool) -> None:
        grid, reading = self.grid, self.reading
        repeated = {id: rows for id, rows in Counter(ids).items() if id and rows > 1}
        if not repeated:
            return
        listed = [
            msg("{name} × {count}", name=self._label(id), count=rows)
            for id, rows in repeated.items()
        ]
        note = msg("Repeated rows were added up: {names}.", names=some_of(listed))
        (reading.notes if by_row else reading.cautions).append(note)
        if by_row:
            return
        # Two blocks, or two years, may be two versions of the same demand.
        breaks = sorted([*skipped.headings, *skipped.repeated_headers])
        periods = positions_of(grid, "year", "month", "date")
        blocks = {
            (id, bisect(breaks, number), *(cell_at(row, position) for position in periods))
            for id, number, row in zip(ids, grid.numbers, grid.rows, strict=True)
            if id in repeated
        }
        if len(blocks) > len(repeated):
            question = msg(
                "The same customers appear in several blocks or periods. Keep only one in the "
                "file, unless together they make one month's demand."
            )
            options = {"add": msg("Add them up")}
            reading.ask(f"{self.prefix}.blocks", grid.fault(question, None), options)

    def _label(self, id: str) -> str:
        return self.matcher.label(id) if id in self.matcher.names else id.strip()

    def _new_customer(self, index: int) -> dict[str, object]:
        row = self.grid.rows[index]
        cells: dict[str, object] = {"name": shown(cell_at(row, self.keys[-1]))}
        if self.keys[0] in positions_of(self.grid, "id"):
            cells["id"] = shown(cell_at(row, self.keys[0]))
        alone = replace(self.grid, rows=[row], numbers=[self.grid.numbers[index]])
        found = {name: p for name in LOCATION_ROLES for p in positions_of(self.grid, name)}
        location = read_location(alone, found, self.reading, self.prefix)
        return cells | {name: figures[0] for name, figures in location.items()}


def _mean(parts: list[float], months: int) -> float:
    return float(f"{math.fsum(parts) / months:.14g}")  # 0.1 + 0.2 is 0.3
