"""Every table, column and setting, defined once. Checks, editors and files derive from this."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from ..text.messages import Message, msg

MAX_PLANTS = 200
MAX_DCS = 500
MAX_CUSTOMERS = 20_000
MAX_LANES = 2_000_000  # DCs times customers, since every pair is a possible lane
LARGEST_NUMBER = 1e15

Kind = Literal["text", "choice", "money", "number", "integer", "coordinate"]
YES_NO = {"yes": msg("Yes"), "no": msg("No")}
NO_LIMIT = msg("Leave blank for no limit.")


@dataclass(frozen=True)
class Column:
    """A blank optional cell takes `default`. `choices` maps stored words to their labels."""

    name: str
    kind: Kind
    label: Message
    help: Message | None = None
    required: bool = False
    default: str | float | None = None
    lowest: float = 0
    highest: float = LARGEST_NUMBER
    choices: dict[str, Message] | None = None

    @property
    def numeric(self) -> bool:
        return self.kind not in ("text", "choice")


def _flag(name: str, label: Message, help: Message, default: str = "no") -> Column:
    return Column(name, "choice", label, help, default=default, choices=YES_NO)


def _key(name: str, label: Message) -> Column:
    return Column(name, "text", label, required=True)


def _cost(name: str, label: Message, help: Message) -> Column:
    return Column(name, "money", label, help, default=0.0)


def _by_name(*columns: Column) -> dict[str, Column]:
    return {column.name: column for column in columns}


_ID = replace(_key("id", msg("Code")), help=msg("A short code, used once in this table."))
_NAME = Column("name", "text", msg("Name"), default="")
_LOCATION = (
    Column(
        "latitude",
        "coordinate",
        msg("Latitude"),
        msg("Degrees; negative south of the equator."),
        lowest=-90,
        highest=90,
    ),
    Column(
        "longitude",
        "coordinate",
        msg("Longitude"),
        msg("Degrees; 95 to 141 in Indonesia."),
        lowest=-180,
        highest=180,
    ),
    _flag(
        "stand_in",
        msg("Stand-in point"),
        msg("Yes if the real location is unknown and the point on the map only stands in for it."),
    ),
)
_CAPACITY = Column(
    "capacity",
    "number",
    msg("Capacity (units a month)"),
    NO_LIMIT,
    default=math.inf,
)
_LANE = (
    Column(
        "km",
        "number",
        msg("Distance (km)"),
        msg("Leave blank to have it estimated from the coordinates."),
    ),
    Column(
        "tariff",
        "text",
        msg("Tariff"),
        msg("Leave blank for the usual tariff. Write a|b to use the cheaper of two."),
        default="",
    ),
    Column(
        "shipments",
        "number",
        msg("Shipments a month"),
        msg("The month's goods are split into this many equal shipments."),
        default=1.0,
        lowest=0.01,
        highest=10_000,
    ),
    _flag("allowed", msg("Allowed"), msg("No forbids this lane."), default="yes"),
)

SETTINGS = _by_name(
    Column("name", "text", msg("Name of the business"), default=""),
    Column("currency", "text", msg("Currency"), default="IDR"),
    Column("inbound_tariff", "text", msg("Tariff from plant to DC"), default=""),
    Column("outbound_tariff", "text", msg("Tariff from DC to customer"), default=""),
    Column(
        "horizon_months",
        "integer",
        msg("Months counted"),
        msg("How many months of freight and running costs are added to the investment."),
        default=1,
        lowest=1,
        highest=1200,
    ),
    Column(
        "discount_rate",
        "number",
        msg("Discount rate (% a year)"),
        msg("Money paid later counts for less. Your bank's lending rate is a fair choice."),
        default=0.0,
        highest=1000,
    ),
    Column(
        "road_factor",
        "number",
        msg("Road km for each straight-line km"),
        msg("Used only for distances that you have not typed."),
        default=1.3,
        lowest=0.1,
        highest=10,
    ),
    _flag(
        "single_sourcing",
        msg("One DC for each customer"),
        msg("A customer's goods all come from the same DC."),
    ),
    _flag("whole_units", msg("Whole units only"), msg("No lane carries a fraction of a unit.")),
    Column(
        "max_delivery_km",
        "number",
        msg("Longest delivery (km)"),
        NO_LIMIT,
    ),
    Column("min_open", "integer", msg("Fewest DCs open"), NO_LIMIT),
    Column("max_open", "integer", msg("Most DCs open"), NO_LIMIT),
    Column(
        "unit_weight_kg",
        "number",
        msg("Weight of one unit (kg)"),
        msg("Used only for emissions. The starting value is illustrative."),
        default=25.0,
    ),
    Column(
        "inbound_co2",
        "number",
        msg("Plant to DC (kg CO₂e a tonne-km)"),
        msg("The starting value is illustrative, for a medium truck."),
        default=0.2,
    ),
    Column(
        "outbound_co2",
        "number",
        msg("DC to customer (kg CO₂e a tonne-km)"),
        msg("The starting value is illustrative, for a van or pickup."),
        default=0.6,
    ),
)

TABLES: dict[str, dict[str, Column]] = {
    "settings": _by_name(_key("setting", msg("Setting")), Column("value", "text", msg("Value"))),
    "plants": _by_name(
        _ID,
        _NAME,
        _CAPACITY,
        _cost("unit_cost", msg("Cost a unit"), msg("What it costs to make one unit here.")),
        *_LOCATION,
    ),
    "dcs": _by_name(
        _ID,
        _NAME,
        Column(
            "investment",
            "money",
            msg("Investment"),
            msg("Paid once, when the DC opens."),
            required=True,
        ),
        _CAPACITY,
        _cost("monthly_cost", msg("Running cost a month"), msg("Rent, wages and power.")),
        _cost("handling_cost", msg("Handling a unit"), msg("Paid for each unit that passes.")),
        Column(
            "status",
            "choice",
            msg("Status"),
            msg("The investment of a DC that is always open counts in the total."),
            default="candidate",
            choices={
                "candidate": msg("Automatic"),
                "open": msg("Always open"),
                "closed": msg("Never open"),
            },
        ),
        *_LOCATION,
        Column(
            "monthly_co2",
            "number",
            msg("Emissions (kg CO₂e a month)"),
            msg("From running the DC, such as its electricity."),
            default=0.0,
        ),
    ),
    "customers": _by_name(
        _ID,
        _NAME,
        Column("demand", "number", msg("Demand (units a month)"), required=True),
        *_LOCATION,
    ),
    "inbound": _by_name(_key("plant", msg("Plant")), _key("dc", msg("DC")), *_LANE),
    "outbound": _by_name(_key("dc", msg("DC")), _key("customer", msg("Customer")), *_LANE),
    "tariffs": _by_name(
        _key("tariff", msg("Tariff")),
        Column(
            "kind",
            "choice",
            msg("How it is priced"),
            required=True,
            choices={
                "all_units": msg("The discount applies to the whole load"),
                "incremental": msg("The discount applies only to the extra units"),
                "trucks": msg("Per truck"),
            },
        ),
        Column("from_qty", "number", msg("From (units)")),
        Column("to_qty", "number", msg("Up to (units)"), NO_LIMIT),
        Column("fixed", "money", msg("Fixed charge")),
        Column("rate", "money", msg("Price a unit")),
        Column(
            "per",
            "choice",
            msg("Prices are"),
            choices={"km": msg("For each km"), "shipment": msg("For the whole trip")},
        ),
        Column(
            "base",
            "money",
            msg("Base fee"),
            msg("Added once for each shipment or truck, whatever the distance."),
        ),
        Column("minimum", "money", msg("Minimum charge"), msg("The least that a shipment costs.")),
        Column(
            "bill_up",
            "choice",
            msg("Bill as a larger load when that is cheaper"),
            choices=YES_NO,
        ),
        Column("vehicle", "text", msg("Vehicle"), default=""),
    ),
}

TABLE_TITLES = {
    "settings": msg("Settings"),
    "plants": msg("Plants"),
    "dcs": msg("DCs"),
    "customers": msg("Customers"),
    "inbound": msg("Plant to DC"),
    "outbound": msg("DC to customer"),
    "tariffs": msg("Tariffs"),
}
