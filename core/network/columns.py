"""Every table and column, with its label and limits, for checks, editors and files."""

import math
from dataclasses import replace

from ..text.messages import msg
from .column import NO_LIMIT, YES_NO, Column, by_name, cost, flag, key
from .legs import LEGS
from .settings import SETTINGS

__all__ = ["SETTINGS", "TABLES", "YES_NO", "Column"]

MAX_PLANTS = 200
MAX_DCS = 500
MAX_CUSTOMERS = 20_000
MAX_LANES = 2_000_000  # DCs times customers, since every pair is a possible lane
MAX_PRODUCTS = 200
MAX_VEHICLES = 20
MAX_STOPS = 3000  # customers of a fleet, since every pair of them has a distance
MAX_TARIFF_ROWS = 20_000
SMALLEST_QUANTITY = 1e-5  # anything less is lost in a solver's tolerances

_ID = replace(key("id", msg("Code")), help=msg("A short code, used once in this table."))
_NAME = Column("name", "text", msg("Name"), default="")
_LOCATION = (
    Column(
        "address",
        "text",
        msg("Address"),
        msg("The district and regency are enough, such as Labuan, Pandeglang."),
        default="",
    ),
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
    Column(
        "located",
        "choice",
        msg("How exact the point is"),
        msg("A place found by its address is put at the middle of its area."),
        default="exact",
        choices={
            "exact": msg("Exact"),
            "village": msg("Village"),
            "district": msg("District"),
            "city": msg("City"),
            "regency": msg("Regency"),
            "province": msg("Province"),
        },
    ),
    flag(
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
        lowest=0.01,
        highest=10_000,
    ),
    flag("allowed", msg("Allowed"), msg("No forbids this lane."), default="yes"),
    Column(
        "unit_price",
        "money",
        msg("Freight a unit"),
        msg("A fixed price for each unit on this lane, in place of a tariff."),
    ),
)
_KEYS = {
    "plant": key("plant", msg("Plant")),
    "dc": key("dc", msg("DC")),
    "customer": key("customer", msg("Customer")),
    "product": key("product", msg("Product")),
}
_AREA = msg("A district, regency, city or province, or a place's code. Leave blank for anywhere.")

TABLES: dict[str, dict[str, Column]] = {
    "settings": by_name(key("setting", msg("Setting")), Column("value", "text", msg("Value"))),
    "plants": by_name(
        _ID,
        _NAME,
        _CAPACITY,
        cost("unit_cost", msg("Cost a unit"), msg("What it costs to make one unit here.")),
        *_LOCATION,
    ),
    "dcs": by_name(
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
        cost("monthly_cost", msg("Rent a month"), msg("With wages, power and other upkeep.")),
        cost("handling_cost", msg("Handling a unit"), msg("Paid for each unit that passes.")),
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
        flag(
            "today",
            msg("In use today"),
            msg("Its investment is already paid. The plan's saving is counted against these DCs."),
        ),
        Column(
            "site",
            "text",
            msg("Site"),
            msg("Give the sizes of one building, or rent and buy, the same site. Only one opens."),
            default="",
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
    "customers": by_name(
        _ID,
        _NAME,
        Column("demand", "number", msg("Demand (units a month)"), required=True),
        *_LOCATION,
    ),
    "products": by_name(
        _ID,
        _NAME,
        Column(
            "load",
            "number",
            msg("Load of one piece (units)"),
            msg("How much one piece fills of a vehicle or a DC, such as a carton's weight."),
            default=1.0,
            positive=True,
        ),
    ),
    "demand": by_name(
        _KEYS["customer"],
        _KEYS["product"],
        Column("quantity", "number", msg("Pieces a month"), required=True),
    ),
    "supply": by_name(
        _KEYS["plant"],
        _KEYS["product"],
        replace(_CAPACITY, label=msg("Capacity (pieces a month)")),
        cost("unit_cost", msg("Cost a piece"), msg("What it costs to make one piece here.")),
    ),
    **{name: by_name(*(_KEYS[end] for end in leg.ends), *_LANE) for name, leg in LEGS.items()},
    "tariffs": by_name(
        key("tariff", msg("Tariff")),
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
        Column("from_area", "text", msg("From area"), _AREA, default=""),
        Column("to_area", "text", msg("To area"), _AREA, default=""),
        Column(
            "minimum_qty",
            "number",
            msg("Smallest load billed (units)"),
            msg("A smaller shipment is billed as this much."),
        ),
    ),
    "fleet": by_name(
        key("vehicle", msg("Vehicle")),
        Column("payload", "number", msg("Payload (units)"), required=True, positive=True),
        cost("per_km", msg("Cost a km"), msg("Fuel, tyres and upkeep.")),
        cost("per_trip", msg("Cost a trip"), msg("The driver's pay, and the vehicle's own cost.")),
        cost("per_stop", msg("Cost a stop"), msg("Parking and unloading at each customer.")),
        Column("max_stops", "integer", msg("Most stops a trip"), NO_LIMIT, lowest=1),
        Column(
            "max_km",
            "number",
            msg("Longest trip (km)"),
            msg("There and back. Leave blank for no limit."),
            default=math.inf,
            positive=True,
        ),
        flag(
            "illustrative",
            msg("Only an example"),
            msg("Yes until you have checked these figures against your own vehicle."),
        ),
    ),
    "between": by_name(
        key("from", msg("From customer")),
        key("to", msg("To customer")),
        Column("km", "number", msg("Distance (km)"), required=True),
    ),
}

TABLE_TITLES = {
    "settings": msg("Settings"),
    "plants": msg("Plants"),
    "dcs": msg("DCs"),
    "customers": msg("Customers"),
    "products": msg("Products"),
    "demand": msg("Demand by product"),
    "supply": msg("What plants make"),
    "inbound": msg("Plant to DC"),
    "outbound": msg("DC to customer"),
    "direct": msg("Plant to customer"),
    "tariffs": msg("Tariffs"),
    "fleet": msg("Own vehicles"),
    "between": msg("Between customers"),
}

# For each table, its columns that hold another table's ids.
REFERENCES: dict[str, dict[str, str]] = {
    "demand": {"customer": "customers", "product": "products"},
    "supply": {"plant": "plants", "product": "products"},
    **{name: dict(zip(leg.ends, leg.tables, strict=True)) for name, leg in LEGS.items()},
    "between": {"from": "customers", "to": "customers"},
}
