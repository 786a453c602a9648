"""Cells of a column of figures that hold no one number: errors, dashes, ranges and "1,5 M"."""

import re
from decimal import Decimal

from ...network.columns import Column
from ...text.messages import Message, msg
from ..questions import Options
from ..sheets.sheet import UNCALCULATED, Cell
from .dimensions import per_fits, unit_fits
from .numbers import Typed, parse_number, parse_range

FORBIDDEN, BLANK = Decimal("Infinity"), Decimal("NaN")
DASH_VALUES = {"zero": Decimal(0), "blank": BLANK, "forbidden": FORBIDDEN}
LANE_FIGURES = ("km", "unit_price")
_ERROR = re.compile(r"#(?:N/A|[A-Z/0_]+[!?]|#+)|Err:\d+")
_ENDS_IN_M = re.compile(r"(.*\d)\s*m", re.IGNORECASE)
_DASH_IS_BLANK = ("to_qty", "max_delivery_km", "max_open", "shipments", "max_km", "max_stops")


def broken_cell(cell: Cell) -> Message | None:
    """For a cell in which the spreadsheet itself has no value."""
    if cell == UNCALCULATED:
        return msg(
            "This formula has no stored result. Open the file in Excel, save it, and try again."
        )
    if isinstance(cell, str) and _ERROR.fullmatch(cell):
        return msg("The spreadsheet shows the error {error}. Correct the cell.", error=cell)
    return None


def dash_meanings(column: Column) -> Options:
    """Keys of DASH_VALUES. A dash is zero, except where zero and "none" are very different."""
    if column.name in _DASH_IS_BLANK:
        return {"blank": ""}
    if column.name == "capacity":
        return {"blank": msg("No limit"), "zero": "0"}
    if column.name == "km":
        unknown = msg("Unknown: estimate it from the coordinates")
        return {"forbidden": msg("There is no such lane"), "zero": "0 km", "blank": unknown}
    return {"forbidden": ""} if column.name == "unit_price" else {"zero": ""}


def possible_values(cell: str, column: Column, scale: Decimal) -> dict[str, Decimal]:
    """Of a range, or of "1,5 M", which is miliar to some and million to others."""

    def shown_to_owner(typed: Typed) -> Decimal:
        # The owner sees the figure before it is used, so a doubtful mark may be guessed.
        value = max(typed.value(","), typed.value("."))
        return value * (1 if typed.scaled else scale)

    def fits(end: Typed) -> bool:
        return unit_fits(end, column) and end.per in ("", "month") and per_fits(end.per, column)

    if (ends := parse_range(cell)) and all(map(fits, ends)):
        low, high = map(shown_to_owner, ends)
        return {"low": low, "middle": (low + high) / 2, "high": high}
    found = _ENDS_IN_M.fullmatch(cell[:80]) if column.kind == "money" else None
    sizes = {w: parse_number(f"{found[1]} {w}") for w in ("million", "billion") if found}
    return {w: typed.value(",") for w, typed in sizes.items() if typed and not typed.ambiguous}
