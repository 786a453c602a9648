"""Numbers, money and percentages as the current language writes them."""

import math
from dataclasses import dataclass

from .language import current_language

_SWAP_MARKS = str.maketrans(",.", ".,")
_LARGE_WORDS = {
    "en": ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")),
    "id": ((1e12, "triliun"), (1e9, "miliar"), (1e6, "juta")),
}


def decimal_mark() -> str:
    return "," if current_language() == "id" else "."


def format_number(value: float, decimals: int = 2, *, padded: bool = False) -> str:
    """Grouped digits with at most `decimals` decimals, or exactly that many if `padded`."""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    text = f"{value:z,.{decimals}f}"
    if "." in text and not padded:
        text = text.rstrip("0").rstrip(".")
    return text.translate(_SWAP_MARKS) if decimal_mark() == "," else text


def currency_symbol(currency: str) -> str:
    return "Rp" if currency.upper() in ("IDR", "RP") else currency


def large_unit(amount: float) -> tuple[float, str]:
    """The divisor and word that shorten an amount, such as (1e6, "juta")."""
    words = _LARGE_WORDS[current_language()]
    return next(((size, word) for size, word in words if abs(amount) >= size), (1.0, ""))


def _sign(value: float, signed: bool) -> str:
    return "-" if value < 0 else "+" if signed and value > 0 else ""


@dataclass(frozen=True)
class Money:
    """An amount that prints as "Rp 441.076.050", or when `short` as "Rp 441,08 juta"."""

    amount: float
    currency: str = "IDR"
    short: bool = False
    signed: bool = False

    def __str__(self) -> str:
        symbol, size = currency_symbol(self.currency), abs(self.amount)
        divisor, word = large_unit(size) if self.short else (1.0, "")
        if word:
            digits = f"{format_number(size / divisor)} {word}"
        elif round(size, 2) == round(size) or (symbol == "Rp" and size >= 1000):
            digits = format_number(size, 0)
        else:
            digits = format_number(size, 2, padded=True)
        sign = _sign(round(self.amount, 2), self.signed)
        return f"{sign} {symbol} {digits}".strip()


@dataclass(frozen=True)
class Percent:
    """Percentage points: Percent(3.52) prints as "3,52%"."""

    points: float
    decimals: int = 2
    signed: bool = False

    def __str__(self) -> str:
        sign = _sign(round(self.points, self.decimals), self.signed)
        return f"{sign}{format_number(abs(self.points), self.decimals)}%"
