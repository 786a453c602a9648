"""Numbers as people type them, with either decimal mark."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from .measures import MEASURES

Mark = Literal[".", ","]
LONGEST_NUMBER = 60  # characters

SCALES = {
    **dict.fromkeys(("rb", "ribu", "ribuan", "k", "thousand", "thousands"), 3),
    **dict.fromkeys(("jt", "juta", "jutaan", "million", "millions", "mio", "mn"), 6),
    **dict.fromkeys(("miliar", "milyar", "miliaran", "billion", "billions", "bn"), 9),
    **dict.fromkeys(("triliun", "trilyun", "trillion"), 12),
}
CURRENCIES = {"rp": "IDR", "idr": "IDR", "rupiah": "IDR", "usd": "USD", "us$": "USD", "$": "$"}
CURRENCIES |= {"eur": "EUR", "€": "EUR", "gbp": "GBP", "£": "GBP", "sgd": "SGD", "s$": "SGD"}
CURRENCIES |= {"myr": "MYR", "rm": "MYR", "aud": "AUD", "jpy": "JPY", "¥": "¥"}
UNITS = {
    **MEASURES,
    "km": "km",
    **dict.fromkeys(("bulan", "bln", "month", "months"), "month"),
    **dict.fromkeys(("x", "kali"), "times"),
    **dict.fromkeys(("%", "persen", "percent"), "%"),
}
# What an amount can be "per".
PER = {
    **MEASURES,
    "km": "km",
    **dict.fromkeys(("bulan", "bln", "month", "mo"), "month"),
    **dict.fromkeys(("tahun", "thn", "th", "year", "yr", "annum"), "year"),
    **dict.fromkeys(("minggu", "mgg", "pekan", "week", "wk"), "week"),
    **dict.fromkeys(("hari", "day"), "day"),
    **dict.fromkeys(("rit", "trip", "kiriman", "shipment", "truk", "truck"), "trip"),
    **dict.fromkeys(("titik", "perhentian", "stop", "drop", "toko"), "stop"),
}
_CURRENCY = "|".join(sorted(map(re.escape, CURRENCIES), key=len, reverse=True))
_TYPED = re.compile(
    rf"(?P<sign>[-+]?)\s*(?:(?P<before>{_CURRENCY})\.?\s*)?(?P<sign2>[-+]?)\s*"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?P<end>[.,]-{0,2})?(?P<power>e[-+]?\d{1,3})?\s*"
    rf"(?:(?P<scale>{'|'.join(SCALES)})\b\.?)?\s*(?P<after>{_CURRENCY})?\s*"
    rf"(?P<unit>{'|'.join(UNITS)})?\.?\s*(?:(?:/|per|an? |se)\s*(?P<per>{'|'.join(PER)})\.?)?",
    re.ASCII,
)
_DASH = re.compile(rf"(?:(?:{_CURRENCY})\.?\s*)?-{{1,3}}")
_FOOTNOTE_MARK = re.compile(r"\s*\*+\)?$")
_RANGE = re.compile(r"(.*?\d.*?)\s*(?:-|~|s/d|s\.d\.?|sd|sampai|hingga|to)\s*(\D*\d.*)")
_SPELLINGS = {
    mark: re.compile(
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{group}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"
        rf"|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}})(?:[{mark}](?P<fraction>\d+))?"
    )
    for mark, group in (".,", ",.")
}
_PUNCTUATION = str.maketrans("−–—‐‑‒’٫٬", "------'.,")
_DEGREES = re.compile(
    r"(?P<sign>[-+]?)\s*(?P<degrees>\d+(?:[.,]\d+)?(?:e[-+]?\d{1,2})?)\s*"
    r"(?:[°o]\s*(?:(?P<minutes>\d+(?:[.,]\d+)?)\s*['′]\s*"
    r"(?:(?P<seconds>\d+(?:[.,]\d+)?)\s*(?:\"|”|''|′′)?)?)?)?\s*(?P<side>[nsew]|ls|lu|bt|bb)?",
    re.ASCII,
)


@dataclass(frozen=True)
class Typed:
    """What a text is worth if the decimal mark is a point, and if it is a comma."""

    point: Decimal | None
    comma: Decimal | None
    scaled: bool = False  # it names its own scale, as "200 jt" does
    unit: str = ""
    currency: str = ""
    per: str = ""  # as in "3 jt/bulan"

    @property
    def ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    @property
    def proves(self) -> Mark | None:
        """The decimal mark, if the text makes sense with only one."""
        return "," if self.point is None else "." if self.comma is None else None

    def value(self, mark: Mark) -> Decimal:
        first, second = (self.point, self.comma) if mark == "." else (self.comma, self.point)
        return first if first is not None else second or Decimal(0)


def _plain(text: str) -> str:
    if not text.isascii():
        # Superscripts and fractions would otherwise turn into more digits: 70² into 702.
        text = "".join("?" if unicodedata.category(c) == "No" else c for c in text)
        text = unicodedata.normalize("NFKC", text).translate(_PUNCTUATION)
        text = "".join(
            str(unicodedata.decimal(c, c)) for c in text if unicodedata.category(c) != "Cf"
        )
    return text.strip().removeprefix("'").lower()


def _minus_first(text: str) -> str:
    """Accounting programs write minus 5 as (5) or as 5-."""
    found = re.fullmatch(r"\((.*)\)|([\d.,]*\d)-", text)
    return f"-{found[1] or found[2] or ''}" if found and text != "()" else text


def parse_number(text: str) -> Typed | None:
    """None if the text is not a number. A dash is zero, and brackets are a minus sign."""
    if len(text) > LONGEST_NUMBER:
        return None
    text = _plain(text)
    if _DASH.fullmatch(text):
        return Typed(Decimal(0), Decimal(0))
    found = _TYPED.fullmatch(_minus_first(_FOOTNOTE_MARK.sub("", text)))
    if not found or (found["sign"] and found["sign2"]):
        return None
    power = int((found["power"] or "e0")[1:]) + SCALES.get(found["scale"], 0)
    sign = found["sign"] or found["sign2"]
    values: list[Decimal | None] = []
    for mark, spelling in _SPELLINGS.items():
        parts = spelling.fullmatch(found["digits"])
        # The ",-" after a price stands for its cents, so any mark before it groups thousands.
        no_cents = found["end"] and (found["end"] != "." or mark == ".") and "-" in found["end"]
        if not parts or (no_cents and parts["fraction"]) or (found["power"] and parts["gap"]):
            values.append(None)
            continue
        whole = re.sub(r"\D", "", parts["whole"])
        values.append(Decimal(f"{sign}{whole or 0}.{parts['fraction'] or 0}e{power}"))
    if values == [None, None] or any(value and value.adjusted() > 300 for value in values):
        return None
    currency = CURRENCIES.get(found["before"] or found["after"], "")
    unit, per = UNITS.get(found["unit"], ""), PER.get(found["per"], "")
    return Typed(values[0], values[1], bool(found["scale"]), unit, currency, per)


def parse_range(text: str) -> tuple[Typed, Typed] | None:
    """The ends of "4,5 - 5 JT". The first end shares the scale of the second."""
    found = _RANGE.fullmatch(_plain(text)) if len(text) <= LONGEST_NUMBER else None
    if not found or not (low := parse_number(found[1])) or not (high := parse_number(found[2])):
        return None
    if high.scaled and not low.scaled:
        scale = next(word for word in re.findall("[a-z]+", found[2]) if word in SCALES)
        shared = parse_number(f"{found[1]} {scale}")
        if shared and shared.value(",") <= high.value(","):
            low = shared
    return (low, high) if low.value(",") <= high.value(",") else None


def parse_coordinate(text: str) -> float | None:
    """Degrees, where either mark is a decimal mark. Minutes, seconds and "LS" or "S" work too."""
    found = _DEGREES.fullmatch(_minus_first(_plain(text))) if len(text) <= LONGEST_NUMBER else None
    if not found:
        return None
    degrees, minutes, seconds = (
        float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    if minutes >= 60 or seconds >= 60:
        return None
    negative = found["sign"] == "-" or found["side"] in ("s", "w", "ls", "bb")
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if negative else 1)
