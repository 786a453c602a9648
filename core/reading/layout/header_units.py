"""What a header or a title says about its figures: thousands, millions, a year, metres."""

import re
from decimal import Decimal

from ...network.columns import Column
from ...text.messages import Message, msg
from ..cells.numbers import CURRENCIES, SCALES
from ..cells.periods import months_covered
from ..reading import Options, Reading
from ..vocabulary import fold, words
from .grid import Grid
from .headers import header_words

_MONTHLY_COLUMNS = ("demand", "capacity", "monthly_cost", "monthly_co2", "shipments")
_WORD = "|".join(word for word in SCALES if word != "k")
_SCALE = re.compile(
    rf"(?P<per>(?:/|\bper)\s*)?(?:(?<![a-z])(?P<word>{_WORD})\b"
    r"|(?<=[( ])(?P<k>k)(?=\)|\s*(?:idr|rp))"
    r"|(?:(?<![\d.,])"
    r"|(?:(?<![a-z])(?:x|×|\*|dalam|in|rp\.?|idr)\s*|(?<=\()|(?<=/)|(?<=per ))1[.,]?)"
    r"(?P<zeros>000(?:[.,]?000)*)(?![.,]?\d))"
)
_BARE_M = re.compile(r"\((?:rp\.?|idr)?\s*m\s*(?:rp|idr)?\)|\b(?:rp\.?|idr) m\b")
_PERIODS = {
    "year": r"(?:/|\bper |\ba )\s*(?:tahun|thn|th|year|yr|annum)\b|tahunan|setahun|annual|yearly",
    "quarter": r"(?:/|\bper |\ba )\s*(?:kuartal|triwulan|quarter)\b|quarterly",
    "week": r"(?:/|\bper |\ba )\s*(?:minggu|mgg|pekan|week|wk)\b|mingguan|seminggu|weekly",
    "day": r"(?:/|\bper |\ba )\s*(?:hari|day)\b|harian|sehari|daily",
    "month": r"bulan|\bbln\b|month",
}
_A_MONTH = {"year": Decimal(1) / 12, "quarter": Decimal(1) / 3, "week": Decimal(52) / 12}
_DISTANCES = {r"\((?:m|meters?|metres?)\)|\bmeter\b": "0.001", r"\bmiles?\b|\(mi\)": "1.609344"}
_NOT_DISTANCES = words(
    "rp, idr, rupiah, usd, ongkos, biaya, harga, cost, menit, jam, minutes, hours"
)
_NOT_QUANTITIES = words("rp, idr, rupiah, usd, km, m2")
_SIZES = words("kg, ton, liter, m3, lusin, kodi, palet, pallet")


def _scale_in(text: str) -> int:
    found = _SCALE.search(text.lower()[:300].replace("_", " "))
    if not found:
        return 0
    power = SCALES.get(found["word"] or found["k"]) or found["zeros"].count("0")
    return -power if found["per"] else power


def _period_in(text: str) -> str | None:
    text = text.lower()[:300].replace("_", " ")
    return next((name for name, pattern in _PERIODS.items() if re.search(pattern, text)), None)


def currency_in(label: str) -> str:
    signs = re.findall(r"us\$|s\$|[$€£¥]", label.lower())
    return next(
        (CURRENCIES[word] for word in (*signs, *fold(label).split()) if word in CURRENCIES), ""
    )


def _how_long(text: str) -> Message:
    return msg('The sheet says "{text}". How long a time does each figure cover?', text=text[:80])


