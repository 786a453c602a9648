"""A table inside a sheet: where its header is, and which rows lie below it."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from statistics import median

from ...text.faults import Fault
from ...text.messages import Message, msg
from ..cells.numbers import parse_number
from ..cells.periods import parse_date
from ..memory import undated
from ..sheets.sheet import Cell, Sheet, cell_at, shown
from .headers import UNIT_WORDS, USUAL, header_words, role_of

HEADER_ROWS = 60  # how far down a header is looked for
SAMPLE_ROWS = 300


@dataclass
class Grid:
    """`labels` are the headers, and `groups` whatever stands above each as a wider heading.

    `rows` are those still in use. `left_out` says why each other row went, by its number, and
    `uses` gives each column's role. `told` and `forced` are the roles and rows the owner marked.
    """

    sheet: Sheet
    labels: list[str]
    groups: list[str]
    rows: list[list[Cell]]
    numbers: list[int]
    header: list[Cell] = field(default_factory=list)
    header_number: int | None = None
    remarks: list[str] = field(default_factory=list)  # titles and footnotes
    name_position: int | None = None  # the column that tells the owner which row is meant
    units_label: str | None = None  # in a matrix, whose headers are names and hold no unit
    prefix: str = ""  # begins the keys of the questions about it
    roles: Mapping[str, Message] = field(default_factory=dict)
    uses: dict[int, str] = field(default_factory=dict)
    told: dict[int, str] = field(default_factory=dict)
    left_out: dict[int, Message] = field(default_factory=dict)
    forced: set[int] = field(default_factory=set)

    def column_key(self, position: int) -> str:
        return f"{self.prefix}.column{self.sheet.column_name(position)}"

    def row_key(self, number: int) -> str:
        return f"{self.prefix}.row{number}"

    def header_basis(self, only: int | None = None) -> list[str]:
        """What must stay in its place for an answer about columns to hold for another file."""
        positions = range(min(len(self.labels), 100)) if only is None else [only]
        return [
            f"{p} {label}" for p in positions if (label := undated(self.labels[p])) or only == p
        ]

    def units_of(self, position: int) -> str:
        return self.labels[position] if self.units_label is None else self.units_label

    def append_column(self, label: str, cells: Iterable[Cell]) -> int:
        """For what the sheet says elsewhere than in a column, such as a heading over some rows."""
        width = len(self.labels)
        self.rows = [
            [*row, *[""] * (width - len(row)), cell]
            for row, cell in zip(self.rows, cells, strict=True)
        ]
        self.labels, self.groups = [*self.labels, label], [*self.groups, ""]
        if numbers := self.sheet.turned_from:
            self.sheet = replace(
                self.sheet, turned_from=[*numbers, *numbers[-1:] * (width + 1 - len(numbers))]
            )
        return width

    def column(self, position: int) -> list[Cell]:
        return [row[position] if position < len(row) else "" for row in self.rows]

    def sample(self, position: int) -> list[Cell]:
        """Some of a column's filled cells, from its whole length."""
        rows = self.rows[:: 1 + len(self.rows) // SAMPLE_ROWS]
        return [row[position] for row in rows if cell_at(row, position) != ""]

    def filled_positions(self) -> list[int]:
        filled: set[int] = set()
        for row in self.rows:
            if len(filled) < len(self.labels):
                filled.update(position for position, cell in enumerate(row) if cell != "")
        return sorted(filled)

    def holds_numbers(self, position: int) -> bool:
        cells = self.sample(position)
        return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)

    def leave_out(self, indexes: Iterable[int], why: Message) -> None:
        gone = {self.numbers[index] for index in indexes} - self.forced
        if not gone:
            return
        self.left_out |= dict.fromkeys(gone, why)
        kept = [index for index, number in enumerate(self.numbers) if number not in gone]
        self.rows, self.numbers = [self.rows[i] for i in kept], [self.numbers[i] for i in kept]

    def title(self, position: int) -> str:
        return self.labels[position][:60] or self.sheet.column_name(position)

    def options(self, positions: Iterable[int]) -> dict[str, Message | str]:
        """Columns to pick from, each with its first cells."""
        return {
            self.sheet.column_name(position): "{}: {}".format(
                self.title(position), "; ".join(shown(c)[:20] for c in self.sample(position)[:3])
            )
            for position in positions
        }

    def position(self, column_name: str) -> int:
        return next(p for p in range(len(self.labels)) if self.sheet.column_name(p) == column_name)

    def address(self, index: int, position: int) -> str:
        return self.sheet.address(self.numbers[index], position)

    def fault(self, problem: Message, index: int | None, position: int | None = None) -> Fault:
        if index is not None and self.name_position not in (None, position):
            name = shown(cell_at(self.rows[index], self.name_position or 0))[:40]
            problem = msg("{problem} ({name})", problem=problem, name=name) if name else problem
        number = None if index is None else self.numbers[index]
        return self.sheet.fault(
            problem, number, position, "" if position is None else self.labels[position][:60]
        )


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and parse_number(cell) is not None)


