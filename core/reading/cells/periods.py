"""Months and dates as people write them."""

import re
from calendar import monthrange
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import lru_cache

from babel.dates import format_date

from ...text.language import current_language
from ..sheets.sheet import Cell

_NAMES = (
    "jan januari january",
    "feb februari february peb pebruari",
    "mar maret march mrt",
    "apr april",
    "mei may",
    "jun juni june",
    "jul juli july",
    "agu agt ags agst agustus aug august",
    "sep sept september",
    "okt oktober oct october",
    "nov november nop nopember",
    "des desember dec december",
)
MONTHS = {name: month for month, names in enumerate(_NAMES, 1) for name in names.split()}
_CLOCK = re.compile(r"[t ,]+\d{1,2}(?::\d\d|\.\d\d$).*")
_SERIAL_DAYS = (30_000, 70_000)  # Excel's day numbers from 1982 to 2091


@dataclass(frozen=True, order=True)
class Month:
    year: int  # 0 where the file names none
    month: int
    day: int = field(default=0, compare=False)  # 0 where the file names none

    @property
    def days(self) -> int:
        return monthrange(self.year or 2000, self.month)[1]

    @property
    def key(self) -> str:
        return f"{self.year}-{self.month:02}" if self.year else f"{self.month:02}"

    def __str__(self) -> str:
        pattern = "MMMM yyyy" if self.year else "MMMM"
        return format_date(date(self.year or 2000, self.month, 1), pattern, current_language())


@dataclass(frozen=True)
class Dated:
    """The month if the day is written first, and if the month is. `rest` holds other words."""

    day_first: Month | None
    month_first: Month | None
    rest: str = ""

    def month(self, day_first: bool = True) -> Month:
        readings = (self.day_first, self.month_first)
        return next(filter(None, readings if day_first else reversed(readings)))


def _month(year: int, month: int, day: int = 0) -> Month | None:
    year += 2000 if 0 < year < 100 else 0
    try:
        date(year or 2000, month, day or 1)
    except (ValueError, OverflowError):
        return None
    return Month(year, month, day) if not year or 1980 <= year < 2100 else None


def _certain(month: Month | None, rest: str = "") -> Dated | None:
    return Dated(month, month, rest) if month else None


@lru_cache(maxsize=8192)
def parse_date(cell: Cell) -> Dated | None:
    """A date or a month, perhaps among other words, as in "Qty Okt 2026"."""
    if isinstance(cell, date):
        return _certain(_month(cell.year, cell.month, cell.day))
    if not isinstance(cell, str) or len(cell) > 80:
        return None
    text = _CLOCK.sub("", cell.lower())
    tokens = re.findall(r"[a-z]+|[0-9]+", text)
    named = [token for token in tokens if token in MONTHS]
    digits = [token for token in tokens if token.isdigit()]
    rest = " ".join(token for token in tokens if token not in named and token not in digits)
    if named:
        return _certain(_named(named[0], digits), rest) if len(named) == 1 else None
    if not re.fullmatch(r"\D*\d+([-/.])\d+(\1\d+)?\D*", text, re.ASCII):
        return None
    numbers = list(map(int, digits))
    if len(digits[0]) == 4:
        return _certain(_month(*numbers), rest)
    if len(digits) == 2:
        return _certain(_month(numbers[1], numbers[0]), rest) if len(digits[1]) == 4 else None
    first, second, year = numbers
    readings = _month(year, second, first), _month(year, first, second)
    return Dated(*readings, rest) if any(readings) else None


def _named(name: str, digits: list[str]) -> Month | None:
    years = [token for token in digits if len(token) == 4]
    if len(years) > 1 or len(digits) > 3:
        return None
    if not years and digits and (len(digits) > 1 or len(digits[0]) == 2):
        years = digits[-1:]
    year = int(years[0]) if years else 0
    days = [int(token) for token in digits if len(token) < 3]
    days = days[:-1] if years and len(years[0]) < 3 else days
    return (len(days) == 1 and _month(year, MONTHS[name], days[0])) or _month(year, MONTHS[name])