class HeaderUnits:
    """A header is obeyed. A title or footnote may speak of other columns, so it is asked about."""

    def __init__(self, grid: Grid, position: int, column: Column, reading: Reading, key: str):
        self._grid, self._position, self._column = grid, position, column
        self._reading, self._key = reading, key
        self._label = grid.labels[position] if grid.units_label is None else grid.units_label
        self._nearby = [text for text in (grid.groups[position], *grid.remarks) if text]

    def scale(self) -> Decimal:
        """What a figure is multiplied by, unless it names its own scale as "200 jt" does."""
        money = self._column.kind == "money"
        if power := _scale_in(self._label):
            return self._noted(Decimal(10) ** power) if money or power > 0 else Decimal(1)
        if money and _BARE_M.search(self._label.lower()):
            question = msg('Does the M in "{text}" mean million or billion?', text=self._label)
            options = {"million": msg("Million"), "billion": msg("Billion")}
            return self._noted(Decimal(10) ** SCALES[self._ask("scale", question, options) or "mn"])
        for text in self._nearby if money or self._column.name in _MONTHLY_COLUMNS else ():
            if (power := _scale_in(text)) > 0 and (money or not currency_in(text)):
                question = msg(
                    'The sheet says "{text}". Should this column be multiplied by {times}?',
                    text=text[:80],
                    times=10**power,
                )
                answer = self._ask("scale", question, {"yes": msg("Yes"), "no": msg("No")})
                return self._noted(Decimal(10) ** power) if answer == "yes" else Decimal(1)
        return Decimal(1)

    def conversion(self, *, dated: bool) -> Decimal:
        """To km, and to a month. `dated` figures belong to a month already."""
        if self._column.name == "km":
            factors = (f for word, f in _DISTANCES.items() if re.search(word, self._label.lower()))
            return self._noted(Decimal(next(factors, 1)))
        if dated or self._column.name not in _MONTHLY_COLUMNS:
            return Decimal(1)
        period = _period_in(self._label)
        if period in (None, "month") and (months := self._months_covered(period)) > 1:
            self._note(msg("The figures were converted to one month's worth."), caution=True)
            return Decimal(1) / months
        period = period or self._period_nearby()
        if period == "day":
            question = msg("These figures are for one day. How many such days has a month?")
            days = self._ask("days", question, {str(days): str(days) for days in (30, 26, 25, 22)})
            return self._noted(Decimal(days or 1))
        if period in _A_MONTH:
            self._note(msg("The figures were converted to one month's worth."), caution=True)
        return _A_MONTH.get(period, Decimal(1))

    def check_measure(self) -> None:
        """A header that names a measure which this column cannot have."""
        said, name = set(header_words(self._label)), self._column.name
        if fold(self._label) in ("m2", "m3") and "m1" in map(fold, self._grid.labels):
            return  # numbered columns, not square or cubic metres
        if name == "km":
            odd = set() if said & {"km", "jarak", "distance"} else said & _NOT_DISTANCES
        elif name in ("demand", "capacity", "from_qty", "to_qty"):
            odd = said & _NOT_QUANTITIES
        else:
            odd = set()
        if odd:
            question = msg(
                'The sheet says "{text}", but this table needs "{what}". Correct the file, '
                "unless the figures are right as they are.",
                text=self._label[:80],
                what=self._column.label,
            )
            self._ask("measure", question, {"right": msg("Read the figures as they are")})
        elif name not in ("km", "monthly_co2") and (sizes := sorted(said & _SIZES)):
            caution = msg(
                "One {measure} was read as one unit. Demand, capacities and tariffs must all "
                "count the same thing.",
                measure=sizes[0],
            )
            self._note(caution, caution=True)

    def _months_covered(self, period: str | None) -> int:
        """A report's title often names its time span, but a plan's only says when it applies."""
        titles = self._nearby if self._column.name == "demand" and not period else []
        for text in (self._label, *titles):
            if (months := months_covered(text)) > 1:
                options = {"1": msg("One month"), str(months): msg("{count} months", count=months)}
                return int(self._ask("months", _how_long(text), options) or 1)
        return 1

    def _period_nearby(self) -> str:
        said = [(text, _period_in(text)) for text in self._nearby]
        text, period = next(((t, p) for t, p in said if p not in (None, "month")), ("", None))
        if not period:
            return "month"
        spans = {"month": msg("One month"), "year": msg("One year"), "week": msg("One week")}
        spans |= {"quarter": msg("Three months"), "day": msg("One day")}
        return (
            self._ask("per", _how_long(text), {s: spans[s] for s in ("month", period)}) or "month"
        )

    def _ask(self, topic: str, question: Message, options: Options) -> str | None:
        where = self._grid.fault(question, None, self._position)
        return self._reading.ask(f"{self._key}.{topic}", where, options)

    def _noted(self, factor: Decimal) -> Decimal:
        if factor != 1:
            self._note(msg("The figures were multiplied by {times}.", times=float(factor)))
        return factor

    def _note(self, text: Message, *, caution: bool = False) -> None:
        notes = self._reading.cautions if caution else self._reading.notes
        if (note := self._grid.fault(text, None, self._position)) not in notes:
            notes.append(note)
