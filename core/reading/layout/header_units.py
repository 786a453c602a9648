"""What a header or a title says about its figures: thousands, millions, a year, tons, metres."""

import re
from decimal import Decimal

from ...network.columns import Column
from ...text.messages import Message, msg
from ..cells.conversions import Conversions
from ..cells.decimal_marks import Surroundings
from ..cells.dimensions import A_MONTH, FOR_A_LOAD, LOADS, MONTHLY, contradiction, per_fits
from ..cells.measures import BULK, MEASURES, measure_in
from ..cells.numbers import CURRENCIES, PER, SCALES
from ..cells.periods import days_covered, months_covered
from ..questions import Options
from ..reading import Reading
from ..vocabulary import fold, in_every_language, words
from .grid import Grid
from .headers import header_words

SHORTEST_MONTH = 25  # days; a report that stops for the year's last holidays still has a month
_POWERS = SCALES | dict.fromkeys(("ratusan", "hundreds"), 2) | {"puluhan": 1, "ths": 3, "thous": 3}
_WORD = "|".join(word for word in _POWERS if word != "k")
_COUNTED = "|".join(word for word in (*MEASURES, "idr", "rp", "usd", "eur") if len(word) > 2)
_SCALE = re.compile(
    rf"(?P<per>(?:/|\bper)\s*)?(?:(?<![a-z])(?P<word>{_WORD})\b"
    rf"|(?<![a-z\d])(?P<k>k)(?=\s*[)\]]|$|[ -]?(?:{_COUNTED}|rp)\b)|\b(?:in|dalam) (?P<in_k>k)\b"
    r"|(?:(?<![\d.,])"
    r"|(?:(?<![a-z])(?:x|×|\*|dalam|in|rp\.?|idr)\s*|(?<=[(\[/])|(?<=per ))1[.,]?)"
    r"(?P<zeros>000(?:[.,]?000)*)(?![.,]?\d)"
    r"|(?<![a-z\d])(?<!\d )(?:x|×|\*|dalam|in)\s*1(?P<tens>00?)(?![.,]?\d)"
    r"|\b10\^(?P<power>\d)\b)"
)
_TENS = re.compile(r"[(\[]1(00?) ?(?:s|pcs|units?|buah)?[)\]]", re.IGNORECASE)
_BARE_M = re.compile(
    rf"\((?:rp\.?|idr)?\s*mm?\s*(?:rp|{_COUNTED})?\)|\b(?:rp\.?|idr) m\b|\bmm? ?units\b"
)
_PERIODS = {
    "year": r"(?:/|\bper |\ba )\s*(?:tahun|thn|th|year|yr|annum)\b|tahunan|setahun|annual|yearly",
    "quarter": r"(?:/|\bper |\ba )\s*(?:kuartal|triwulan|quarter)\b|quarterly",
    "week": r"(?:/|\bper |\ba )\s*(?:minggu|mgg|pekan|week|wk)\b|mingguan|seminggu|weekly",
    "day": r"(?:/|\bper |\ba )\s*(?:hari|day)\b|harian|sehari|daily",
    "month": r"bulan|\bbln\b|month",
}
_PER = re.compile(rf"(?:/|\bper[ _])\s*({'|'.join(PER)})\b")
_DISTANCES = {r"\((?:m|meters?|metres?)\)|\bmeter\b": "0.001", r"\bmiles?\b|\(mi\)": "1.609344"}
NOT_DISTANCES = words(
    "rp, idr, rupiah, usd, ongkos, biaya, harga, cost, menit, jam, minutes, hours"
)
_NOT_QUANTITIES = words("rp, idr, rupiah, usd, km, m2")


def _scale_in(text: str) -> int:
    found = _SCALE.search(text.lower()[:300].replace("_", " "))
    if not found:
        return 0
    word, zeros = found["word"] or found["k"] or found["in_k"], found["zeros"] or found["tens"]
    power = _POWERS[word] if word else zeros.count("0") if zeros else int(found["power"])
    return -power if found["per"] else power


