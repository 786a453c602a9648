"""What each column's figures measure, and so which units and periods may be written beside them."""

from decimal import Decimal

from ...network.columns import TABLES, Column
from ...text.messages import Message, msg
from .measures import MEASURES, PLAIN, size_in
from .numbers import Typed

A_MONTH = {
    "month": Decimal(1),
    "year": Decimal(1) / 12,
    "quarter": Decimal(1) / 3,
    "week": Decimal(52) / 12,
}
TIMES = ("shipments", "deliveries_per_month")
MONTHLY = ("demand", "quantity", "capacity", "monthly_cost", "monthly_co2", *TIMES)
LOADS = ("demand", "capacity", "from_qty", "to_qty", "minimum_qty", "payload", "load")
FOR_A_LOAD = ("rate", "unit_price", "handling_cost", "unit_cost")
DISTANCES = ("km", "max_km", "max_delivery_km", "service_km")
_OWN_UNIT = {
    **dict.fromkeys(DISTANCES, "km"),
    **dict.fromkeys(TIMES, "times"),
    **dict.fromkeys(("discount_rate", "service_share"), "%"),
    **dict.fromkeys(("unit_weight_kg", "monthly_co2"), "kg"),
    "horizon_months": "month",
}
_ANY_MEASURE = frozenset(MEASURES.values())
_OTHER_PERS = {
    **dict.fromkeys((*FOR_A_LOAD, "load", "unit_weight_kg"), _ANY_MEASURE),
    **dict.fromkeys(("payload", "to_qty", "minimum_qty", "minimum", "base"), frozenset({"trip"})),
    **dict.fromkeys(("per_trip", "max_stops", "max_km"), frozenset({"trip"})),
    **dict.fromkeys(("demand", "quantity", "per_stop"), frozenset({"stop"})),
    "per_km": frozenset({"km"}),
    "discount_rate": frozenset({"year"}),
}
_DEFINED = frozenset(name for columns in TABLES.values() for name in columns) | set(_OWN_UNIT)


def unit_fits(typed: Typed, column: Column) -> bool:
    """A price is not a quantity, and neither is a distance or a percentage."""
    if column.kind == "money":
        return not typed.unit
    if column.name in _OWN_UNIT:
        return not typed.currency and typed.unit in ("", _OWN_UNIT[column.name])
    return not typed.currency and typed.unit not in ("km", "%", "month", "times")


def per_fits(per: str, column: Column) -> bool:
    """Whether the column's figures can be "per" this, as rent is per month and per year."""
    if not per or per in _OTHER_PERS.get(column.name, ()):
        return True
    if column.name in MONTHLY:
        return per in A_MONTH
    return column.name not in _DEFINED and per in ("month", PLAIN)


def factor_of(typed: Typed, column: Column, unit: str) -> Decimal | None:
    """To a month, and to the network's `unit` if it has one. None if only the owner knows."""
    period = A_MONTH.get(typed.per, Decimal(1)) if column.name in MONTHLY else Decimal(1)
    measure = measure_of(typed, column)
    size = size_in(measure, unit) if unit and measure not in ("", PLAIN) else Decimal(1)
    return size and period * (1 / size if column.name in FOR_A_LOAD else size)


def measure_of(typed: Typed, column: Column) -> str:
    if column.name in FOR_A_LOAD:
        return typed.per if typed.per in _ANY_MEASURE else ""
    return typed.unit if column.name in LOADS else ""


def contradiction(text: str, per: str, column: Column) -> Message:
    if column.name == "investment" and per in (*A_MONTH, "day"):
        return msg(
            '"{value}" is paid again and again, but an investment is paid once. '
            'Put it under "{rent}".',
            value=text[:80],
            rent=TABLES["dcs"]["monthly_cost"].label,
        )
    if per == "day" and column.name in MONTHLY:
        return msg('"{value}" is for one day. Type the figure for a month.', value=text[:80])
    return msg(
        '"{value}" does not fit "{what}". Convert it, or put it where it belongs.',
        value=text[:80],
        what=column.label,
    )
