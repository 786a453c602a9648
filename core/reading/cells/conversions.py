"""Brings figures in several measures to one, asking where only the owner knows their sizes."""

from collections.abc import Collection
from decimal import Decimal

from ...text.messages import msg, some_of
from ..layout.grid import Grid
from ..reading import Reading
from .measures import BULK, PLAIN, size_in

SAME = "same"


class Conversions:
    """Questions are placed at the column at `position`, and their keys begin with `key`."""

    def __init__(self, grid: Grid, position: int, reading: Reading, key: str) -> None:
        self._grid, self._position, self._reading, self._key = grid, position, reading, key

    def to_one_measure(self, measures: Collection[str], unit: str) -> dict[str, Decimal]:
        """The size of each measure in the network's `unit`, or without one in one of themselves."""
        if unit:
            return {measure: self.size(measure, unit) for measure in sorted(measures)}
        # Where the network names no measure, a piece is as plain a word as a unit.
        named = sorted({PLAIN if measure == "pcs" else measure for measure in measures})
        if len(named) < 2:
            return {measure: self._without_unit(measure) for measure in named}
        question = msg(
            "The figures are in different measures: {measures}. Which should all be counted in?",
            measures=some_of(named),
        )
        options = {name: name for name in named}
        same = {SAME: msg("They are the same size: read the figures as they are")}
        where = self._grid.fault(question, None, self._position)
        base = self._reading.ask(f"{self._key}.units", where, {**options, **same}, basis=named)
        if base in (None, SAME):
            return {}
        sizes = {name: self._size(name, str(base)) for name in named}
        return {measure: sizes.get(measure) or sizes[PLAIN] for measure in measures}

    def size(self, measure: str, unit: str) -> Decimal:
        return Decimal(1) if measure in ("", PLAIN) else self._size(measure, unit)

    def _size(self, measure: str, unit: str) -> Decimal:
        size = size_in(measure, "pcs" if unit == PLAIN != measure else unit)
        if size is None:
            question = msg(
                "How many {base} are there in one {measure}?", base=unit, measure=measure
            )
            answer = self._reading.ask(
                f"{self._key}.size.{measure}",
                self._grid.fault(question, None, self._position),
                {},
                kind="number",
                basis=[unit],
            )
            size = Decimal(answer or 1)
        if size != 1:
            note = msg(
                "One {measure} was counted as {size} {base}.",
                measure=measure,
                size=float(size),
                base=unit,
            )
            self._reading.note(self._grid.fault(note, None), caution=True)
        return size

    def _without_unit(self, measure: str) -> Decimal:
        """For a network that does not say what it counts in."""
        if measure != "pcs" and (pieces := size_in(measure, "pcs")):
            question = msg(
                "How many {base} are there in one {measure}?", base=PLAIN, measure=measure
            )
            where = self._grid.fault(question, None, self._position)
            options = {str(pieces): str(pieces), "1": "1"}
            return Decimal(self._reading.ask(f"{self._key}.size.{measure}", where, options) or 1)
        if measure in BULK:
            caution = msg(
                "One {measure} was read as one unit. Demand, capacities and tariffs must all "
                "count the same thing.",
                measure=measure,
            )
            self._reading.note(self._grid.fault(caution, None), caution=True)
        return Decimal(1)