def is_figure(cell: Cell) -> bool:
    """A number that is not a mere dash."""
    return is_number(cell) and any(map(str.isdigit, str(cell)))


def texts(row: list[Cell]) -> list[str]:
    """A row's different cells, so that a merged one counts once."""
    return list(dict.fromkeys(shown(cell) for cell in row if cell != ""))


def header_score(row: list[Cell], table: str) -> int:
    ranks: dict[str, int] = {}
    for text in texts(row[:500]):
        if not text.endswith(":") and (role := role_of(text, table)):
            ranks[role.name] = max(role.rank, ranks.get(role.name, 0))
    return sum(ranks.values())


def best_row(sheet: Sheet, score: Callable[[list[Cell]], float]) -> tuple[int | None, float]:
    """The index and score of the row that looks most like a header. A narrow title does not."""
    usual = median(len(texts(row[:500])) for row in sheet.rows[-HEADER_ROWS:])
    best: tuple[int | None, float] = (None, 0)
    for index, row in enumerate(sheet.rows[:HEADER_ROWS]):
        wide = len(texts(row[:500])) >= min(usual, max(2, min(usual, 8) / 2))
        if wide and (points := score(row)) > best[1]:
            best = index, points
    return best


def grid_below(sheet: Sheet, index: int, table: str) -> Grid:
    """The table whose header is the row at `index`, with any second line above or below it."""
    width = max(map(len, sheet.rows[index:]))
    header, start = sheet.rows[index], index + 1
    labels = [shown(cell_at(header, position)) for position in range(width)]
    above = sheet.rows[index - 1] if index and _is_group_row(sheet, index - 1) else []
    groups = _spread([shown(cell_at(above, position)) for position in range(width)])
    while start < min(len(sheet.rows), index + 3) and not sheet.exported:
        below = [shown(cell_at(sheet.rows[start], position)) for position in range(width)]
        if _is_units_row(labels, below):
            labels = [_joined(*pair) for pair in zip(labels, below, strict=True)]
        elif _is_second_line(labels, below, table):
            groups = _spread(labels)
            labels = [lower or upper for upper, lower in zip(labels, below, strict=True)]
        elif not _is_numbering(below):
            break
        start += 1
    labels = [label or shown(cell_at(above, position)) for position, label in enumerate(labels)]
    groups = ["" if group == label else group for group, label in zip(groups, labels, strict=True)]
    remarks = [text for row in sheet.rows[:index] for text in texts(row)]
    rows, numbers = sheet.rows[start:], sheet.numbers[start:]
    return Grid(sheet, labels, groups, rows, numbers, header, sheet.numbers[index], remarks)


def grid_without_header(sheet: Sheet, first: int = 0) -> Grid:
    blank = [""] * max(map(len, sheet.rows[first:]))
    remarks = [text for row in sheet.rows[:first] for text in texts(row)]
    return Grid(sheet, blank, blank, sheet.rows[first:], sheet.numbers[first:], remarks=remarks)


def _is_group_row(sheet: Sheet, index: int) -> bool:
    row = sheet.rows[index]
    adjacent = sheet.numbers[index] + 1 == sheet.numbers[index + 1]
    first = next(position for position, cell in enumerate(sheet.rows[index + 1]) if cell != "")
    return adjacent and (len(texts(row)) > 1 or cell_at(row, first) == "")


def _spread(labels: list[str]) -> list[str]:
    """A heading reaches over the blanks to its right, as it did before it was saved as text."""
    spread: list[str] = []
    for label in labels:
        spread.append(label or (spread[-1] if spread else ""))
    return spread


def _joined(label: str, unit: str) -> str:
    return label if unit == label or not header_words(unit) else f"{label} ({unit.strip('()')})"


def _is_units_row(labels: list[str], row: list[str]) -> bool:
    def is_unit(text: str) -> bool:
        plain_number = is_figure(text) and not re.fullmatch(r"\(\D*000\D*\)", text)
        return set(header_words(text)) <= UNIT_WORDS and not plain_number

    added = [text for label, text in zip(labels, row, strict=True) if text and text != label]
    first = next(position for position, label in enumerate(labels) if label)
    named = row[first] not in ("", "-", labels[first]) and not row[first].startswith("(")
    return not named and all(map(is_unit, added))


def _is_second_line(labels: list[str], row: list[str], table: str) -> bool:
    """As "Okt, Nov, Des" under one "Permintaan" that spans them."""
    first = next(position for position, label in enumerate(labels) if label)
    spanned = any(
        row[p] and row[p] != row[p - 1] and labels[p] in ("", labels[p - 1])
        for p in range(first + 1, len(row))
    )
    role = role_of(row[first], table)
    continues = row[first] in ("", labels[first]) or bool(role and role.rank >= USUAL)
    figures = any(is_figure(text) and not parse_date(text) for text in row)
    return spanned and continues and not figures


def _is_numbering(row: list[str]) -> bool:
    """Official tables number their columns (1), (2), (3) under the header."""
    filled = list(filter(None, row))
    counts = [str(count) for count in range(1, len(filled) + 1)]
    return filled == [f"({count})" for count in counts] or (len(filled) > 3 and filled == counts)
