"""The settings: one definition and one field for each."""

import math
from dataclasses import dataclass

from ..text.messages import msg
from .column import NO_LIMIT, Column, by_name, flag

KG_IN = {"kg": 1.0, "kilogram": 1.0, "kuintal": 100.0, "ton": 1000.0, "tonne": 1000.0, "t": 1000.0}

SETTINGS = by_name(
    Column("name", "text", msg("Name of the business"), default=""),
    Column("currency", "text", msg("Currency"), default="IDR"),
    Column(
        "unit",
        "text",
        msg("Goods are measured in"),
        msg("The measure that fills your vehicles and DCs, such as kg, cartons or m³."),
        default="",
    ),
    Column("inbound_tariff", "text", msg("Tariff from plant to DC"), default=""),
    Column("outbound_tariff", "text", msg("Tariff from DC to customer"), default=""),
    flag(
        "direct_delivery",
        msg("Deliver straight from the plant"),
        msg("A plant may serve customers itself, without a DC."),
    ),
    Column("direct_tariff", "text", msg("Tariff from plant to customer"), default=""),
    Column(
        "deliveries_per_month",
        "number",
        msg("Deliveries a month"),
        msg("How often each customer gets goods. Once a week is 4.33."),
        default=1.0,
        lowest=0.01,
        highest=10_000,
    ),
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
        msg("Interest rate (% a year)"),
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
    flag(
        "single_sourcing",
        msg("One DC for each customer"),
        msg("A customer's goods all come from the same DC."),
    ),
    flag("whole_units", msg("Whole units only"), msg("No lane carries a fraction of a unit.")),
    Column(
        "max_delivery_km",
        "number",
        msg("Longest delivery (km)"),
        NO_LIMIT,
    ),
    Column(
        "service_km",
        "number",
        msg("Nearby means within (km)"),
        msg("Goes with the share that must be served from nearby."),
    ),
    Column(
        "service_share",
        "number",
        msg("Share served from nearby (%)"),
        msg("At least this much of the goods is delivered from nearby. Leave blank for no rule."),
        highest=100,
    ),
    Column("min_open", "integer", msg("Fewest DCs open"), NO_LIMIT),
    Column("max_open", "integer", msg("Most DCs open"), NO_LIMIT),
    Column(
        "unit_weight_kg",
        "number",
        msg("Weight of one unit (kg)"),
        msg("For emissions, and to size example vehicles. The starting value is illustrative."),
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


@dataclass(frozen=True, kw_only=True)
class Settings:
    """One field for each of `SETTINGS`, which holds the defaults."""

    name: str
    currency: str
    unit: str
    inbound_tariff: str
    outbound_tariff: str
    direct_delivery: bool
    direct_tariff: str
    deliveries_per_month: float
    horizon_months: int
    discount_rate: float
    road_factor: float
    single_sourcing: bool
    whole_units: bool
    max_delivery_km: float | None
    service_km: float | None
    service_share: float | None
    min_open: int | None
    max_open: int | None
    unit_weight_kg: float
    inbound_co2: float
    outbound_co2: float

    @property
    def kg_per_unit(self) -> float:
        return KG_IN.get(self.unit.casefold(), self.unit_weight_kg)

    def discount(self, month: int) -> float:
        """Today's value of one rupiah paid in `month`, counted from 0."""
        return float((1 + self.discount_rate / 100) ** (-month / 12))

    @property
    def months_factor(self) -> float:
        """What a monthly cost is multiplied by in the total."""
        return math.fsum(self.discount(month) for month in range(self.horizon_months))
