"""One cell typed into an editor."""

import math
import re
from decimal import Decimal

from ...network.cells import unknown_word
from ...network.columns import TABLES, Column
from ...text.faults import InputError
from ...text.language import with_unit
from ...text.messages import Message, msg
from ...text.numbers import decimal_mark
from ..vocabulary import choice_word, means_no_limit
from .dimensions import contradiction, factor_of, per_fits, unit_fits
from .measures import PLAIN, measure_named
from .numbers import LONGEST_NUMBER, parse_coordinate, parse_number, parse_range

_YEARS = re.compile(r"(\d{1,3}(?:[.,]\d{1,2})?) ?(?:tahun|thn|years?)", re.IGNORECASE)


def parse_cell(text: str, column: Column) -> float | str:
    """The cell as `build_network` takes it: a blank number is NaN, a choice its stored word.

    Where the text could mean two numbers, the current language decides. Whether the number is
    in range is left to `build_network`.
    """
    text = text.strip()
    if column.choices and text:
        if word := choice_word(text, column):
            return word
        raise InputError([unknown_word(text, [str(label) for label in column.choices.values()])])
    if not column.numeric:
        return text
    if not text or means_no_limit(text, column):
        return math.nan
    if column.kind == "coordinate":
        if (degrees := parse_coordinate(text)) is None:
            raise InputError([not_a_coordinate(text)])
        return degrees
    if column.name == "horizon_months" and (years := _YEARS.fullmatch(text)):
        return 12 * float(years[1].replace(",", "."))
    typed = parse_number(text)
    if typed is None and parse_range(text):
        raise InputError([msg('"{value}" is a range. Type one number.', value=text)])
    if typed is None or not unit_fits(typed, column):
        raise InputError([not_a_number(text)])
    factor = factor_of(typed, column, _unit_of(column))
    if factor is None or not per_fits(typed.per, column):
        raise InputError([contradiction(text, typed.per, column)])
    value = typed.value("," if decimal_mark() == "," else ".")
    return float(value) if factor == 1 else round(float(value * factor), 9)


def _unit_of(column: Column) -> str:
    """The measure that the network on screen counts in. What a plant makes is counted in pieces."""
    unit = measure_named(with_unit(PLAIN))
    return "" if unit == PLAIN or column is TABLES["supply"].get(column.name) else unit


def cell_text(value: object, column: Column) -> str:
    """A cell for an editor to show, with every digit, so that `parse_cell` gives it back."""
    if column.choices:
        return str(column.choices.get(str(value), ""))
    if not isinstance(value, int | float):
        return "" if value is None else str(value)
    if not math.isfinite(value):
        return ""
    text = f"{Decimal(repr(float(value))).normalize():z,f}"
    if len(text) > LONGEST_NUMBER:
        text = f"{value:.16e}"
    return text.translate(str.maketrans(",.", ".,")) if decimal_mark() == "," else text


def not_a_number(text: str) -> Message:
    if re.search(r"\d ?m\.?$", text[-9:], re.IGNORECASE):
        return msg(
            'In "{value}", M could be million or billion. Write the word in full.', value=text[:80]
        )
    return msg('"{value}" is not a number. Type a number.', value=text[:80])


def not_a_coordinate(text: str) -> Message:
    return msg('"{value}" is not a coordinate. Type degrees, such as -6.02.', value=text[:80])