def parse_order_date(cell: Cell) -> Dated | None:
    """In a column known to hold dates, where a bare number can be one too."""
    if isinstance(cell, str) and not re.fullmatch(r"[0-9]{1,8}(\.0)?", cell):
        found = parse_date(cell)
        # In "12 Des" the number is a day.
        if found and re.fullmatch(r"\d\d?[-/ ]?[A-Za-z]+", cell):
            return _certain(_month(0, found.month().month, int(re.split(r"\D", cell)[0])))
        return found
    if isinstance(cell, date):
        return parse_date(cell)
    number = int(float(cell))
    if _SERIAL_DAYS[0] <= number <= _SERIAL_DAYS[1]:
        return parse_date(date(1899, 12, 30) + timedelta(number))
    if number >= 10**7:
        return _certain(_month(number // 10_000, number // 100 % 100, number % 100))
    return _certain(_month(number // 100, number % 100)) if number >= 10**5 else None


def months_covered(text: str) -> int:
    """How many months a title such as "Okt-Des", "Q1" or "Tahun 2026" spans, or else 0."""
    text = text.lower()[:300]
    ends = [parse_date(day) for day in re.findall(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}", text)]
    months = [MONTHS[word] for word in re.findall("[a-z]+", text) if word in MONTHS]
    months = months or [end.month().month for end in ends if end]
    if len(months) == 2:
        return (months[1] - months[0]) % 12 + 1
    if counted := re.search(r"(?<![\d.,])([2-9]|[1-9]\d) ?(bulan|bln|months)\b", text):
        return int(counted[1])
    spans = {r"\b(q[1-4]|kuartal|triwulan|quarter)\b": 3, r"\bsemester\b": 6}
    spans[r"\b(tahun|thn|year|total)\W+(19|20)\d\d"] = 0 if months else 12
    return next((span for pattern, span in spans.items() if re.search(pattern, text)), 0)


def days_covered(text: str) -> int:
    """How many days of one month "1-7 Des", "s/d tgl 4" or two dates span, or else 0."""
    text = text.lower()[:300]
    dates = [parse_date(day) for day in re.findall(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}", text)]
    if len(dates) == 2 and dates[0] and dates[1]:
        pairs = ((dates[0].month(first), dates[1].month(first)) for first in (True, False))
        return next((max(b.day - a.day + 1, 0) for a, b in pairs if a == b), 0)
    month, until = f"(?:{'|'.join(MONTHS)})\\b", r"(?:s/d|s\.d\.?|sd|sampai|hingga|until|thru|to)"
    if len({MONTHS[word] for word in re.findall("[a-z]+", text) if word in MONTHS}) > 1:
        return 0
    spans = (
        rf"(?<![\d/.-])(\d\d?)(?: {month}(?: \d{{4}})?)? ?(?:[-–]|{until}) ?(\d\d?) ?{month}",
        rf"\b{month} (\d\d?) ?(?:[-–]|{until}) ?(?:{month} )?(\d\d?)\b",
        rf"()\b{until} (?:(?:tgl\.?|tanggal) (\d\d?)\b|(\d\d?) {month})",
    )
    if found := next(filter(None, (re.search(span, text) for span in spans)), None):
        first, last = int(found[1] or 1), int(found[found.lastindex or 2])
        return last - first + 1 if 1 <= first <= last <= 31 else 0
    counted = re.search(r"(?<![\d.,])(\d\d?) (hari|days|minggu|pekan|weeks)\b", text)
    return int(counted[1]) * (1 if counted[2] in ("hari", "days") else 7) if counted else 0


def year_in(text: str) -> int:
    """The one year that the text names, or 0."""
    years = set(re.findall(r"(?<![\d.,])(?:19[89]|20\d)\d(?!\d|[.,]\d)", text))
    return int(years.pop()) if len(years) == 1 else 0
