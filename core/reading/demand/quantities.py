"""Which columns of a demand sheet hold its quantities: one, or one for each month or product."""

import re
from itertools import pairwise
from typing import NamedTuple

from ...text.faults import InputError
from ...text.messages import Message, msg, some_of
from ..cells.locations import LOCATION_LABELS
from ..cells.matching import Matcher
from ..cells.measures import MEASURES, measure_in
from ..cells.periods import Dated, Month, parse_date, year_in
from ..layout.grid import Grid
from ..layout.header_units import currency_in
from ..layout.headers import LIKELY, USUAL, header_words, is_row_counter, role_of
from ..layout.marking import pick_column
from ..layout.row_words import Verdict, verdict_on
from ..layout.synonyms import ORDERS
from ..reading import Reading, UnsettledError
from ..sheets.sheet import shown
from ..vocabulary import fold, words
from .layout import NO_ROLE, PIECES, SALES, positions_of, role_at

PRODUCTS, WEEKS = "products", "weeks"
_TAKINGS = words(
    "penjualan, sales, omzet, omset, revenue, nilai, value, amount, total, jumlah, subtotal"
)
_AROUND_A_PRODUCT = re.compile(
    r"[(\[].*"
    r"|^(?:qty|quantity|jumlah|jml|permintaan|demand|penjualan|sales|pesanan|order)\b[\s_.:-]*"
    rf"|(?<!\d)[\s_,/-]+(?:{'|'.join(MEASURES)})(?:\s*(?:/|per)\s*\w+)?$",
    re.IGNORECASE | re.DOTALL,
)
_UNTIL = words("s, d, sd, tgl, to, until, sampai")


class Slot(NamedTuple):
    """What a column's quantities belong to, as far as its header says."""

    month: Month | None = None
    product: str = ""


Slots = dict[int, Slot]


def quantity_columns(
    grid: Grid, keys: list[int], products: Matcher, reading: Reading, *, new_products: bool
) -> Slots:
    """With `new_products`, columns of cartons under unknown names are taken for such."""
    told = [p for p, role in grid.told.items() if role in ("demand", SALES)]
    free = [
        p
        for p in grid.filled_positions()
        if p not in keys and grid.told.get(p, PIECES) in ("demand", SALES, PIECES)
    ]
    others = sorted({*free, *positions_of(grid, "demand")} - set(keys))[:500]
    if not others or all(role_at(grid, p).name in LOCATION_LABELS for p in others):
        problem = msg("There is no column of quantities beside the customers. Add one.")
        raise InputError([grid.fault(problem, None)])
    choices = _month_columns(grid, free, products)
    monthly = {position for months in choices.values() for position in months}
    rest = [p for p in others if p not in monthly]
    options: dict[str, Message | str] = {
        key: msg("A column for each month, from {first}", first=full_label(grid, min(months)))
        for key, months in choices.items()
    }
    likely = [key for key in choices if not is_money(grid, min(choices[key]))] or list(choices)
    likely += map(grid.sheet.column_name, _likely_quantities(grid, rest, len(monthly)))
    named, sure = _product_columns(grid, [p for p in rest if p not in told], products, new_products)
    if len(named) > 1 or sure:
        choices[PRODUCTS] = named
        options[PRODUCTS] = msg(
            "A column for each product: {names}", names=some_of([s.product for s in named.values()])
        )
        likely = [PRODUCTS] if sure and not monthly else likely
    if 3 < len(weeks := [p for p in positions_of(grid, "week") if grid.holds_numbers(p)]) < 6:
        choices[WEEKS], options[WEEKS] = (
            dict.fromkeys(weeks, Slot()),
            msg("A column for each week of one month"),
        )
        likely = likely or [WEEKS]
    if told and not set(told) <= monthly:
        return dict.fromkeys(told, Slot())
    if told:
        return {
            p: slot
            for slots in choices.values()
            if slots.keys() & set(told)
            for p, slot in slots.items()
            if slot.month
        }
    wordy = {
        p for p in positions_of(grid, *LOCATION_LABELS, "product") if not grid.holds_numbers(p)
    }
    options |= grid.options(p for p in others if p not in wordy and (p in rest or len(monthly) < 2))
    choices |= {grid.sheet.column_name(p): {p: Slot()} for p in others}
    question, key = msg("Which column holds the quantity?"), f"{grid.prefix}.quantity"
    answer = pick_column(
        grid, reading, key, question, options, likely[0] if len(likely) == 1 else None
    )
    if answer is None:
        raise UnsettledError
    return choices[answer]