def period_in(text: str) -> str | None:
    text = text.lower()[:300].replace("_", " ")
    return next((name for name, pattern in _PERIODS.items() if re.search(pattern, text)), None)


def pers_in(text: str) -> list[str]:
    """What "Harga per kg per km" is a price for."""
    return [PER[word] for word in _PER.findall(text.lower()[:300])]


def currency_in(label: str) -> str:
    signs = re.findall(r"us\$|s\$|[$€£¥]", label.lower())
    return next(
        (CURRENCIES[word] for word in (*signs, *fold(label).split()) if word in CURRENCIES), ""
    )


def _how_long(text: str) -> Message:
    return msg('The sheet says "{text}". How long a time does each figure cover?', text=text[:80])


class HeaderUnits:
    """A header is obeyed. A title or footnote may speak of other columns, so it is asked about."""

    def __init__(
        self,
        grid: Grid,
        position: int,
        column: Column,
        reading: Reading,
        key: str,
        around: Surroundings,
    ) -> None:
        self._grid, self._position, self._column = grid, position, column
        self._reading, self._key, self._around = reading, key, around
        self._label = grid.units_of(position)
        self._nearby = [text for text in (grid.groups[position], *grid.remarks) if text]

    def scale(self) -> Decimal:
        """What a figure is multiplied by, unless it names its own scale as "200 jt" does."""
        money, monthly = self._column.kind == "money", self._column.name in MONTHLY
        if power := _scale_in(self._label):
            return self._noted(Decimal(10) ** power) if money or power > 0 else Decimal(1)
        if (money or monthly) and _BARE_M.search(self._label.lower()):
            question = msg('Does the M in "{text}" mean million or billion?', text=self._label)
            options = {"million": msg("Million"), "billion": msg("Billion")}
            options |= {} if money else {"thousand": msg("Thousand")}
            return self._noted(Decimal(10) ** SCALES[self._ask("scale", question, options) or "mn"])
        tens = _TENS.search(self._label[:200])  # "(10 pcs)" may as well describe the pack
        for text in (self._label, *self._nearby) if money or monthly else ():
            power = len(tens[1]) if tens and text == self._label else _scale_in(text)
            if power > 0 and (money or not currency_in(text)):
                question = msg(
                    'The sheet says "{text}". Should this column be multiplied by {times}?',
                    text=text[:80],
                    times=10**power,
                )
                answer = self._ask("scale", question, {"yes": msg("Yes"), "no": msg("No")}, power)
                return self._noted(Decimal(10) ** power) if answer == "yes" else Decimal(1)
        return Decimal(1)

    @property
    def stated_measure(self) -> str:
        """The header "Berat per dus (kg)" is in kg, and so is "kg/dus"."""
        return measure_in(_PER.sub("", self._label.lower()[:300]))

    @property
    def measure(self) -> str:
        if self._column.name in FOR_A_LOAD:
            return next((per for per in pers_in(self._label) if per in MEASURES), "")
        if self._column.name not in LOADS or self._around.pieces or self._is_numbered():
            return ""
        measure = self.stated_measure
        return "" if self._column.name == "load" and measure not in BULK - {"lusin"} else measure

    def size(self) -> Decimal:
        """To km, or to the measure that the network counts in."""
        if self._column.name == "km":
            factors = (f for word, f in _DISTANCES.items() if re.search(word, self._label.lower()))
            return self._noted(Decimal(next(factors, 1)))
        measure, sizes = (
            self.measure,
            Conversions(self._grid, self._position, self._reading, self._key),
        )
        size = sizes.to_one_measure([measure], self._around.unit).get(measure, Decimal(1))
        return 1 / size if self._column.name in FOR_A_LOAD else size

    def period(self, *, dated: bool) -> Decimal:
        """To a month. `dated` figures belong to a month already."""
        if dated or self._column.name not in MONTHLY:
            return Decimal(1)
        period = period_in(self._label)
        if period in (None, "month") and (months := self._months_covered(period)) != 1:
            self._note(msg("The figures were converted to one month's worth."), caution=True)
            return Decimal(1) / months
        period = period or self._period_nearby()
        if period == "day":
            question = msg("These figures are for one day. How many such days has a month?")
            days = self._ask("days", question, {str(days): str(days) for days in (30, 26, 25, 22)})
            return self._noted(Decimal(days or 1))
        if period != "month":
            self._note(msg("The figures were converted to one month's worth."), caution=True)
        return A_MONTH[period]

    def check_measure(self) -> None:
        """A header that names a measure or a period which this column cannot have."""
        column, said = self._column, set(header_words(self._label))
        if self._is_numbered() or fold(self._label) in in_every_language(column.label):
            return
        period = period_in(self._label)
        if column.name == "investment" and period:
            problem = contradiction(self._label, period, column)
            self._reading.fault(self._grid.fault(problem, None, self._position))
            return
        allowed = (*self._around.pers, *(("day",) if column.name in MONTHLY else ()))
        odd = {per for per in pers_in(self._label) if not per_fits(per, column)} - set(allowed)
        if column.name == "km":
            odd = set() if said & {"km", "jarak", "distance"} else set(said & NOT_DISTANCES)
        elif column.name in LOADS:
            odd |= said & _NOT_QUANTITIES
        elif column.kind == "money":
            odd |= said & {"m2"}
        if odd:
            question = msg(
                'The sheet says "{text}", but this table needs "{what}". Correct the file, '
                "unless the figures are right as they are.",
                text=self._label[:80],
                what=column.label,
            )
            self._ask("measure", question, {"right": msg("Read the figures as they are")})

    def _is_numbered(self) -> bool:
        """Beside M1, columns M2 and M3 are not square or cubic metres."""
        return fold(self._label) in ("m2", "m3") and "m1" in map(fold, self._grid.labels)

    def _months_covered(self, period: str | None) -> Decimal:
        """A report's title often names its time span, but a plan's only says when it applies."""
        demand = self._column.name == "demand"
        for text in (self._label, *(self._nearby if demand and not period else [])):
            if (months := months_covered(text)) > 1:
                options = {"1": msg("One month"), str(months): msg("{count} months", count=months)}
                return Decimal(self._ask("months", _how_long(text), options, months) or 1)
            if demand and (days := days_covered(text)) > 0 and not SHORTEST_MONTH <= days <= 31:
                options = {"days": msg("{count} days", count=days), "1": msg("One month")}
                answer = self._ask("months", _how_long(text), options)
                return Decimal(days) * 12 / 365 if answer == "days" else Decimal(1)
        return Decimal(1)

    def _period_nearby(self) -> str:
        said = [(text, period_in(text)) for text in self._nearby]
        text, period = next(((t, p) for t, p in said if p not in (None, "month")), ("", None))
        if not period:
            return "month"
        spans = {"month": msg("One month"), "year": msg("One year"), "week": msg("One week")}
        spans |= {"quarter": msg("Three months"), "day": msg("One day")}
        options = {span: spans[span] for span in ("month", period)}
        return self._ask("per", _how_long(text), options, period) or "month"

    def _ask(self, topic: str, question: Message, options: Options, *said: object) -> str | None:
        where = self._grid.fault(question, None, self._position)
        return self._reading.ask(f"{self._key}.{topic}", where, options, basis=list(map(str, said)))

    def _noted(self, factor: Decimal) -> Decimal:
        if factor != 1:
            self._note(msg("The figures were multiplied by {times}.", times=float(factor)))
        return factor

    def _note(self, text: Message, *, caution: bool = False) -> None:
        self._reading.note(self._grid.fault(text, None, self._position), caution=caution)
