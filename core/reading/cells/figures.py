"""Reads columns of figures: every cell becomes a number, a blank, a fault or a question."""

import math
import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from ...network.columns import TABLES, Column
from ...text.messages import Message, as_text, msg, some_of
from ...text.numbers import Money, currency_symbol
from ..layout.grid import Grid
from ..layout.header_units import HeaderUnits, currency_in
from ..reading import Options, Reading
from ..sheets.sheet import UNCALCULATED, Cell, shown
from ..vocabulary import choice_word, means_no_limit
from .decimal_marks import Surroundings, decimal_mark_of
from .numbers import MEASURES, Mark, Typed, parse_coordinate, parse_number, parse_range
from .typed_cell import not_a_coordinate, not_a_number, unit_fits

# A blank cell is NaN. None stands for a cell that has a fault or an open question, and an
# infinite distance for a forbidden lane.
Figures = list[float | None]
_ERROR = re.compile(r"#(?:N/A|[A-Z/0_]+[!?]|#+)|Err:\d+")
_ENDS_IN_M = re.compile(r"(.*\d)\s*m", re.IGNORECASE)
_DASH_IS_BLANK = ("to_qty", "max_delivery_km", "max_open", "shipments")


def broken_cell(cell: Cell) -> Message | None:
    """For a cell in which the spreadsheet itself has no value."""
    if cell == UNCALCULATED:
        return msg(
            "This formula has no stored result. Open the file in Excel, save it, and try again."
        )
    if isinstance(cell, str) and _ERROR.fullmatch(cell):
        return msg("The spreadsheet shows the error {error}. Correct the cell.", error=cell)
    return None


def read_figures(
    grid: Grid,
    positions: Sequence[int],
    column: Column,
    reading: Reading,
    key: str,
    around: Surroundings,
    *,
    dated: bool = False,
) -> list[Figures]:
    """Several columns, such as months, are read as one: they share their decimal mark."""
    columns = [grid.column(position) for position in positions]
    reader = _Reader(grid, column, reading, key, around)
    reader.survey(positions, columns)
    return [reader.read(p, cells, dated) for p, cells in zip(positions, columns, strict=True)]


