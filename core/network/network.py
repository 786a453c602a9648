"""The Network: everything that a plan depends on, checked and frozen."""

import hashlib
import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ..geo.distances import great_circle_km
from ..text.numbers import Money
from .lanes import Lanes, Leg, carrier_names
from .places import DC, Customer, Place, Plant
from .tariffs.tariff import Tariff


@dataclass(frozen=True, kw_only=True)
class Settings:
    """One field for each of `columns.SETTINGS`, which holds the defaults."""

    name: str
    currency: str
    inbound_tariff: str
    outbound_tariff: str
    horizon_months: int
    discount_rate: float
    road_factor: float
    single_sourcing: bool
    whole_units: bool
    max_delivery_km: float | None
    min_open: int | None
    max_open: int | None
    unit_weight_kg: float
    inbound_co2: float
    outbound_co2: float

    def discount(self, month: int) -> float:
        """Today's value of one rupiah paid in `month`, counted from 0."""
        return float((1 + self.discount_rate / 100) ** (-month / 12))

    @property
    def months_factor(self) -> float:
        """What a monthly cost is multiplied by in the total."""
        return math.fsum(self.discount(month) for month in range(self.horizon_months))


@dataclass(frozen=True, repr=False)
class Network:
    """A business. It may be unfinished (see `readiness`), but it is never invalid."""

    settings: Settings
    plants: tuple[Plant, ...]
    dcs: tuple[DC, ...]
    customers: tuple[Customer, ...]
    tariffs: tuple[Tariff, ...]
    inbound_lanes: Lanes
    outbound_lanes: Lanes

    def __repr__(self) -> str:
        sizes = f"{len(self.plants)} plants, {len(self.dcs)} DCs, {len(self.customers)} customers"
        return f"<Network {self.settings.name!r}: {sizes}>"

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the cached matrices: a worker derives them faster than it reads them."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal inputs, in any process."""
        lanes = (self.inbound_lanes.fingerprint, self.outbound_lanes.fingerprint)
        parts = (self.settings, self.plants, self.dcs, self.customers, self.tariffs, lanes)
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    @cached_property
    def inbound(self) -> Leg:
        rules = self.settings
        return self._leg(
            self.plants, self.dcs, self.inbound_lanes, rules.inbound_tariff, rules.inbound_co2, None
        )

    @cached_property
    def outbound(self) -> Leg:
        rules = self.settings
        return self._leg(
            self.dcs,
            self.customers,
            self.outbound_lanes,
            rules.outbound_tariff,
            rules.outbound_co2,
            rules.max_delivery_km,
        )

    @cached_property
    def total_demand(self) -> float:
        return math.fsum(customer.demand for customer in self.customers)

    def plant(self, id: str) -> Plant:
        return self.plants[self.inbound.origin_index[id]]

    def dc(self, id: str) -> DC:
        return self.dcs[self.inbound.destination_index[id]]

    def customer(self, id: str) -> Customer:
        return self.customers[self.outbound.destination_index[id]]

    def dc_labels(self, ids: tuple[str, ...] | frozenset[str] | set[str]) -> tuple[str, ...]:
        """Names in the order of the table."""
        return tuple(dc.label for dc in self.dcs if dc.id in ids)

    def money(self, amount: float, *, short: bool = False, signed: bool = False) -> Money:
        return Money(amount, self.settings.currency, short, signed)

    def _leg(
        self,
        origins: tuple[Place, ...],
        destinations: tuple[Place, ...],
        typed: Lanes,
        usual_tariff: str,
        co2_per_tonne_km: float,
        longest_km: float | None,
    ) -> Leg:
        km = typed.km
        if np.isnan(km).any():
            points = [[place.point for place in end] for end in (origins, destinations)]
            estimate = great_circle_km(*points) * self.settings.road_factor
            km = np.where(np.isnan(km), estimate, km)
        by_name = {tariff.name: tariff for tariff in self.tariffs}
        if not usual_tariff and len(self.tariffs) == 1:
            usual_tariff = self.tariffs[0].name
        contracts = tuple(
            tuple(by_name[name] for name in carrier_names(choice or usual_tariff))
            for choice in typed.choices
        )
        priced = np.array([bool(contract) for contract in contracts])[typed.choice]
        usable = (km <= (math.inf if longest_km is None else longest_km)) & typed.allowed & priced
        co2 = co2_per_tonne_km * self.settings.unit_weight_kg / 1000
        return Leg(origins, destinations, typed, km, usable, contracts, co2)
