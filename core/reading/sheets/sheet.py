"""A sheet of raw cells, the same whichever kind of file it came from."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from itertools import zip_longest

from ...text.faults import Fault
from ...text.messages import Message
from ..limits import Budget, check_rows

Cell = str | float | date  # a blank is ""
Area = tuple[int, int, int, int]  # first row number, first position, last row number, last position
UNCALCULATED = "#UNCALCULATED!"  # a formula whose result the file does not hold
_COLOUR_CODES = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")


@dataclass
class Sheet:
    """Only rows that hold something are kept, and `numbers` gives each one's row number."""

    name: str
    rows: list[list[Cell]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    separator: str = ""  # of a text file
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    version: int = 0  # of the format, if Lumbung wrote the workbook
    copies: set[tuple[int, int]] = field(default_factory=set)  # filled in from a merged cell
    turned_from: list[int] | None = None  # once turned, the row number behind each position

    @property
    def exported(self) -> bool:
        return self.version > 0

    def add_row(self, number: int, cells: list[Cell], budget: Budget) -> None:
        if cells.count("") == len(cells):
            return
        # A text row keeps its length, which shows whether a comma has split a number.
        while not self.separator and cells[-1] == "":
            cells.pop()
        budget.spend_cells(len(cells))
        self.rows.append(cells)
        self.numbers.append(number)
        check_rows(len(self.rows))

    def fill_merged(self, areas: Iterable[Area], budget: Budget) -> None:
        """A merged cell's value goes to each cell that it covers, in the rows that exist."""
        rows = dict(zip(self.numbers, self.rows, strict=True))
        for top, left, bottom, right in areas:
            value = cell_at(rows.get(top, []), left)
            if value == "" or bottom < top or right < left:
                continue
            right, bottom = min(right, left + 500), min(bottom, self.numbers[-1])
            budget.spend_cells((bottom - top + 1) * (right - left + 1) - 1)
            for number in filter(rows.__contains__, range(top, bottom + 1)):
                row = rows[number]
                budget.spend_cells(max(left - len(row), 0))
                row.extend([""] * (right + 1 - len(row)))
                row[left : right + 1] = [value] * (right + 1 - left)
                self.copies.update((number, position) for position in range(left, right + 1))
            self.copies.discard((top, left))

    def turned(self, first: int = 0) -> "Sheet":
        """Rows as columns, from the row at index `first` down."""
        Budget().check_cells((len(self.rows) - first) * max(map(len, self.rows[first:])))
        columns = enumerate(zip_longest(*self.rows[first:], fillvalue=""), 1)
        filled = {number: list(cells) for number, cells in columns if set(cells) != {""}}
        source = self.numbers[first:]
        positions = {number: position for position, number in enumerate(source)}
        return replace(
            self,
            rows=list(filled.values()),
            numbers=list(filled),
            hidden_rows=set(),
            copies={(at + 1, positions[row]) for row, at in self.copies if row in positions},
            turned_from=source,
        )

    def column_name(self, position: int) -> str:
        """What the spreadsheet calls it: a letter, or in a turned sheet a row number."""
        return str(self.turned_from[position]) if self.turned_from else letters(position)

    def row_name(self, number: int) -> str:
        return letters(number - 1) if self.turned_from else str(number)

    def address(self, number: int, position: int) -> str:
        names = self.column_name(position), self.row_name(number)
        return "".join(reversed(names) if self.turned_from else names)

    def fault(
        self, problem: Message, number: int | None, position: int | None = None, heading: str = ""
    ) -> Fault:
        if self.turned_from:
            row = None if position is None else self.turned_from[position]
            return Fault(problem, self.name, row, letters(number - 1) if number else None)
        column = None if position is None else heading or letters(position)
        return Fault(problem, self.name, number, column)


def letters(position: int) -> str:
    rest, last = divmod(position, 26)
    return (letters(rest - 1) if rest else "") + chr(ord("A") + last)


def cell_at(row: list[Cell], position: int) -> Cell:
    return row[position] if position < len(row) else ""


def as_cell(value: object) -> Cell:
    """From whatever a workbook library gives."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if abs(value) < 1e300 and math.isfinite(value) else "#NUM!"
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return "" if value is None else str(value)


def percent_cell(share: float) -> str:
    """A cell that shows 10% holds 0.1, which must not be read as 0.1 percent."""
    return f"{share * 100:.12g}%"


def shown(cell: Cell) -> str:
    """The cell as text, without the invisible characters that copying and exporting leave."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, date):
        return cell.isoformat()
    if cell.isascii() and cell.isprintable():
        return cell
    return " ".join(unicodedata.normalize("NFC", _COLOUR_CODES.sub("", cell)).split())