def full_label(grid: Grid, position: int) -> str:
    return f"{grid.groups[position]} {grid.labels[position]}".strip()


def is_money(grid: Grid, position: int) -> bool:
    return (role_of(full_label(grid, position), ORDERS) or NO_ROLE).name in (
        "price",
        "other",
        "returns",
    )


def are_takings(label: str) -> bool:
    """Whether a header names what was paid for goods, rather than their number or their price."""
    said = set(header_words(label))
    role = role_of(label, ORDERS) or NO_ROLE
    return role.name == "price" and bool(
        said & _TAKINGS or (currency_in(label) and not said & {"harga", "price"})
    )


def product_in(label: str, products: Matcher) -> str:
    """ "Qty Keripik (dus)" is about Keripik."""
    return label if products.find(label) else _AROUND_A_PRODUCT.sub("", label[:200]).strip()


def _product_columns(
    grid: Grid, positions: list[int], products: Matcher, new: bool
) -> tuple[Slots, bool]:
    """The columns that may each be a product's, and whether they surely are."""
    names = {p: product_in(grid.labels[p], products) for p in positions}
    known = [
        p for p in positions if products.find(names[p]) and not currency_in(full_label(grid, p))
    ]
    told = [p for p in positions_of(grid, PIECES) if p in positions]

    def could_be(position: int) -> bool:
        name, role = names[position], role_of(names[position], ORDERS) or NO_ROLE
        wordy = re.search(r"[^\W\d]{3}", name) and verdict_on(name) is Verdict.UNKNOWN
        free = role == NO_ROLE or (
            role.rank == LIKELY and role.name in ("product", "aside", "unit")
        )
        return bool(
            wordy and free and grid.holds_numbers(position) and not is_money(grid, position)
        )

    found = [p for p in positions if p in known or p in told or could_be(p)]
    counted = [
        p
        for p in found
        if measure_in(full_label(grid, p))
        or (role_of(full_label(grid, p), ORDERS) or NO_ROLE).name in ("demand", "count")
    ]
    plain = any(
        role_at(grid, p).name == "demand" and p not in found and not _is_summary(grid.labels[p])
        for p in positions
    )
    sure = bool(known or told) or (new and len(counted) > 1 and not plain)
    found = sorted({*known, *told, *counted}) if sure and len(counted) > 1 and not known else found
    return {p: Slot(product=names[p] or grid.title(p)) for p in found}, sure


def _month_columns(grid: Grid, positions: list[int], products: Matcher) -> dict[str, Slots]:
    """Columns that differ in more than their month, such as targets and sales, stay apart."""
    sets: dict[str, Slots] = {}
    dated = {p: parse_date(grid.labels[p]) or parse_date(grid.groups[p]) for p in positions}
    found = {p: date for p, date in dated.items() if date and not _is_summary(grid.labels[p])}
    # Monthly headers such as 1/10/2026, 1/11/2026 are read the way that gives the most months.
    day_first = max((True, False), key=lambda first: _order_fit(list(found.values()), first))
    for position, date in found.items():
        label, group = grid.labels[position], grid.groups[position]
        other = group if parse_date(label) else label
        kind = " ".join(
            w for w in f"{date.rest} {fold(other)}".split() if not w.isdigit() and w not in _UNTIL
        )
        product = next(
            (name for name in (product_in(other, products), date.rest) if products.find(name)), ""
        )
        month = date.month(day_first)
        year = month.year or year_in(group) or _year_of_title(grid, found)
        slot = Slot(Month(year, month.month, month.day), product)
        sets.setdefault(PRODUCTS if product else kind, {})[position] = slot
    if all(len(months) == 1 for months in sets.values()):  # "Actual Oct", "Forecast Nov"
        merged = {p: slot for months in sets.values() for p, slot in months.items()}
        alike = len(set(merged.values())) == len(merged) > 1
        sets = {"": merged} if alike and not any(is_money(grid, p) for p in merged) else sets
    return {f"months{n if n > 1 else ''}": months for n, months in enumerate(sets.values(), 1)}


