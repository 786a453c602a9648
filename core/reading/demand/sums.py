"""Adds a sheet's figures up by customer and product, minding blanks, returns and merged cells."""

import math
from collections import defaultdict
from collections.abc import Collection

from ...network.column import LARGEST_NUMBER
from ...text.messages import msg
from ..cells.figures import Figures
from ..cells.matching import Matcher
from ..cells.periods import Month
from ..layout.grid import Grid
from ..reading import Reading
from .products import Columns
from .quantities import Slots

Demand = dict[tuple[str, str], float]  # a month, by customer and product


class Sums:
    """`returns` are the numbers of rows to subtract. Dated order `lines` may be negative too."""

    def __init__(
        self,
        grid: Grid,
        reading: Reading,
        customers: Matcher,
        returns: Collection[int],
        *,
        lines: bool,
    ) -> None:
        self._grid, self._reading, self._customers = grid, reading, customers
        self._returns, self._lines = returns, lines

    def add_up(
        self,
        ids: list[str | None],
        products: Columns,
        slots: Slots,
        columns: list[Figures],
        factors: list[list[float]] | None,
        months: float,
    ) -> Demand:
        grid, copies = self._grid, self._grid.sheet.copies
        amounts: dict[tuple[str, str], list[float]] = defaultdict(list)
        unfilled: dict[tuple[str, str], set[Month | None]] = defaultdict(set)
        filled: dict[tuple[str, str], set[Month | None]] = defaultdict(set)
        for n, (position, slot) in enumerate(slots.items()):
            rows = zip(grid.numbers, ids, products[n], columns[n], strict=True)
            for index, (number, id, product, figure) in enumerate(rows):
                if figure is None:
                    continue
                if number in self._returns and figure == figure:
                    figure = -min(abs(figure), LARGEST_NUMBER)
                elif slot.product and figure != figure:  # a shop that does not take this product
                    figure = 0.0
                elif (merged := (number, position) in copies) or not 0 <= figure <= LARGEST_NUMBER:
                    follows = len(columns) == 1 and index > 0 and ids[index - 1] == id
                    figure = self._unusual(figure, index, position, merged, follows)
                if id is None or product is None:
                    continue
                (unfilled if figure is None else filled)[id, product].add(slot.month)
                if figure is not None:
                    amounts[id, product].append(figure * factors[n][index] if factors else figure)
        demand = {}
        for key, parts in amounts.items():
            counted = months - (0 if self._lines else len(unfilled[key] - filled[key]))
            demand[key] = (
                parts[0]
                if len(parts) == months == 1 and not factors
                else _mean(parts, counted if counted > 0 else months)
            )
            if not 0 <= demand[key] <= LARGEST_NUMBER:
                problem = msg(
                    "The returns of {name} are more than the sales. "
                    "Choose another month, or skip the returns.",
                    name=self._customers.names.get(key[0]) or key[0].strip(),
                )
                self._reading.fault(
                    grid.fault(
                        problem
                        if demand[key] < 0
                        else msg("This number is far too large. Correct it."),
                        None,
                    )
                )
        return demand

    def _unusual(
        self, figure: float, index: int, position: int, merged: bool, follows: bool
    ) -> float | None:
        """A merged, blank, negative or enormous quantity. None leaves it out."""
        grid, reading = self._grid, self._reading
        if merged and follows:  # one figure for several rows of the same customer
            return 0.0
        if merged:
            problem = msg("This cell is merged with another. Give each its own quantity.")
        elif math.isnan(figure):
            question = msg("This quantity is empty. What does an empty cell mean?")
            options = {"zero": msg("No demand"), "skip": msg("Unknown: leave it out")}
            where = grid.fault(question, index, position)
            return 0.0 if reading.ask(f"{grid.prefix}.empty", where, options) == "zero" else None
        elif figure < 0 and "returns" in grid.uses.values():
            return max(figure, -LARGEST_NUMBER)
        elif figure < 0 and self._lines:
            question = msg("{value} is negative. Are such rows returns?", value=figure)
            options = {"subtract": msg("Yes, subtract them"), "skip": msg("No, skip them")}
            answer = reading.ask(
                f"{grid.prefix}.negative", grid.fault(question, index, position), options
            )
            return max(figure, -LARGEST_NUMBER) if answer == "subtract" else 0.0
        elif figure < 0:
            problem = msg("{value} is negative. Type 0 or more.", value=figure)
        else:
            problem = msg("This number is far too large. Correct it.")
        reading.fault(grid.fault(problem, index, position))
        return None


def _mean(parts: list[float], months: float) -> float:
    return float(f"{math.fsum(parts) / months:.14g}")  # 0.1 + 0.2 is 0.3
