"""Reads columns of figures: every cell becomes a number, a blank, a fault or a question."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from ...network.columns import Column
from ...text.messages import Message, as_text, msg
from ...text.numbers import Money, currency_symbol
from ..layout.grid import Grid
from ..layout.header_units import HeaderUnits, currency_in
from ..reading import Reading
from ..sheets.sheet import Cell, shown
from ..vocabulary import means_no_lane, means_no_limit
from .conversions import Conversions
from .decimal_marks import Surroundings, decimal_mark_of
from .dimensions import FOR_A_LOAD, contradiction, factor_of, measure_of, per_fits, unit_fits
from .measures import BULK, PLAIN
from .numbers import Mark, Typed, parse_coordinate, parse_number
from .odd_cells import (
    BLANK,
    DASH_VALUES,
    FORBIDDEN,
    LANE_FIGURES,
    broken_cell,
    dash_meanings,
    possible_values,
)
from .typed_cell import not_a_coordinate, not_a_number

# A blank cell is NaN. None stands for a cell that has a fault or an open question, and an
# infinite distance or price for a forbidden lane.
Figures = list[float | None]
# As a program writes a number. Of these, a few are evidence enough, and `float` reads the rest.
_BARE = re.compile(r"\d{1,15}(?:\.\d\d?|\.\d{4,17})?|0\.\d{3}", re.ASCII)
_MOST_PARSED = 1000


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
        self.bare: dict[Cell, float] = {}
        self.scales: dict[int, Decimal] = {}
        self.sizes: dict[str, Decimal] = {}
        self.mark: Mark | None = "."

    def survey(self, positions: Sequence[int], columns: list[list[Cell]]) -> None:
        if self.column.kind == "coordinate" or not positions:
            return
        place, seen = None, set()
        for position, cells in zip(positions, columns, strict=True):
            self.scales[position] = self._units(position).scale()
            self._check_currency(position)
            self._units(position).check_measure()
            for cell in dict.fromkeys(cells):
                if not isinstance(cell, str) or cell in seen:
                    continue
                seen.add(cell)
                if len(self.numbers) > _MOST_PARSED and _BARE.fullmatch(cell):
                    self.bare[cell] = float(cell)
                elif (typed := parse_number(cell)) and unit_fits(typed, self.column):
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
        self._check_scales(positions[0], columns[0])
        self._size_measures(positions, any(isinstance(c, float) for c in columns[0]))

    def _units(self, position: int) -> HeaderUnits:
        return HeaderUnits(self.grid, position, self.column, self.reading, self.key, self.around)

    def _is_foreign(self, currency: str) -> bool:
        own = self.around.currency
        fits = {"$": own.endswith("D"), "¥": own in ("JPY", "CNY")}.get(currency, False)
        return bool(currency) and not fits and currency_symbol(currency) != currency_symbol(own)

    def _check_currency(self, position: int) -> None:
        currency = currency_in(self.grid.units_of(position))
        if self.column.kind == "money" and self._is_foreign(currency):
            self.reading.fault(self.grid.fault(self._foreign(currency), None, position))

    def _foreign(self, currency: str) -> Message:
        return msg(
            "This is in {found}, but the network's currency is {currency}. Convert it, "
            "or change the currency in the settings.",
            found=currency,
            currency=self.around.currency,
        )

    def _check_scales(self, position: int, cells: list[Cell]) -> None:
        """Under "200 jt", a bare 150 is more likely 150 jt than 150 rupiah."""
        named = [typed.value(".") for typed in self.numbers.values() if typed.scaled]
        if not named or min(named) < 10**6 or self.scales[position] != 1:
            return
        for index, cell in enumerate(cells):
            typed = self.numbers.get(str(cell))
            size = max(typed.value("."), typed.value(",")) if typed else self.bare.get(cell, cell)
            if isinstance(size, float | Decimal) and 0 < size < 1000:
                question = msg(
                    '"{text}" is tiny beside the others, which are in millions. Correct it, '
                    "unless it is right.",
                    text=shown(cell),
                )
                where = self.grid.fault(question, index, position)
                options = {"right": msg("Read the figures as they are")}
                self.reading.ask(f"{self.key}.tiny", where, options, basis=None)
                return

    def _size_measures(self, positions: Sequence[int], has_plain_numbers: bool) -> None:
        """For cells that name a measure of their own, as "2 ton" does."""
        filled = (typed for typed in self.numbers.values() if typed.value("."))
        named = {measure_of(typed, self.column) for typed in filled}
        plain = has_plain_numbers or "" in named
        if not (named := named - {""}):
            return
        position = positions[0]
        headed = {self._units(p).stated_measure for p in positions}
        if plain and not self.around.unit and (len(named) > 1 or headed != named):
            header = self._units(position).measure
            named |= {header} if header else {PLAIN} if named & BULK else set()
        sizes = Conversions(self.grid, position, self.reading, self.key)
        self.sizes = sizes.to_one_measure(named, self.around.unit)

    def read(self, position: int, cells: list[Cell], dated: bool) -> Figures:
        scale, units = self.scales.get(position, Decimal(1)), self._units(position)
        factors = units.period(dated=dated), units.size()
        plain = scale == factors[0] == factors[1] == 1
        known: dict[Cell, float | None] = {"": math.nan}
        figures: Figures = []
        for index, cell in enumerate(cells):
            cell = self.bare.get(cell, cell)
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
                    factor = self._factor(cell, *factors)
                    known[cell] = float(value) if factor == 1 else round(float(value * factor), 9)
                figures.append(None if value is None else known[cell])
        return figures

    def _factor(self, cell: Cell, period: Decimal, size: Decimal) -> Decimal:
        """What a cell says of its own period and measure overrules the header."""
        if typed := self.numbers.get(cell) if isinstance(cell, str) else None:
            if typed.per in ("month", "year", "week"):
                period = factor_of(replace(typed, unit=""), self.column, "") or period
            if own := self.sizes.get(measure_of(typed, self.column)):
                size = 1 / own if self.column.name in FOR_A_LOAD else own
        return period * size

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
                return BLANK
            degrees = parse_coordinate(cell)
            return (
                broken_cell(cell) or not_a_coordinate(cell) if degrees is None else Decimal(degrees)
            )
        if typed := self.numbers.get(cell):
            if self._is_foreign(typed.currency):
                return self._foreign(typed.currency)
            if not per_fits(typed.per, self.column) and typed.per not in self.around.pers:
                return contradiction(cell, typed.per, self.column)
            if not any(map(str.isdigit, cell)):
                return self._dash(index, position)
            if typed.ambiguous and self.mark is None:
                return None
            return typed.value(self.mark or ".") * (1 if typed.scaled else scale)
        if self.column.name in LANE_FIGURES and means_no_lane(cell):
            return FORBIDDEN
        if means_no_limit(cell, self.column):
            return BLANK
        if options := possible_values(cell, self.column, scale):
            question = msg('"{text}" is not one definite number. Which should be used?', text=cell)
            labels = {name: self._label(value) for name, value in options.items()}
            key = f"{self.key}.{self.grid.address(index, position)}"
            where = self.grid.fault(question, index, position)
            answer = self.reading.ask(key, where, labels, basis=[cell])
            return options[answer] if answer else None
        return broken_cell(cell) or not_a_number(shown(cell))

    def _label(self, value: Decimal) -> str:
        money = self.column.kind == "money"
        return as_text(Money(float(value), self.around.currency) if money else float(value))

    def _dash(self, index: int, position: int) -> Decimal | None:
        if len(meanings := dash_meanings(self.column)) == 1:
            return DASH_VALUES[next(iter(meanings))]
        question = self.grid.fault(msg("What does a dash mean here?"), index, position)
        return DASH_VALUES.get(self.reading.ask(f"{self.key}.dash", question, meanings) or "")