def _is_summary(label: str) -> bool:
    return bool({"total", "rata", "average", "ytd"} & set(fold(label).split()))


def _order_fit(dates: list[Dated], day_first: bool) -> tuple[bool, int]:
    possible = all(date.day_first if day_first else date.month_first for date in dates)
    return possible, len({date.month(day_first) for date in dates})


def _year_of_title(grid: Grid, dates: dict[int, Dated]) -> int:
    """Unless the months run past December."""
    months = [date.month().month for date in dates.values()]
    return year_in(" ".join(grid.remarks)) if months == sorted(months) else 0


def _likely_quantities(grid: Grid, positions: list[int], months: int) -> list[int]:
    """More than one means that the owner has to say which."""
    numeric = [p for p in positions if grid.holds_numbers(p) and not _counts_rows(grid, p)]
    if not grid.header:
        return numeric
    roles = {p: role_at(grid, p) for p in positions}
    for position in numeric:  # a header in two lines
        if roles[position] == NO_ROLE and grid.groups[position]:
            roles[position] = role_of(grid.groups[position], ORDERS) or NO_ROLE
    named = [p for p in positions if roles[p].name == "demand" and not _is_summary(grid.labels[p])]
    unknown = [p for p in numeric if roles[p] == NO_ROLE]
    if months:  # one column headed "Mei" may as well be a person's
        return [p for p in named if p in numeric] + (unknown if months == 1 else [])
    named = [p for p in positions if roles[p].name == "demand"]
    named = [p for p in named if not _numbers_orders(grid, p)] or named
    named = [p for p in named if p in numeric] or [p for p in named if roles[p].rank >= USUAL]
    vague = [p for p in positions if roles[p].name == "count" and (p in numeric or not numeric)]
    if named:
        return named if roles[named[0]].rank >= USUAL else named + vague
    if any(role.name == "price" for role in roles.values()):
        # Beside a price, "Total" is money, and "Jumlah" may be.
        vague = [p for p in vague if not _is_summary(grid.labels[p])]
        takings = [p for p in numeric if are_takings(grid.labels[p]) or _is_summary(grid.labels[p])]
        return vague + unknown if vague else [] if unknown else takings
    # "Jumlah karyawan" is no demand, and a total of "Q1" and "Q2" is not one month's.
    periods = any(re.search(r"\d", grid.labels[position]) for position in unknown)
    return [] if periods or any(roles[position].rank == LIKELY for position in vague) else vague


def _numbers_orders(grid: Grid, position: int) -> bool:
    """Under "Order", figures of one length that lie close together are order numbers."""
    texts = [shown(cell) for cell in grid.sample(position)]
    bare = fold(grid.labels[position]) in ("order", "pesanan")
    if not (bare and texts and all(text.isdecimal() and len(text) < 30 for text in texts)):
        return bare and not grid.holds_numbers(position)
    numbers = list(map(int, texts))
    counting = len(numbers) > 2 and all(0 <= b - a <= 1 for a, b in pairwise(numbers))
    return len(set(numbers)) > 1 and (counting or min(numbers) > max(999, 0.8 * max(numbers)))


def _counts_rows(grid: Grid, position: int) -> bool:
    if grid.header:
        return is_row_counter(grid.labels[position])
    cells = [shown(cell).rstrip(".") for cell in grid.column(position)[:20] if cell != ""]
    return position == 0 and cells == [str(count) for count in range(1, len(cells) + 1)]
