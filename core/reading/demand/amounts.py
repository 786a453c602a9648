"""The figures of a demand sheet as quantities: money over its price, less returns."""

import math
from dataclasses import replace
from statistics import median

from ...network.columns import TABLES
from ...text.messages import msg
from ..cells.decimal_marks import Surroundings
from ..cells.figures import Figures, read_figures
from ..cells.measures import measure_in
from ..cells.numbers import parse_number
from ..layout.grid import Grid
from ..layout.header_units import currency_in
from ..layout.headers import header_words
from ..layout.marking import SKIP
from ..layout.totals import worth
from ..reading import Reading, UnsettledError
from ..sheets.sheet import shown
from ..vocabulary import words
from .layout import SALES, positions_of
from .quantities import are_takings, full_label

_DEMAND = TABLES["customers"]["demand"]
_MONEY = replace(TABLES["demand"]["quantity"], kind="money")
_COUNTED = words("qty, quantity, kuantitas, demand, permintaan, banyaknya, terjual")
MONEY_TIMES = 1000  # figures so many times today's demand are more likely rupiah


def read_amounts(
    grid: Grid,
    positions: list[int],
    reading: Reading,
    around: Surroundings,
    usual: float,
    *,
    dated: bool,
) -> list[Figures]:
    """`usual` is a customer's middling demand until now, or 0."""
    key = f"{grid.prefix}.quantity"
    if _may_be_money(grid, positions, usual) and (
        prices := _prices(grid, positions, reading, around)
    ):
        grid.uses |= dict.fromkeys(positions, SALES)
        around = replace(
            around, currency=currency_in(grid.units_of(positions[0])) or around.currency
        )
        sums = read_figures(grid, positions, _MONEY, reading, key, around, dated=dated)
        return [
            [_over(sum, price) for sum, price in zip(column, prices, strict=True)]
            for column in sums
        ]
    if grid.units_label is None and any(map(are_takings, map(grid.units_of, positions))):
        grid = replace(grid, units_label="")  # the owner has said that the header is wrong
    columns = read_figures(grid, positions, _DEMAND, reading, key, around, dated=dated)
    for position in positions_of(grid, "returns", "pack"):
        if position not in positions and grid.holds_numbers(position):
            columns = _adjusted(grid, position, positions, columns, reading, around, dated)
    return columns


def _over(amount: float | None, price: float | None) -> float | None:
    return amount and (amount / price if price else math.nan)


def _may_be_money(grid: Grid, positions: list[int], usual: float) -> bool:
    first = positions[0]
    if first in grid.told:
        return grid.told[first] == SALES
    label = full_label(grid, first) if grid.units_label is None else grid.units_label
    cells = grid.sample(first)[:50]
    typed = [number for cell in cells if (number := parse_number(shown(cell)))]
    if are_takings(label) or (
        len(typed) > 1
        and all(n.currency or not n.value(".") for n in typed)
        and any(n.currency for n in typed)
    ):
        return True
    if measure_in(label) or _COUNTED & set(header_words(label)):
        return False
    size = median([max(worth(cell, "."), worth(cell, ",")) for cell in cells] or [0])
    titled = any(
        currency_in(text) or {"omzet", "omset", "revenue"} & set(header_words(text))
        for text in grid.remarks[:5]
    )
    return (titled and size >= MONEY_TIMES) or size > MONEY_TIMES * max(usual, 100)


def _prices(
    grid: Grid, positions: list[int], reading: Reading, around: Surroundings
) -> Figures | None:
    """Each row's price of one unit, or None if the figures are quantities after all."""
    listed = [
        p
        for p in positions_of(grid, "price")
        if p not in positions
        and {"harga", "price"} & set(header_words(grid.labels[p]))
        and not are_takings(grid.labels[p])
    ]
    question = msg(
        '"{column}" looks like money, not a quantity. What is the price of one unit?',
        column=grid.title(positions[0]),
    )
    options = (
        {"column": msg('The price in "{column}"', column=grid.title(listed[0]))} if listed else {}
    )
    options["quantities"] = msg("It is not money: these are quantities")
    key, where = f"{grid.prefix}.price", grid.fault(question, None, positions[0])
    if len(listed) == 1:
        answer: str | None = reading.assume(key, where, options, "column", kind="number")
    else:
        answer = reading.ask(key, where, options, kind="number")
    if answer is None:
        raise UnsettledError
    if answer == "quantities":
        return None
    if answer == "column":
        grid.uses[listed[0]] = "price"
        note = msg(
            'Quantities are "{money}" divided by "{price}".',
            money=grid.title(positions[0]),
            price=grid.title(listed[0]),
        )
        reading.note(note, caution=True)
        price = replace(TABLES["plants"]["unit_cost"], label=msg("Price"))
        return read_figures(grid, listed[:1], price, reading, key, around)[0]
    note = msg(
        'Quantities are "{money}" divided by a price of {price}.',
        money=grid.title(positions[0]),
        price=float(answer),
    )
    reading.note(note, caution=True)
    return [float(answer)] * len(grid.rows)


def _adjusted(
    grid: Grid,
    position: int,
    positions: list[int],
    columns: list[Figures],
    reading: Reading,
    around: Surroundings,
    dated: bool,
) -> list[Figures]:
    """By a column of returns, or of how many pieces a pack holds."""
    role, title = (
        "returns" if position in positions_of(grid, "returns") else "pack",
        grid.title(position),
    )
    sizes = {worth(cell, ",") for cell in set(grid.column(position))}
    if position not in grid.told and (sizes == {0} or (role == "pack" and len(sizes - {0}) < 2)):
        return columns
    quantity = grid.title(positions[0])
    if role == "returns":
        question = msg(
            'Should "{returns}" be taken off "{quantity}"?', returns=title, quantity=quantity
        )
        options = {"yes": msg("Yes, subtract it"), "no": msg("No, read the quantity as it is")}
    else:
        question = msg(
            'Should "{quantity}" be multiplied by "{pack}"?', quantity=quantity, pack=title
        )
        options = {"yes": msg("Yes, multiply"), "no": msg("No, read the quantity as it is")}
    if currency_in(title) or (role == "returns" and len(columns) > 1):
        del options["yes"]
    key, where = (
        f"{grid.prefix}.{role}{grid.sheet.column_name(position)}",
        grid.fault(question, None, position),
    )
    net = role == "returns" and {"net", "neto", "netto", "bersih"} & set(header_words(quantity))
    if net or (position in grid.told and "yes" in options):
        answer: str | None = reading.assume(key, where, options, "no" if net else "yes")
    else:
        answer = reading.ask(key, where, options)
    grid.uses[position] = SKIP if answer == "no" else role
    if answer != "yes":
        return columns
    source = grid if role == "returns" else replace(grid, units_label="", remarks=[])
    if role == "returns":  # they count the same thing over the same time
        source = replace(grid, units_label=grid.units_of(positions[0]))
    others = read_figures(
        source, [position], _DEMAND, reading, f"{grid.prefix}.quantity", around, dated=dated
    )[0]

    def adjust(figure: float | None, other: float | None) -> float | None:
        if figure is None or other is None or math.isnan(other):
            return figure
        return (
            figure * other
            if role == "pack"
            else (0.0 if math.isnan(figure) else figure) - abs(other)
        )

    return [list(map(adjust, column, others)) for column in columns]