class _Reader:
    def __init__(
        self, grid: Grid, column: Column, reading: Reading, key: str, around: Surroundings
    ):
        self.grid, self.column, self.reading, self.key = grid, column, reading, key
        self.around = around
        self.numbers: dict[str, Typed] = {}
        self.scales: dict[int, Decimal] = {}
        self.mark: Mark | None = "."

    def survey(self, positions: Sequence[int], columns: list[list[Cell]]) -> None:
        if self.column.kind == "coordinate":
            return
        place, seen = None, set()
        for position, cells in zip(positions, columns, strict=True):
            self.scales[position] = self._units(position).scale()
            self._check_currency(position)
            self._units(position).check_measure()
            for cell in dict.fromkeys(cells):
                if isinstance(cell, str) and cell not in seen:
                    seen.add(cell)
                    if (typed := parse_number(cell)) and unit_fits(typed, self.column):
                        self.numbers[cell] = typed
                        if typed.ambiguous and not place:
                            place = cells.index(cell), position
        if place:
            scaled = any(scale != 1 for scale in self.scales.values())
            self.mark = decimal_mark_of(
                self.numbers,
                self.grid,
                place,
                self.column,
                self.around,
                self.reading,
                self.key,
                scaled=scaled,
            )
        self._check_scales(positions, columns)
        if positions:
            self._check_units(positions[0], any(isinstance(c, float) for c in columns[0]))

    def _units(self, position: int) -> HeaderUnits:
        return HeaderUnits(self.grid, position, self.column, self.reading, self.key)

    def _is_foreign(self, currency: str) -> bool:
        own = self.around.currency
        fits = {"$": own.endswith("D"), "¥": own in ("JPY", "CNY")}.get(currency, False)
        return bool(currency) and not fits and currency_symbol(currency) != currency_symbol(own)

    def _check_currency(self, position: int) -> None:
        currency = currency_in(self.grid.labels[position])
        if self.column.kind == "money" and self._is_foreign(currency):
            self.reading.fault(self.grid.fault(self._foreign(currency), None, position))

    def _foreign(self, currency: str) -> Message:
        return msg(
            "This is in {found}, but the network's currency is {currency}. Convert it, "
            "or change the currency in the settings.",
            found=currency,
            currency=self.around.currency,
        )

    def _check_scales(self, positions: Sequence[int], columns: list[list[Cell]]) -> None:
        """Under "200 jt", a bare 150 is more likely 150 jt than 150 rupiah."""
        named = [typed.value(".") for typed in self.numbers.values() if typed.scaled]
        if not named or min(named) < 10**6 or self.scales[positions[0]] != 1:
            return
        for index, cell in enumerate(columns[0]):
            typed = self.numbers.get(str(cell))
            size = max(typed.value("."), typed.value(",")) if typed else cell
            if isinstance(size, float | Decimal) and 0 < size < 1000:
                question = msg(
                    '"{text}" is tiny beside the others, which are in millions. Correct it, '
                    "unless it is right.",
                    text=shown(cell),
                )
                where = self.grid.fault(question, index, positions[0])
                options = {"right": msg("Read the figures as they are")}
                self.reading.ask(f"{self.key}.tiny", where, options)
                return

    def _check_units(self, position: int, has_plain_numbers: bool) -> None:
        units = {typed.unit for typed in self.numbers.values() if typed.value(".")}
        plain = has_plain_numbers or "" in units
        units -= {""}
        measured = units & set(MEASURES) - {"km"} and self.column.name != "unit_weight_kg"
        if measured and plain and not units <= set(self.grid.labels[position].lower().split()):
            units.add("unit")
        ask_about_units(sorted(units), self.grid, position, self.reading, self.key)

    def read(self, position: int, cells: list[Cell], dated: bool) -> Figures:
        scale = self.scales.get(position, Decimal(1))
        factor = self._units(position).conversion(dated=dated)
        plain = scale == factor == 1
        known: dict[Cell, float | None] = {"": math.nan}
        figures: Figures = []
        for index, cell in enumerate(cells):
            if plain and isinstance(cell, float):
                figures.append(cell)
            elif cell in known:
                figures.append(known[cell])
            else:
                value = self._value(cell, index, position, scale)
                if isinstance(value, Message):
                    self.reading.fault(self.grid.fault(value, index, position))
                    value = None
                elif value is not None:
                    known[cell] = float(value) if factor == 1 else round(float(value * factor), 9)
                figures.append(None if value is None else known[cell])
        return figures

    def _value(
        self, cell: Cell, index: int, position: int, scale: Decimal
    ) -> Decimal | Message | None:
        if isinstance(cell, float):
            return Decimal(repr(cell)) * scale
        if isinstance(cell, date):
            return msg(
                "The spreadsheet has made this a date ({date}). Type the number again.",
                date=shown(cell),
            )
        if self.column.kind == "coordinate":
            if not cell.strip("-–"):
                return Decimal("NaN")
            degrees = parse_coordinate(cell)
            return (
                broken_cell(cell) or not_a_coordinate(cell) if degrees is None else Decimal(degrees)
            )
        if typed := self.numbers.get(cell):
            if self._is_foreign(typed.currency):
                return self._foreign(typed.currency)
            if not any(map(str.isdigit, cell)):
                return self._dash(index, position)
            return self._worth(typed, scale)
        if self.column.name == "km" and choice_word(cell, TABLES["outbound"]["allowed"]) == "no":
            return Decimal("Infinity")
        if means_no_limit(cell, self.column):
            return Decimal("NaN")
        if options := self._meanings(cell, scale):
            question = msg('"{text}" is not one definite number. Which should be used?', text=cell)
            labels = {name: self._label(value) for name, value in options.items()}
            key = f"{self.key}.{self.grid.address(index, position)}"
            answer = self.reading.ask(key, self.grid.fault(question, index, position), labels)
            return options[answer] if answer else None
        return broken_cell(cell) or not_a_number(shown(cell))

    def _worth(self, typed: Typed, scale: Decimal) -> Decimal | None:
        if typed.ambiguous and self.mark is None:
            return None
        return typed.value(self.mark or ".") * (1 if typed.scaled else scale)

    def _label(self, value: Decimal) -> str:
        money = self.column.kind == "money"
        return as_text(Money(float(value), self.around.currency) if money else float(value))

    def _meanings(self, cell: str, scale: Decimal) -> dict[str, Decimal]:
        """Of a range, or of "1,5 M", which is miliar to some and million to others."""

        def shown_to_owner(typed: Typed) -> Decimal:
            # The owner sees the figure before it is used, so a doubtful mark may be guessed.
            value = max(typed.value(","), typed.value("."))
            return value * (1 if typed.scaled else scale)

        if (ends := parse_range(cell)) and all(unit_fits(end, self.column) for end in ends):
            low, high = map(shown_to_owner, ends)
            return {"low": low, "middle": (low + high) / 2, "high": high}
        found = _ENDS_IN_M.fullmatch(cell[:80]) if self.column.kind == "money" else None
        sizes = {w: parse_number(f"{found[1]} {w}") for w in ("million", "billion") if found}
        return {w: typed.value(",") for w, typed in sizes.items() if typed and not typed.ambiguous}

    def _dash(self, index: int, position: int) -> Decimal | None:
        """Zero, except where zero and "none" are very different things."""
        if self.column.name in _DASH_IS_BLANK:
            return Decimal("NaN")
        meanings: Options
        if self.column.name == "capacity":
            meanings = {"blank": msg("No limit"), "zero": "0"}
        elif self.column.name == "km":
            meanings = {"forbidden": msg("There is no such lane"), "zero": "0 km"}
            meanings = {**meanings, "blank": msg("Unknown: estimate it from the coordinates")}
        else:
            return Decimal(0)
        question = self.grid.fault(msg("What does a dash mean here?"), index, position)
        answer = self.reading.ask(f"{self.key}.dash", question, meanings)
        values = {"zero": Decimal(0), "blank": Decimal("NaN"), "forbidden": Decimal("Infinity")}
        return values.get(answer or "")


def ask_about_units(
    units: list[str], grid: Grid, position: int, reading: Reading, key: str
) -> None:
    if len(units) > 1:
        question = msg(
            "The figures are in different units: {units}. Convert them to one unit, "
            "unless these are all the same size.",
            units=some_of(units),
        )
        options = {"same": msg("They are the same size: read the figures as they are")}
        reading.ask(f"{key}.units", grid.fault(question, None, position), options)
