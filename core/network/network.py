"""The Network: everything that a plan depends on, checked and frozen."""

import hashlib
import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..text.numbers import Money
from .fleet import Between, Vehicle
from .lanes import Lanes, Leg
from .legs import LEGS, LegKind
from .places import DC, Customer, Place, Plant, Product, straight_km
from .price_lists import lane_contracts
from .settings import Settings
from .tariffs.tariff import Tariff


@dataclass(frozen=True, repr=False)
class Network:
    """A business. It may be unfinished (see `readiness`), but it is never invalid.

    A carrier with price lists by area has one `Tariff` for each list, all under its name.
    """

    settings: Settings
    plants: tuple[Plant, ...]
    dcs: tuple[DC, ...]
    customers: tuple[Customer, ...]
    tariffs: tuple[Tariff, ...]
    inbound_lanes: Lanes
    outbound_lanes: Lanes
    direct_lanes: Lanes
    products: tuple[Product, ...]
    fleet: tuple[Vehicle, ...]
    between: Between

    def __repr__(self) -> str:
        sizes = f"{len(self.plants)} plants, {len(self.dcs)} DCs, {len(self.customers)} customers"
        return f"<Network {self.settings.name!r}: {sizes}>"

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the cached matrices: a worker derives them faster than it reads them."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal inputs, in any process."""
        parts = [getattr(part, "fingerprint", part) for part in self.__getstate__().values()]
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    @cached_property
    def legs(self) -> dict[str, Leg]:
        return {name: self._leg(kind) for name, kind in LEGS.items()}

    @property
    def inbound(self) -> Leg:
        return self.legs["inbound"]

    @property
    def outbound(self) -> Leg:
        return self.legs["outbound"]

    @property
    def direct(self) -> Leg:
        return self.legs["direct"]

    def lanes(self, leg: str) -> Lanes:
        lanes: Lanes = getattr(self, f"{leg}_lanes")
        return lanes

    def with_lanes(self, leg: str, **matrices: Any) -> "Network":
        """A copy with some of one leg's typed matrices replaced."""
        lanes: dict[str, Any] = {f"{leg}_lanes": replace(self.lanes(leg), **matrices)}
        return replace(self, **lanes)

    @cached_property
    def total_demand(self) -> float:
        return math.fsum(customer.demand for customer in self.customers)

    @cached_property
    def by_product(self) -> bool:
        """Whether demand is given for each product, rather than as plain load."""
        return any(customer.orders for customer in self.customers)

    @cached_property
    def product_demand(self) -> NDArray[np.float64]:
        """[customer, product], in pieces a month."""
        pieces = np.zeros((len(self.customers), len(self.products)))
        for row, customer in enumerate(self.customers):
            for product, quantity in customer.orders:
                pieces[row, self._positions["products"][product]] = quantity
        return pieces

    @cached_property
    def typed_between_km(self) -> NDArray[np.float64]:
        return self.between.matrix(len(self.customers))

    @cached_property
    def between_km(self) -> NDArray[np.float64]:
        """[customer, customer], typed or estimated; NaN where neither is possible."""
        return self._estimated(self.typed_between_km, self.customers, self.customers)

    @cached_property
    def tariff_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(tariff.name for tariff in self.tariffs))

    @cached_property
    def _positions(self) -> dict[str, dict[str, int]]:
        tables = ("plants", "dcs", "customers", "products")
        return {t: {row.id: k for k, row in enumerate(getattr(self, t))} for t in tables}

    def plant(self, id: str) -> Plant:
        return self.plants[self._positions["plants"][id]]

    def dc(self, id: str) -> DC:
        return self.dcs[self._positions["dcs"][id]]

    def customer(self, id: str) -> Customer:
        return self.customers[self._positions["customers"][id]]

    def product(self, id: str) -> Product:
        return self.products[self._positions["products"][id]]

    def calls_needed(self, customer: Customer) -> int:
        """How many calls of the largest vehicle one delivery to this customer takes."""
        drop = customer.demand / self.settings.deliveries_per_month
        loads = drop / max(vehicle.payload for vehicle in self.fleet)
        return max(math.ceil(loads - 1e-6), int(drop > 0))

    def dc_labels(self, ids: tuple[str, ...] | frozenset[str] | set[str]) -> tuple[str, ...]:
        """Names in the order of the table."""
        return tuple(dc.label for dc in self.dcs if dc.id in ids)

    def money(self, amount: float, *, short: bool = False, signed: bool = False) -> Money:
        return Money(amount, self.settings.currency, short, signed)

    def _estimated(
        self, typed: NDArray[np.float64], origins: tuple[Place, ...], ends: tuple[Place, ...]
    ) -> NDArray[np.float64]:
        if not np.isnan(typed).any():
            return typed
        estimate = straight_km(origins, ends) * self.settings.road_factor
        return np.where(np.isnan(typed), estimate, typed)

    def _usual_tariff(self, kind: LegKind) -> str:
        """A sole tariff goes without saying, except where a blank means "no carrier"."""
        rules = self.settings
        named: str = getattr(rules, kind.tariff_setting)
        if kind.delivers and (named or rules.outbound_tariff or self.fleet):
            return named or rules.outbound_tariff
        return named or (self.tariff_names[0] if len(self.tariff_names) == 1 else "")

    def _leg(self, kind: LegKind) -> Leg:
        rules, typed = self.settings, self.lanes(kind.name)
        origins, destinations = (getattr(self, table) for table in kind.tables)
        in_use = kind.name != "direct" or rules.direct_delivery
        km = self._estimated(typed.km, origins, destinations)
        permitted = typed.allowed & in_use
        if kind.delivers and rules.max_delivery_km is not None:
            permitted &= ~(km > rules.max_delivery_km)
        usual = self._usual_tariff(kind)
        contract, contracts = lane_contracts(self.tariffs, typed, usual, origins, destinations)
        shipments = rules.deliveries_per_month if kind.delivers else 1.0
        co2 = rules.outbound_co2 if kind.delivers else rules.inbound_co2
        return Leg(
            kind=kind,
            in_use=in_use,
            origins=origins,
            destinations=destinations,
            typed=typed,
            km=km,
            shipments=np.nan_to_num(typed.shipments, nan=shipments),
            usual_tariff=usual,
            contract=contract,
            contracts=contracts,
            permitted=permitted,
            by_fleet=kind.delivers and bool(self.fleet),
            co2_per_unit_km=co2 * rules.kg_per_unit / 1000,
        )
